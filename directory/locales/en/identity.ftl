## Signing in

invalid-credentials = The username or the password is wrong.
account-locked = The account is locked after too many wrong passwords. Ask an administrator to unlock it.
account-inactive = The account is inactive. Ask an administrator.
account-suspended = The account is suspended. Ask an administrator.
too-many-attempts = Too many sign-ins from this address have failed (login.failures_per_minute). Try again in { $seconds } s.
missing-token = Sign in first: the request has no token.
invalid-token = The token is not valid.
token-expired = The token has expired.
wrong-token-kind = This token is of another kind. A firm's service takes a firm token; choosing a firm and the admin API take a cluster token.
session-ended = The session has ended. Sign in again.
refresh-token-reused = This refresh token was already used, so the session has been ended. Sign in again.
firm-not-allowed = You do not have access to this firm.

## Passwords

password-change-required = Your password is temporary. Change it first.
password-rules = A password needs at least 8 characters, with an upper-case letter, a lower-case letter and a digit.
password-rules-special = A password needs at least 8 characters, with an upper-case letter, a lower-case letter, a digit and a special character such as ! or #.
password-unchanged = The new password must differ from the old one.
wrong-password = The current password is wrong.
password-and-hash = Give a password or a hash, not both.
bad-password-hash = This is not a bcrypt hash: 60 characters that start with $2a$, $2b$ or $2y$.
hash-too-costly = The hash has cost { $cost }, and the most allowed is { $max } (login.max_bcrypt_cost).
mail-not-configured = Passwords cannot be reset by mail here. Ask an administrator to reset yours.
reset-link-invalid = This link has expired or was already used. Ask for a new one.
reset-mail-subject = Set a new password
reset-mail-body =
    Someone asked for a new password for the account { $username }.

    Set it through this link, which works once and for one hour:
    { $link }

    If it was not you, ignore this message. Your password stays as it is.
