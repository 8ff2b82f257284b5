## Policies

policies-activate = Activate
policies-all-firms = All firms
policies-all-firms-hint = Untick this to bind it only to the firms that you tick below.
policies-some-firms = Chosen firms: { $count }
policies-checking = Sending and trying the module…
policies-decided = Decided
policies-delete-question = Delete { $name } with all of its versions?
    This cannot be undone.
policies-disagreements = Shadow disagreements
policies-failed = The version failed on
policies-in-shadow = In shadow
policies-lead = The programs that decide each request. Every policy of a firm must allow it.
policies-module = Module
policies-module-hint = A WebAssembly file of up to 8 MiB. It is checked and stored, not activated.
policies-name-hint = An existing name adds a version to that policy.
policies-new-version = Upload a version
policies-newly-allowed = Would become allowed
policies-newly-denied = Would become refused
policies-no-change = Nobody would gain or lose anything.
policies-no-disagreements = No disagreement is recorded. A version in shadow sees live requests and changes nothing.
policies-nothing-logged = The log has no requests to replay.
policies-numbered = Version { $version }
policies-obligations-changed = Would see other records
policies-off = Not in force
policies-policy = Policy
policies-primary = Primary: gives access
policies-primary-hint = Each firm needs a primary policy. The others can only restrict.
policies-restricting = Only restricts
policies-replay = Replay
policies-replay-lead = Runs recorded requests against this version, and reports who would gain or lose what. Nothing changes.
policies-replay-of = Replay of { $name }, version { $version }
policies-replay-partial = This report covers { $scanned } of the log's { $total } entries. Continue for a report on the next part.
policies-replayed = Requests replayed
policies-replaying = Replaying recorded requests…
policies-requests = Requests
policies-roll-back = Roll back
policies-roll-back-question = Roll { $name } back to version { $version }?
    That version will be in force again at once.
policies-turn-off-question = Turn { $name } off?
    Before the last change none of its versions was in force, so rolling back turns it off.
policies-settings = Settings
policies-shadow = Run in shadow
policies-shadow-question = Run version { $version } in shadow?
    It will see live requests and change nothing. Where it would decide otherwise, that is recorded.
policies-shadow-running = Version { $version } is running in shadow.
policies-stop-shadow = Stop the shadow
policies-shipped = Shipped
policies-title = Policies
policies-turn-off = Turn it off
policies-turn-off-hint = No version will be in force until you activate one.
policies-upload = Upload a policy
policies-version = Version
policies-versions = Versions

effect--lost = Loses access
effect--gained = Gains access
effect--obligationsChanged = Sees other records

explain-allowed-by = Grants that allow it
explain-ask = Check
explain-body = Request body (JSON)
explain-body-hint = Only if the rule reads a unit or an amount from it.
explain-lead = See how a request would be decided now, without making it.
explain-partly = Only for some records or amounts.
explain-reason = Reason
explain-title = Check access
