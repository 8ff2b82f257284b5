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
enrolment-reset-question = Reset the second factor of { $name }?
    They lose their app, passkeys and recovery codes, and are signed out everywhere. The password alone then opens the account, so make sure who is asking.
enrolment-stop-requiring = Stop requiring it

providers-client = Client ID
providers-create = Creates accounts
providers-create-hint = Someone unknown with a verified address becomes a user of the group, without any role.
providers-delete-question = Delete “{ $name }”? Everyone who came through it is signed out, and needs a password from then on.
providers-domains = Email domains
providers-domains-hint = Such as example.com. Separate several with commas.
providers-issuer = Issuer
providers-issuer-hint = The address of the customer's own tenant or realm. It is checked when you save. Changing it, or the client, unlinks everyone.
providers-lead = A customer's people can sign in through its own Entra ID, Google or Keycloak. That opens the firms of its group, and no others.
providers-logout = Back-channel logout address
providers-menu = Company sign-on
providers-name-hint = As its people know it.
providers-new = Add a provider
providers-none = No customer has company sign-on yet.
providers-options = Options
providers-redirect = Redirect address
providers-register = Register these at the provider
providers-required = Required
providers-required-hint = A password no longer opens the group's firms for its members, from this moment. Run a test sign-in first.
providers-secret = Client secret
providers-secret-hint = Leave it empty to keep the present one.
providers-secret-lost = The client secret was lost together with the gateway's own. Nobody can sign in this way until you enter it again.
providers-trust = Its second factor counts
providers-trust-hint = When the provider says that someone gave a second factor, they are not asked for one here.
providers-try = Test sign-in
providers-try-about = Sign in at the provider as one of its people, and see what would happen. No account is opened or changed.
providers-unlink-question = Unlink { $name } from company sign-on? Sessions that came from there end. Whoever next signs in there with this account's address may be linked in their place.

target--identity-provider = Company sign-on
login--account_not_linked = No linked account
login--address_not_allowed = Address of another domain
login--address_not_verified = Address not verified
login--identity_taken = Linked to another account
login--provider_answer_refused = Provider's answer refused
login--provider_declined = Declined by the provider
login--provider_not_allowed = Not in the provider's group
login--sign_in_expired = Sign-in out of date
action--IDENTITY_LINKED = Linked to company sign-on
action--IDENTITY_UNLINKED = Unlinked from company sign-on
action--PROVIDER_CREATED = Company sign-on added
action--PROVIDER_DELETED = Company sign-on removed
action--PROVIDER_UPDATED = Company sign-on changed
## Routes, and the history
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
