## Requests for access, and "Why?"

requests-answer = Answer
requests-close = Close as granted
requests-close-lead = They have the access now, so no new grant is needed. Close the request to let them know.
requests-code-hint = If someone has read you the code on their screen, type it here.
requests-decline = Decline the request
requests-decline-lead = They will see that it is declined, and your reply, but not who answered.
requests-decline-title = Decline the request from { $name }?
requests-find = Open the refusal
requests-grant = Grant the request
requests-is-declined = { $name } declined the request ({ $time }).
requests-is-granted = { $name } granted the request ({ $time }).
requests-is-open = The request was sent ({ $time }) and awaits an answer.
requests-lead = Whoever is refused can ask for access. These are the requests that you may answer.
requests-none = Nobody has asked for access yet.
requests-of = Access request from { $name }
requests-open = Requests that await an answer
requests-reply = Reply
requests-reply-hint = Optional. They see it with the outcome.
requests-search = Search the requests by user
requests-tab = Requests
requests-title = Access requests
requests-too-late = Somebody answered before you, so your answer was not saved.
requests-wanted = Asks for

explain-allowed = This request is allowed.
explain-refused = This request is refused.

why-action = Action
why-allowed-title = Why was the request allowed?
why-choose-table = Choose a route table
why-details = Technical details
why-grants = Their grants
why-now = Would it pass now?
why-open-policy = Open the policy
why-open-table = Open the route table
why-refused-title = Why was the request refused?
why-then = What was decided then
why-was-allowed = The request was allowed.
why-was-refused = The request was refused.
why-would-fail = No, it would be refused now.
why-would-pass = Yes, it would pass now.

remedy-adds = What it adds
remedy-adds-nothing = No new capability
remedy-administers = Manages rights
remedy-choose = Choose
remedy-choose-unit = A unit of the kind “{ $kind }”, for you to choose
remedy-chosen = In the form below
remedy-none = No grant that you could give would remove this cause.
remedy-single = That capability alone, with no role
remedy-title = The narrowest roles that would allow it
remedy-would-fail = Even with this grant, the request would be refused now.
remedy-would-pass = With this grant, the request would pass.

## Causes

cause-capability = The grant of “{ $capability }”
cause-failed = The policy “{ $policy }” failed to give an answer.
cause-no-primary = The firm has no primary policy, so nothing gives access.
cause-only-in-part = Only some records or amounts are allowed, and the firm's application cannot pick those out here.
cause-policy = The policy “{ $policy }” does not allow it.
cause-policy-says = The policy “{ $policy }” does not allow it, and says: “{ $reason }”
cause-role = The grant of the role “{ $role }”

cause--above_limit = { $grant } holds for amounts up to { $max }, and this one is { $amount }.
cause--archive = The archive can only be read, and not by administrators.
cause--below_limit = { $grant } holds for amounts from { $min }, and this one is { $amount }.
cause--capability_ended = The capability “{ $capability }” no longer holds for anyone. Its last day was { $last }.
cause--capability_not_started = The capability “{ $capability }” does not hold for anyone yet. It starts on { $first }.
cause--ended = { $grant } has ended. Its last day was { $last }.
cause--no_amount = { $grant } has a limit, and the request's amount is missing, negative or unreadable.
cause--no_grant = None of their grants gives “{ $capability }”.
cause--no_korid = { $grant } holds only for their own or their team's records, and the account is not mapped to a user in the firm's database.
cause--not_started = { $grant } has not started. It starts on { $first }.
cause--only_in_part = { $grant } holds only for some records or amounts, and the firm's application cannot pick those out here.
cause--other_currency = { $grant } has its limit in { $currency }, and this amount is { $amount }.
cause--other_rows = { $grant } holds only for some records, and this is not one of them.
cause--outside_scope = { $grant } holds in “{ $scope }”, and the request is about “{ $unit }”.
cause--source_narrowed = { $grant } is delegated, and its giver no longer holds that.
cause--unknown_unit = { $grant } holds in “{ $scope }”, and the request names “{ $unit }”, which is not among the firm's units.
cause--unseen_grant = They hold “{ $capability }”, but on terms that do not cover this request.
cause--wrong_level = { $grant } is for a scope in which “{ $capability }” does not hold.

stopped--archive = The archive can only be read, and not by administrators.
stopped--no_rule = The firm's route table has no rule for this address, so no role opens it. A cluster administrator can add one.
stopped--not_a_member = The account has no way into the firm: it is in none of its active groups, or the account or the firm is not active.
stopped--unknown = There is no telling: the rule now reads a part of the request that was not logged. Have them try again.

## A grant as a sentence

grants-abilities = That includes: { $list }.
grants-and-more = { $first } and { $count } more
grants-between = from { $first } through { $last }
grants-both = { $first } and { $second }
grants-dormant = Not in force
grants-dormant-because = This grant gives nothing at present. { $why }.
grants-each-member = Each member of “{ $unit }”
grants-everything = That includes everything in the firm's application, and giving rights to others.
grants-for-amounts = for amounts { $range }
grants-for-good = with no end date
grants-from-on = from { $first } on
grants-gets = { $holder } gets { $what } { $terms }.
grants-give-lead = A role, with its scope, period and limit, makes one grant in “{ $firm }”.
grants-has-ended = The last day has passed, so this grant gives nothing. Check the date.
grants-holder-gone = Its holder no longer has a way into the firm
grants-holds = { $holder } holds { $what } { $terms }.
grants-in-firm = in the whole of “{ $firm }”
grants-in-unit = only in “{ $unit }”
grants-loses = { $holder } at once loses { $what } { $terms }.
grants-one-role = the role { $names }
grants-one-single = the capability { $names }
grants-other-catalog = from another catalogue ({ $catalog })
grants-other-roles = Also show the roles of catalogues that this firm does not use
grants-quoted = “{ $name }”
grants-revoke-more = So does anyone that this grant was delegated to.
grants-revoke-title = Revoke the grant to { $name }?
grants-roles = the roles { $names }
grants-scope-gone = A unit that no longer exists
grants-sentence = What this will mean
grants-sentence-waiting = Once you have chosen who, what and where, one sentence here will say it.
grants-singles = the capabilities { $names }
grants-source-gone = Its giver no longer holds it
grants-the-key = The service key “{ $name }”
grants-through = through { $last }
grants-unit-stopped = Its unit is not active
grants-was-given = { $holder } was given { $what } { $terms }.

## Who gains and who loses

activation-chosen-firms = Only the chosen firms
activation-lead = The version at once starts deciding every request in its firms. You can go back to the previous one in one step.
activation-reach = It holds for
activation-reach-hint = The choice is for the policy as a whole: in the other firms the present version stops holding too, and a rollback does not bring the choice back.
activation-title = Activate version { $version } of { $name }?

forecast-basis = This goes by the decision log, so it misses whoever has not tried something lately.
forecast-gained = Who gains access ({ $count } of { $tried } logged requests would be allowed)
forecast-line = { $capability }, in “{ $firm }”: { $people }
forecast-lost = Who loses access ({ $count } of { $tried } logged requests would be refused)
forecast-more-lines = … and { $count } more like these
forecast-no-change = Nobody would gain or lose anything ({ $tried } logged requests tried).
forecast-nothing-logged = The log has no request that this change could be tried on.
forecast-other-rows = Who would see other records ({ $count } of { $tried } logged requests)
forecast-partial = A sample was tried, not the whole log.
forecast-title = Who gains and who loses
forecast-unknown = For { $count } requests there is no telling, since the rule would read what was not logged.
forecast-waiting = Once there is a complete change, this will say whom it affects.
