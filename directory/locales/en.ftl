## Refusals in general

forbidden = You do not have access to this resource
not-found = There is no such record.
internal-error = Something went wrong in the gateway. The operator can find the cause in its log.
database-unavailable = The database is unavailable. Try again shortly.
state-stale = The gateway has been cut off from its database for longer than max_staleness_seconds.
busy = Too much work is waiting. Try again shortly.
too-large = The content is larger than { $max } bytes ({ $limit }).
malformed-json = The body is not valid JSON: { $cause }
unreadable-body = The body of the request could not be read to its end.
unreadable-value = The value is not valid: { $cause }
method-not-allowed = This address does not take that method.

## Fields

several-faults = { $count } values are not valid.
required = A value is required.
too-long = The most allowed is { $max } characters.
too-many-items = The most allowed is { $max } items.
control-characters = Line breaks and other control characters are not allowed.
out-of-range = The value must be from { $min } to { $max }.
taken = “{ $value }” is already in use.
listed-twice = “{ $value }” is listed twice.
bad-key = Use up to 64 letters a–z, digits, _, - and ., starting with a letter or a digit.
cannot-change = This cannot be changed.
in-the-past = The time must be in the future.
end-before-start = The end is before the start.
built-in = “{ $name }” is built in and cannot be changed.
export-too-large = { $count } rows match, and an export holds at most { $max }. Choose a shorter period.
bad-value = “{ $value }” is not a value that fits here.
bad-amount = Write the amount without thousands separators, such as 5000 or 5000.50.
passwords-differ = The two passwords are not the same.
forged-form = The form did not come from this site's own page, or cookies are blocked. Open the page again and retry.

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

## Accounts and groups

username-length = A username has { $min } to { $max } characters, with its prefix.
username-characters = A username may hold only letters, digits, _, - and a dot.
username-mixed-scripts = A username cannot mix Latin and Cyrillic letters.
username-dot-without-prefix = A username without a group's prefix cannot hold a dot.
bad-email = This is not a valid email address.
bad-phone = A phone number has 5 to 20 digits, and may start with +.
status-not-settable = Only wrong passwords lock an account. Suspend it instead.
csa-only-admins = Only a cluster administrator manages administrators and account types.
shared-account = This account also belongs to a group that is not yours, so only a cluster administrator can make this change.
last-csa = The last active cluster administrator cannot be demoted or deactivated.
unknown-user = There is no account { $id }.
unknown-group = There is no group { $id }.
inactive-group = Group { $id } is inactive.
all-group-fixed = The group ALL is kept by the gateway and cannot be edited by hand.
group-has-members = The group still has members. Remove them, or deactivate the group.
bad-prefix = A prefix has 2 to 20 lower-case letters a–z or digits.
prefix-group-not-listed = The prefix group must be one of the account's groups.
firm-not-in-groups = Firm { $firm } is not in the account's groups.

## Firms and mapping

unknown-firm = There is no firm { $id }.
bad-upstream = An upstream is http:// or https://, a host and an optional port, with no path.
bad-host-name = Give a full host name such as morava.erp.example.com, with no scheme, port or path.
host-name-needs-public-url = A host name needs the setting public_url, the address where people sign in.
host-name-is-sign-in-host = “{ $name }” is the sign-in host (public_url), which no firm can have.
host-name-of-other-firm = The setting firm_hosts keeps “{ $name }” for firm { $firm }.
unknown-time-zone = This is not a time zone such as Europe/Belgrade.
user-not-in-firm = No account { $id } belongs to this firm.
unknown-korid = The firm's database has no user { $korid }.
firm-database-unavailable = The firm's users cannot be read from its database. The operator can find the cause in the log.
firm-database-not-configured = The gateway does not know where this firm's users are. It needs the firm's database name and the settings tenants.database_url and tenants.users_query.

## Import

empty-batch = There are no accounts to create.
invalid-batch = Rows with faults: { $count }. Nothing was created.
verbatim = { $text }
batch-too-large = The batch has { $count } accounts, and the most allowed is { $max } (bulk.batch_size).
batch-timeout = The batch did not finish within { $seconds } s (bulk.timeout_seconds). Nothing was created.
same-as-position = “{ $value }” is already at position #{ $position }.
file-line = line { $line }
unknown-column = The column “{ $name }” is not known and was ignored.
stray-cell = The row has a value under no header. A separator inside a value needs quotes around that value.
not-a-whole-number = “{ $value }” is not a whole number. Separate several with ; or a space.
comma-may-be-decimal = “{ $value }” may be a decimal number that has lost its last zeros. Separate groups with a space.
bad-profiles = Write profiles as {"{"}"101": 3, "102": 5{"}"}: each firm's number with its profile.
unknown-encoding = This is not an encoding such as utf-8, windows-1250 or windows-1251.
ambiguous-encoding = The file's encoding cannot be told from its text. Save it as CSV UTF-8 or xlsx, or name the encoding (windows-1250 for Latin, windows-1251 for Cyrillic).
file-not-text = The file is neither text in a known encoding nor an xlsx workbook.
old-workbook = This is an old .xls workbook, or one with a password. Save it as xlsx or CSV, without a password.
broken-workbook = The file is not an xlsx workbook, or it is damaged.
several-sheets = Several sheets hold accounts: { $names }. Leave one.
too-many-sheets = The workbook has more than { $max } sheets. Keep only the one with the accounts.
too-many-cells = The file has more than { $max } filled cells.
error-cell = A cell in line { $line } holds a formula's error.
unclosed-quote = A quote that opens in line { $line } is never closed.
no-header = The file has no header with the columns Email, Username and GroupId.
missing-columns = The header lacks: { $names }.
repeated-column = The column { $name } appears twice.

## Capabilities, roles and catalogues

bad-capability-key = A capability is written area:action, such as tasks:read.
unknown-capability = There is no capability “{ $key }”.
capability-in-use = A role, a grant or a route rule still names “{ $key }”.
capability-level = “{ $key }” cannot be granted at the level { $level }.
unknown-role = There is no role “{ $key }”.
inactive-role = The role “{ $key }” is inactive.
role-level = The role “{ $key }” is granted at the level { $level }.
role-needs-scope = The role “{ $key }” needs a grant with a scope, so a profile cannot give it.
role-in-profile-table = A profile table gives “{ $key }” for a whole firm, so its level cannot be a unit.
role-in-use = A grant, a profile table or another role still names “{ $key }”.
visibility-not-held = The role does not hold “{ $key }”.
bad-catalog = The catalogue cannot be read: { $cause }
catalog-name-differs = The file names the catalogue “{ $name }”, and the address another.
catalog-clash = “{ $key }”, or its area, is already defined otherwise outside this catalogue.

## Units and grants

unknown-kind = “{ $kind }” is not a kind of unit. The kinds are: { $kinds }.
unknown-unit = This firm has no unit { $unit }.
unit-cycle = The unit { $unit } would be part of itself.
unit-in-use = The unit still has grants, or units beneath it.
bad-unit-reference = Name a unit as kind:key, such as project:p1.
unknown-service-key = This firm has no service key { $id }.
unknown-grant = You have no grant { $id } in this firm.
empty-grant = A grant needs at least one role or capability.
too-many-grants = An account can hold at most { $max } grants in one firm (limits.grants_per_account).
too-many-units = A firm can have at most { $max } units.
too-many-delegations = One person can have at most { $max } delegations to one colleague. Revoke those that have ended.
bad-currency = A currency is three letters, such as EUR.
negative-amount = An amount cannot be negative.
max-below-min = The upper bound is below the lower one.
limit-without-money = The grant has no monetary capability for a limit to bind.
own-rights = You cannot change your own rights.
not-held = You cannot give “{ $key }” more widely than you hold it.
exceeds-source = A delegation cannot be wider than the grant that it comes from.
delegation-needs-end = A delegation needs an expiry date.
delegation-passed-on = A delegation cannot be passed on.
delegation-needs-holder = Only someone who holds this grant can delegate it.
delegation-needs-colleague = A delegation goes to another account.

## Routes

unknown-route-table = There is no route table “{ $name }”.
route-table-in-use = A firm still uses the route table “{ $name }”.
bad-method = A method is a word such as GET, or *.
bad-template = A path starts with /, and may hold {"{"}name{"}"} as a whole segment and {"{"}*rest{"}"} at its end.
bad-source = Write path:NAME for a name in the template, query:NAME, or body:/POINTER.
currency-or-source = Give either currency or currencyFrom.
rule-conflict = This rule matches the same requests as { $other }.
path-not-absolute = The path must start with /.
path-bad-escape = The path holds a broken percent escape, or bytes that are not UTF-8.
path-forbidden-character = The path holds a backslash, a semicolon, a # or a control character.
path-encoded-slash = The path holds an encoded slash where none is allowed.
repeated-value = “{ $name }” must appear once, spelt exactly so.

## Policies

unknown-version = The policy has no version { $version }.
nothing-to-roll-back = The policy has no earlier state to go back to.
no-primary-policy = Firm { $firm } would be left without an active primary policy.
policy-rejected = The module was refused: { $cause }
policy-failed = An access policy failed, so the request was not forwarded.
bad-page-token = The page token does not belong to this search.

## The proxy

headers-too-large = The request's headers are larger than { $max } bytes (http.header_bytes).
read-body-too-large = The rule of this route reads the body, which may then have at most { $max } bytes.
unreadable-request = The request is malformed, or did not arrive whole.
origin-not-allowed = The request comes from an origin that is neither the gateway's own nor in cors.origins.
firm-not-selected = Choose a firm first.
firm-mismatch = You are now working in firm { $firm }, and this page expects another. Reload it.
firm-mismatch-host = This address belongs to another firm than the token does.
firm-has-own-host = This firm is now at { $url }. Open it there.
sign-in-host-only = This is not done on a firm's own host. Use { $url }.
hand-over-failed = Your sign-in could not be carried to this firm's address. Allow cookies for it, and try again.
firm-busy = The firm's service already has { $max } requests in flight (upstream.max_in_flight, or the firm's maxInFlight). Try again shortly.
upstream-unavailable = The firm's service cannot be reached. Nothing was sent to it.
upstream-connect-timeout = The firm's service accepted no connection within { $ms } ms (upstream.connect_timeout_seconds, or the firm's connectTimeoutMs). Nothing was sent to it.
upstream-failed = The firm's service broke off without a valid answer. It may have carried out the request.
upstream-timeout = The firm's service did not answer within { $ms } ms (upstream.response_timeout_seconds, or the firm's responseTimeoutMs). It may have carried out the request.
