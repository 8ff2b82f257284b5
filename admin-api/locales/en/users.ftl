## Users

users-activate = Activate
users-activate-question = Activate { $name }?
    They will be able to sign in again, with the same password and rights.
users-another = Create another
users-change-groups = Change groups
users-change-type = Change account type
users-create = Create user
users-created = The user is created
users-deactivate = Deactivate
users-deactivate-question = Deactivate { $name }?
    They will be signed out at once and unable to sign in. The history stays, and you can activate the account again.
users-changed-by-holder = Changed from within the account:
users-email-set = Email last set by
users-end-sessions = Sign out everywhere
users-end-sessions-question = Sign { $name } out on every device?
    They can then sign in again.
users-final-name = Signs in as
users-firms-of = Firms of { $name }
users-first-name = First name
users-last-name = Last name
users-groups-hint = The user can work in the firms of these groups.
users-groups-of = Groups of { $name }
users-handover = Whoever set an account's password or email can sign in as it, and would gain this access too. If that was someone else, check the address and reset the password.
users-inactive-about = has left
users-suspended-about = is stopped for a time
users-keeps-prefix = The account keeps its prefix.
users-last-login = Last sign-in
users-lead = Everyone who can sign in.
users-locked-note = This account was locked after too many wrong passwords.
users-memberships = Teams, locations and other units
users-never = Never
users-new = New user
users-new-status = New status
users-next-role = Next, give a role in each firm
users-no-firms = This account's groups lead to no firm.
users-not-editable = Only a cluster administrator can change this account's details, password or status: it is an administrator's, or it is also in a group that is not yours.
users-only-reset = The passwords below were reset, but the change was not made.
users-open = Open the user
users-password-note = The user gets a temporary password, which you will see on the next page.
users-password-set = Password last set by
users-phone = Phone
users-prefix-group = Take the prefix from
users-first-prefix = The first ticked group that has one
users-no-prefix = No prefix
users-reset = Reset password
users-reset-done = New temporary password
users-reset-first = Reset the password first
users-reset-first-hint = This ends the account's sessions. You will see the temporary password next.
users-reset-question = Reset the password of { $name }?
    They will be signed out everywhere and get a temporary password, which you will see next.
users-search = Name, email or phone
users-security = Signing in
users-shown-once = Hand this over now: it cannot be looked up later. For 15 minutes, Back returns to this page. The user must change the password at the first sign-in.
users-stopped-note = This account cannot sign in, so none of its grants counts. They all come back if it is activated.
users-temporary = Temporary
users-title = Users
users-type = Account type
users-type-hint = A change of type ends the account's sessions.
users-type-of = Account type of { $name }
users-unlock = Unlock
users-unlock-question = Unlock { $name }?
    They will be able to sign in again with the same password.
users-user = User

status--active = Active
status--inactive = Inactive
status--locked = Locked
status--suspended = Suspended

role-type--USER = User
role-type--CGA = Group administrator
role-type--CSA = Cluster administrator

role-type-about--USER = works in firms, as their grants allow
role-type-about--CGA = also manages the users and firms of their groups
role-type-about--CSA = manages everything, and works in every firm
