## What needs attention

attention-clear = Take it all away
attention-clear-question = { $name }: take away every right in { $firm }?
    If they return, their rights will have to be given again. Their past work stays under their name.
attention-delegated = Delegated
attention-ending = Grants about to end
attention-ending-lead = These grants end within 14 days. Extend those that are still needed.
attention-extend = Extend
attention-grant = Grant: { $contents }
attention-grants = Grants: { $count }
attention-has-left = No longer in a group of this firm
attention-holds = Still holds
attention-is-inactive = The account is deactivated
attention-last-day = Last day
attention-leavers = Leavers who still hold something
attention-leavers-lead = These people cannot enter the firm, but their rights would all come back if someone activated them or put them back in a group.
attention-membership = Membership of “{ $unit }”
attention-no-role = People without a role
attention-no-role-lead = They can sign in and enter the firm, but can do nothing in it.
attention-none = There is nothing to do here.
attention-profile = A role through their profile
attention-units = Memberships of units: { $count }

done--cleared = The rights are taken away.

## A firm's checklist

checklist-title = Ready for work: { $done } of { $all }
checklist-done = done
checklist-gap = missing
checklist-partial = partly done
checklist-waiting = waiting
checklist-after-earlier = This follows the earlier steps.
checklist-ask-csa = Ask a cluster administrator.

checklist-active = The firm
checklist-created = It was created on { $time }, and is active.
checklist-inactive = The firm is deactivated, so nobody can enter it.

checklist-service = Its service
checklist-add-address = Enter the address
checklist-answers = It answers. Checked just now.
checklist-change-address = Change the address
checklist-check-again = Check again
checklist-not-http = Something that is not a web service answers at that address.
checklist-partly-answers = Addresses that answer: { $up } of { $all }.
checklist-refused = The connection was refused: the service is not running, or the port is wrong.
checklist-silent = There is no answer: the server is off, out of reach or overloaded.
checklist-status = The service answers its health check with the error { $status }.
checklist-tls = No secure connection was made: check the service's certificate, and that it speaks https.
checklist-unknown-name = The server's name in the address cannot be found.

checklist-table = Route table
checklist-apply-catalog = Apply a catalogue
checklist-choose-table = Choose a table
checklist-rule-count = Rules: { $count }
checklist-table-empty = The table “{ $name }” has no rule, so every request is refused.
checklist-table-hint = It says which capability each part of the application needs. Choose the one that fits the firm's application.
checklist-table-hint-no-catalog = It says which capability each part of the application needs. Applying a catalogue brings a ready table and roles; you can also choose later.
checklist-table-named = The table is “{ $name }”.

checklist-group = Group
checklist-add-to-group = Add to a group
checklist-group-for = A group for { $name }
checklist-group-inactive = Its group, { $name }, is inactive.
checklist-group-lead = Every member of the group that you choose will be able to enter this firm. For a new customer, make a new group.
checklist-group-name = The new group's name
checklist-groups = Reached through: { $names }
checklist-no-group = The firm is in no group, and people reach a firm only through one.
checklist-open-group = Edit the group

checklist-people = People
checklist-add-existing = Add existing users
checklist-after-group = This follows once the firm is in an active group.
checklist-no-people = Its groups have no active user, administrators aside.
checklist-people-count = Active users: { $count }.

checklist-roles = Roles
checklist-all-have-roles = Everyone has a role or a capability.
checklist-give-roles = Give roles
checklist-roles-unneeded = This route table needs none: the service checks rights itself.
checklist-without-role = Without a role: { $count } of { $all }.

checklist-mapping = Mapping to the firm's database
checklist-all-mapped = Everyone is mapped.
checklist-map = Map the accounts
checklist-unmapped = Unmapped: { $count } of { $all }. The application cannot tell which records are theirs.

checklist-work = At work
checklist-no-work = No allowed request is on record. Give people the sign-in address and their passwords.
checklist-no-work-at = No allowed request is on record. Give people their passwords and the address { $address }
checklist-refusals = Refused requests
checklist-worked = People are working. Latest work on record: { $time }.
