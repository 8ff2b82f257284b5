## Second factors

enrolment-admins-lead = Administrators without a second factor. A group's own page shows the same for its members.
enrolment-admins-optional = Administrators can sign in with a password alone. To require a second factor, the operator turns on the setting login.require_second_factor_for_admins.
enrolment-admins-required = Administrators must have a second factor. Those below will have to set one up before they can do anything else.
enrolment-everyone = Everyone has a second factor.
enrolment-group-optional = A second factor is optional in this group. Once it is required, those below are stopped at once, in all their firms, until they set one up.
enrolment-group-required = This group requires a second factor. Those below will have to set one up before they can work.
enrolment-missing = Without a second factor
enrolment-none = This account has no second factor.
enrolment-own = My second factor
enrolment-require = Require a second factor
enrolment-reset = Reset the second factor
enrolment-reset-question = { $name } loses the app, the passkeys and the recovery codes, and is signed out everywhere. The password alone then lets them in, so be sure who is asking.
enrolment-stop-requiring = Stop requiring it

routes-step-up = Second factor within (seconds)
routes-step-up-hint = With 300, anyone who has not given their second factor in the last five minutes is asked for it. No service key can then use the route.
routes-step-up-mark = Second factor within { $seconds } s

done--factors-reset = The second factor is reset, and the account is signed out everywhere.
ending--factors_reset = Second factor reset
login--invalid_code = Wrong code
login--invalid_passkey = Passkey not accepted
action--FACTOR_ADDED = Second factor added
action--FACTOR_REMOVED = Second factor removed
action--FACTORS_RESET = Second factor reset
action--RECOVERY_CODE_USED = Recovery code used
action--RECOVERY_CODES_RENEWED = Recovery codes replaced
