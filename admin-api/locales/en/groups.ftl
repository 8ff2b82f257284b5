## Groups

groups-about-all = The gateway keeps this group itself. It only organises, and gives nobody access to a firm.
groups-active-hint = An inactive group gives its members no access to its firms.
groups-add-firms = Add firms
groups-add-firms-to = Add firms to { $name }
groups-add-members = Add members
groups-add-members-to = Add members to { $name }
groups-also-to = Also add them to
groups-group = Group
groups-inactive-note = This group is inactive, so it gives nobody access.
groups-lead = A group's members can work in the group's firms.
groups-members = Members
groups-new = New group
groups-no-firms = This group leads to no firm yet.
groups-no-members = This group has no members yet.
groups-none = There are no groups yet.
groups-number = Number
groups-numbered = Group { $number }
groups-prefix = Username prefix
groups-prefix-hint = 2 to 20 small letters or digits. New usernames start with it and a dot.
groups-prefixed = prefix { $prefix }
groups-put-back = Put someone back
groups-put-back-hint = You took these people out of their last group. They get back the roles and the mapping that they had in this group's firms.
groups-remove-firm-question = Remove { $name } from { $group }?
    People who reach it only through this group lose access at once.
groups-remove-firm-from-all-question = Remove { $name } from ALL?
    Nobody loses access by this.
groups-remove-member-question = Remove { $name } from { $group }?
    They lose access to its firms at once, unless another group leads there.
groups-search = Name or prefix
groups-title = Groups
