## Requests for access, and grants whose parts do not fit

access-requests-off = Access is not asked for this way here. Contact your administrator.
already-answered = This request has been answered already, so nothing was changed.
grant-for-someone-else = The grant must be for the person who asked, in the firm that they asked about.
too-many-access-requests = You have sent as many requests as 24 hours allow: { $max }. Try later, or contact your administrator.
unknown-own-refusal = No refusal of your account is recorded under that code. Try again what you were doing, and you will get a new code.
unknown-refusal = There is no refusal with the code { $code } that you could deal with. Check the code, or have the person try again and read you the new one.
bad-refusal-code = A code has eight letters and digits, such as K7TM-4B2D.
consequences-unseen = Nothing is saved yet, because this changes somebody's access. The end of the form says who gains and who loses. If that is right, confirm again.

role-is-firm-wide = The role “{ $role }” holds for the whole firm only, so it cannot be confined to “{ $unit }”. Choose another role, or choose “The whole firm” yourself.
role-for-other-kind = The role “{ $role }” is given for a unit of the kind “{ $kind }”, and “{ $unit }” is not one. Choose another unit or another role.
role-needs-a-unit = The role “{ $role }” is given for one unit of the kind “{ $kind }”. Choose it.
roles-at-two-levels = The roles “{ $first }” and “{ $second }” are not given for the same scope. Give them one at a time.
capability-for-other-kind = The capability “{ $capability }” is given only for: { $kinds }.
scope-is-gone = The chosen unit no longer exists. Choose another scope.

request-mail-subject = Access request: { $username }, { $firm }
request-mail-body = The account { $username } asks for access to something that it was refused in { $firm }.
request-mail-note = Their note: “{ $note }”
request-mail-link = Grant or decline it in the console: { $link }
request-mail-code = Grant or decline it in the console, where it is on the first page. Its code is { $code }.
granted-mail-subject = Your access request is granted
granted-mail-body = Your request for access to { $path } in { $firm } is granted. Try again.
declined-mail-subject = Your access request is declined
declined-mail-body = Your request for access to { $path } in { $firm } is declined.
outcome-mail-reply = The reply: “{ $reply }”
outcome-mail-link = You can see the request here: { $link }
