## Saving a provider

group-has-provider = The group has company sign-on. Remove that first.
provider-bad-domain = “{ $value }” is not a domain such as example.com.
provider-bad-issuer = The issuer must be an address that starts with https://, with no query and no password in it.
provider-issuer-differs = The provider calls itself { $issuer }. The issuer must be exactly that.
provider-issuer-template = This address stands for every tenant. Use the customer's own issuer, with its tenant ID in the place of “common” or “organizations”.
provider-lacks = The provider's discovery document has no usable { $what }.
provider-needs-console-url = A provider cannot send you back to this address. Open the console on the sign-in host, or have the operator set console_url.
provider-needs-public-url = Company sign-on needs the setting public_url, the address that people are sent back to.
provider-no-document = There is no OpenID Connect document at { $url }.
provider-no-keys = The provider publishes no RS256 or ES256 signing key.
provider-secret-again = A new issuer or client needs its secret too.
provider-unreachable = The provider cannot be reached: { $cause }.

## Signing in through one

account-not-linked = Your company knows you, but that is not linked to an account here. If you have one, sign in with its password and link it under “My account”. Otherwise ask your administrator.
address-not-allowed = Your email address is not one of this company's.
address-not-verified = Your company's sign-in service has not verified your email address. Ask whoever runs it.
identity-taken = That company account is already linked to another account here.
no-provider-for-address = No company signs in here with addresses like that. Check it, or sign in with your password.
provider-declined = Your company's sign-in service did not sign you in ({ $code }).
provider-no-second-factor = Your company's sign-in service did not confirm that you have just given a second factor.
provider-not-allowed = This account cannot sign in through this company. Ask your administrator.
provider-private-account = That is a private Google account. Choose the one that your company manages.
provider-secret-lost = Your company's sign-in must be set up again here. Tell your administrator that its client secret is missing.
provider-signature = The answer does not carry the signature of your company's sign-in service.
provider-token-unreadable = The answer of your company's sign-in service is incomplete.
provider-unavailable = Your company's sign-in service is not answering. Try again in a few minutes, and if it goes on, tell whoever runs it.
provider-wrong-audience = The answer was meant for another application.
provider-wrong-issuer = The answer came from another service than your company's.
provider-wrong-nonce = The answer belongs to another sign-in.
provider-wrong-time = The answer is out of date, or a clock is wrong.
