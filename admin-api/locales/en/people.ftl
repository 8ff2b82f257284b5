## A firm's own people, units and facts

people-limit-hint = Empty means no limit.
people-new = New person
people-new-in = New person: { $firm }
people-no-place = None
people-no-role = No role yet
people-no-team = No team
people-password = Password
people-password-hint = Leave it empty for a temporary password, which you will see next and the person must change.
people-place = Location or unit
people-place-hint = The person becomes its member.
people-place-narrows = The role holds only in the unit that you choose. With none, it holds in the whole firm.
people-place-needed = This role holds in one unit of the kind “{ $kind }”. Choose which.
people-place-only-names = This role always holds in the whole firm. A location only says where the person works.
people-work = Role and place of work
done--person-created = The person is added, and can sign in with the password that you set.
custom-attributes = Attributes
custom-attributes-hint = One on each line, such as Shift: night. Policies can read them.
custom-identifiers = Ids in other systems
custom-identifiers-hint = One on each line, such as Pantheon: 4100.
custom-title = Your own facts
custom-type = Type
custom-type-hint = Optional. Your own classification, which policies can read.
roles-of-unit-note = This role will belong to the unit, and be given only there and beneath it. A unit's own administrator can put in it only what they hold.
roles-units-own = only in one unit
roles-unusable = “{ $name }” lists roles that its holder cannot give: { $roles }. It needs the capability “Give rights to people”, and a scope as wide as theirs.
units-beneath-off-note = A unit above this one is switched off, so grants for this one give nothing.
units-no-own-roles = This unit has no roles of its own.
units-off = Switched off
units-off-note = This unit is switched off. Grants for it, or held through it, give nothing here or beneath it.
units-own-roles = Roles of its own
units-switch-off = Switch off
units-switch-off-question = Switch off “{ $name }”?
    Grants for it and the units beneath it, and those held through them, stop at once. Nothing is deleted.
units-switch-on = Switch on
units-switch-on-question = Switch on “{ $name }”?
    Its grants, and those beneath it, hold again.
