## Second factors

second-factor-required = This account has a second factor. Send its code too.
second-factor-setup-required = Your account needs a second factor. Set one up first.
step-up-required = Confirm with your second factor that it is you, then try again.
step-up-not-for-keys = This route needs a person's second factor, so no service key can use it.
invalid-code = The code is wrong, or was already used. If you have just used it, wait for the next one.
invalid-passkey = That passkey was not accepted. It may have been removed from the account.
sign-in-expired = This step took too long, was already done, or began in another browser. Start again.
enrolment-not-begun = No app is being set up in this session, or it took too long. Start again.
enrolment-code-wrong = That is not the code that the app should show now. Check that the phone's clock is right.
passkey-not-added = The passkey could not be added. It must ask for a PIN, a fingerprint or your face, and be new to this service.
passkeys-unavailable = Passkeys do not work at this address.
too-many-factors = An account can have at most { $max } second factors. Remove one first.

## What a session reaches

provider-session = You signed in through your company. To change how your account signs in, sign in with its password.
firm-outside-provider = Signing in through your company opens only its own firms. For any other, sign in with your password.
firm-needs-provider = You do not have access to this firm, or it opens only when you sign in through your company.
