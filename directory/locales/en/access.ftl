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
grants-at-other-levels = Grants give “{ $key }” at another level ({ $count } in all). Change or revoke them first: { $grants }.
grants-with-limits = Grants limit the amount for “{ $key }” ({ $count } in all), and would become unlimited. Change or revoke them first: { $grants }.
roles-at-other-levels = Roles of another level name “{ $key }”. Change them first: { $roles }.
role-in-use = A grant, a profile table or another role still names “{ $key }”.
visibility-not-held = The role does not hold “{ $key }”.
bad-catalog = The catalogue cannot be read: { $cause }
catalog-name-differs = The file names the catalogue “{ $name }”, and the address another.
catalog-clash = “{ $key }”, or its area, is already defined otherwise outside this catalogue.

## Units and grants

unknown-kind = “{ $kind }” is not a kind of unit. The kinds are: { $kinds }.
unknown-unit = This firm has no unit { $unit }.
unit-cycle = The unit { $unit } would be part of itself.
unit-in-use = The unit still has grants, roles of its own, or units beneath it.
bad-unit-reference = Name a unit as kind:key, such as project:p1.
unknown-service-key = This firm has no service key { $id }.
unknown-grant = You have no grant { $id } in this firm.
empty-grant = A grant needs at least one role or capability.
too-many-grants = An account can hold at most { $max } grants in one firm (limits.grants_per_account).
too-many-units = A firm can have at most { $max } units.
too-many-delegations = One person can have at most { $max } delegations to one colleague that have not ended.
bad-currency = A currency is three letters, such as EUR.
negative-amount = An amount cannot be negative.
max-below-min = The upper bound is below the lower one.
limit-without-money = The grant has no monetary capability for a limit to bind.
own-rights = You cannot change your own rights.
not-held = You cannot give “{ $key }” more widely than you hold it.
assigned-too-widely = You can give the role “{ $key }” only until your own grant ends, and within its limit.
short-year = Write the year in full, such as 2026-02-28.
group-number-retired = The number { $id } belonged to a group that was deleted, and cannot be used again.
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
bad-exception = An exception is a plain path such as /api, with no braces, and not / alone.
bad-source = Write path:NAME for a name in the template, query:NAME, or body:/POINTER.
currency-or-source = Give either currency or currencyFrom.
rule-conflict = This rule matches the same requests as { $other }.
path-not-absolute = The path must start with /.
path-bad-escape = The path holds a broken percent escape, or bytes that are not UTF-8.
path-forbidden-character = The path holds a backslash, a semicolon, a # or a control character.
path-encoded-slash = The path holds an encoded slash where none is allowed.
repeated-value = “{ $name }” must appear once, spelt exactly so.
