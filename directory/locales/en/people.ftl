## Accounts and groups

username-length = A username has { $min } to { $max } characters, with its prefix.
username-characters = A username may hold only letters, digits, _, - and a dot.
username-mixed-scripts = A username cannot mix Latin and Cyrillic letters.
username-leading-dot = A username cannot start with a dot.
username-starts-with-prefix = “{ $prefix }” is a group's prefix, so only that group can give a name that starts with it and a dot.
prefix-starts-a-username = The account “{ $username }” has no prefix, and would seem to have this one. Rename it, or choose another prefix.
bad-email = This is not a valid email address.
bad-phone = A phone number has 5 to 20 digits, and may start with +.
status-not-settable = Only wrong passwords lock an account. Suspend it instead.
csa-only-admins = Only a cluster administrator manages administrators and account types.
shared-account = This account also belongs to a group that is not yours, so only a cluster administrator can make this change.
last-csa = The last active cluster administrator cannot be demoted or deactivated.
unknown-user = There is no account { $id }.
unknown-group = There is no group { $id }.
too-many-memberships = One step makes at most { $max } memberships: the accounts times the groups.
inactive-group = The group “{ $name }” is inactive.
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
mapped-meanwhile = Someone has meanwhile mapped { $name } to number { $korid }, so nothing was saved. That account has left the form; check the rest and send it again.
unknown-korid = The firm's database has no user { $korid }.
firm-database-unavailable = The firm's users cannot be read from its database. The operator can find the cause in the log.
firm-database-not-configured = The gateway does not know where this firm's users are. It needs the firm's database name and the settings tenants.database_url and tenants.users_query.
