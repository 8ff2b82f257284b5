## Policies

unknown-version = The policy has no version { $version }.
nothing-to-roll-back = The policy has no earlier state to go back to.
no-primary-policy = Firm { $firm } would be left without an active primary policy.
policy-rejected = The module was refused: { $cause }
policy-failed = An access policy failed, so the request was not forwarded.
bad-page-token = The page token does not belong to this search.
