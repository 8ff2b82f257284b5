## Policies

unknown-version = The policy has no version { $version }.
nothing-to-roll-back = The policy has no earlier state to go back to.
no-primary-policy = Firm { $firm } would be left without an active primary policy.
only-rules-are-primary = Firm { $firm } would have only rules as its primary policy, and everyone could do whatever no rule names. Put rules in a policy of their own, beside rbac.
policy-rejected = The module was refused: { $cause }
settings-rejected = The settings were refused.
unknown-module = No shipped module has this name, and no stored one this SHA-256.
module-or-wasm = Give either `module` or `wasm`.
not-json-type = The content type must be application/json.
not-a-network = “{ $value }” is neither an address nor a network such as 192.0.2.0/24.
newer-version = Someone has changed this policy since you opened the form, so nothing was saved. Look at its newest version first.
no-request-to-try = Choose a request from the log.
negative-ceiling = The ceiling cannot be negative.
same-times = The end must differ from the start.
same-duties = Choose two different duties.
policy-failed = An access policy failed, so the request was not forwarded.
bad-page-token = The page token does not belong to this search.
