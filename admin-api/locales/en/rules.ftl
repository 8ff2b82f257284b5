## Versions with settings

versions-as-json = Show as JSON
versions-checking = Checking…
versions-json = As JSON.
versions-module-settings = The module's settings
versions-not-latest = This starts from version { $version }, and the newest is { $latest }. What was changed after version { $version } will not be in the new one.
versions-one-a-line = One on each line.
versions-save = Save as a new version
versions-settings-hint = As JSON, only for a module that takes settings. They can be changed in a form afterwards.
versions-title = { $name }, version { $version }
versions-unset = Not set
done--version-saved = The version is saved. Nothing changes until you activate it, so replay it first to see whom it would refuse.

## Rules

rules-add = Add a rule
rules-applies-to = Applies to
rules-applies-to-hint = Everything else is left alone.
rules-cannot-try = The rule cannot be tried yet.
rules-ceiling-said = An amount of at most { $amount }
rules-choose = Choose…
rules-condition = Condition
rules-condition-hint = In CEL, over subject, firm, capability, resource, request and amount. For example: amount <= decimal("5000.10") || hasRole("menadzer"). There are also hasCapability, inNetwork and timeBetween.
rules-count = Rules: { $count }
rules-currency = Currency
rules-currency-hint = Such as RSD. Any other currency is then refused.
rules-duties-said = Only someone who does not hold both “{ $first }” and “{ $second }”
rules-edit-condition = Rewrite the condition
rules-every-bound-firm = Every firm that the policy applies to
rules-everything = Everything
rules-first-duty = One duty
rules-hours-said = { $days }, from { $opens } to { $closes }
rules-in-english = In English
rules-in-serbian = In Serbian
rules-input = What the rule was told
rules-kind = Kind of rule
rules-logged-request = A request from the log
rules-max = The most allowed
rules-message = Message for whoever is refused
rules-name = Name of the rule
rules-networks = Addresses and networks
rules-networks-hint = One on each line, such as 192.0.2.7 or 192.0.2.0/24.
rules-networks-said = Only from { $networks }
rules-new = New rule
rules-new-lead = A rule only restricts: it gives nobody anything that their roles do not.
rules-no-such-capability = No such permission exists
rules-none = This version has no rules, so it refuses nothing.
rules-numbered = Rule { $number }
rules-policy = Name of the policy
rules-policy-hint = The rules of one policy are switched on together, for the same firms. Use letters, digits and hyphens.
rules-read-only-from = Read-only from
rules-read-only-said = { $firm }: read-only from { $day }
rules-remove-question = Save a new version without the rule “{ $name }”? Nothing changes until you activate it.
rules-requires = Allows
rules-second-duty = The other duty
rules-trial = Try it before saving
rules-try = Try it on this request
rules-weekdays = Working days
rules-whole-area = Everything in: { $area }
rules-would-fail = The rule would fail on this request, which would not get through.
rules-would-pass = The rule would let this request through.
rules-would-refuse = The rule would refuse this request.

## Ready rules

ready--hours = Working hours
ready--networks = Office networks
ready--ceiling = A ceiling on amounts
ready--duties = Two duties that one person may not hold
ready--readOnly = A firm that is read-only from a date
ready--custom = A condition of your own
ready-about--hours = Allows the chosen work only on these days and between these times, by each firm's own clock. A night shift belongs to the day on which it starts.
ready-about--networks = Allows the chosen work only from these addresses. A service's question has no address, and is refused.
ready-about--ceiling = Refuses the chosen work above an amount, whoever does it. A negative amount counts without its sign. A request whose amount the gateway does not read is refused too.
ready-about--duties = Whoever holds both can use neither, until one is taken away.
ready-about--readOnly = From that day on, people can look but change nothing.
ready-about--custom = Allows the chosen work only when your condition is true. An error or a missing value refuses.
ready-message--hours = This can be done only during working hours.
ready-message--networks = This can be done only from the office.
ready-message--ceiling = This amount is not allowed.
ready-message--duties = You hold two duties that one person may not. Ask your administrator to remove one.
ready-message--readOnly = This firm's data can be viewed, but no longer changed.
ready-message--custom = A rule of the firm does not allow this.
ready-policy--hours = working-hours
ready-policy--networks = office-networks
ready-policy--ceiling = amount-ceiling
ready-policy--duties = separate-duties
ready-policy--readOnly = read-only
ready-policy--custom = rules
weekday--1 = Monday
weekday--2 = Tuesday
weekday--3 = Wednesday
weekday--4 = Thursday
weekday--5 = Friday
weekday--6 = Saturday
weekday--7 = Sunday
