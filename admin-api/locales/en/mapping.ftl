## Mapping

mapping-accounts = Accounts without a firm user
mapping-all-done = Every account is mapped.
mapping-apply = Map the matches ({ $count })
mapping-automatic = Automatic
mapping-automatic-lead = This is a preview. Accounts are matched by email, and then by username without its prefix. Where two could fit, neither is chosen.
mapping-clear-hint = Empty it to unmap the account.
mapping-firm-user = Firm user
mapping-firm-users = Firm users without an account
mapping-korid = Firm user number (korid)
mapping-korid-hint = The user's number in the firm's own database.
mapping-lead = Choose an account and the same person in the firm's database. Until an account is mapped, none of the firm's records count as its own.
mapping-mapped = Mapped
mapping-matched-by = Matched by
mapping-no-database = The gateway is not set up to read this firm's users, so enter each number by hand.
mapping-no-role = No role
mapping-none = Nobody is mapped yet.
mapping-of = { $name } in { $firm }
mapping-pair = Map
mapping-profile = Profile number
mapping-profile-hint = The firm's profile table turns it into a role.
mapping-profile-kept = Optional. Left empty, the account keeps its profile.
mapping-profiles = Profiles
mapping-profiles-lead = Everyone with a profile holds its role in the whole firm. Choose “No role” to remove a row; saving adds more empty ones.
mapping-several = Many at once
mapping-several-lead = Type each person's number (korid) in the firm's own database, and leave the others empty. Either all are mapped or none. Up to { $max } accounts are listed; search for the rest.
mapping-several-none = No unmapped account was found.
mapping-title = Mapping
mapping-unmapped = Not mapped
mapping-unmapped-title = Unmapped

match--matched = Will be mapped
match--ambiguous = Several fit
match--taken = Mapped to another account
match--unmatched = No match

matched-by--email = Email
matched-by--username = Username
