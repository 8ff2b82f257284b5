## Units

units-beneath = Units beneath it
units-code = Code
units-contact = Contact
units-grants = Grants that its members hold
units-key-hint = The unit's id in the firm's database.
units-kind = Kind
units-members-hint = Members hold the grants that are given to this unit.
units-new = New unit
units-new-beneath = New unit beneath
units-no-members = This unit has no members.
units-none = There are no units yet. Add locations, teams or departments to give roles for a part of the firm.
units-parents = Part of
units-parents-hint = A grant for any of these covers this unit too.
units-related = Related to
units-related-hint = A grant that covers this unit covers these too, but nothing beneath them.
units-remove-question = Remove { $name } from { $unit }?
    They lose the unit's grants at once.
units-search = Name, key or code
units-title = Units
units-undrawn = { $count } beneath
units-unit = Unit

kind--firm = Whole firm
kind--headquarters = Headquarters
kind--head-department = Head department
kind--division = Division
kind--department = Department
kind--vendor = Vendor
kind--engagement = Engagement
kind--location = Location
kind--team = Team
kind--project = Project
kind--position = Position
kind--party = Party
kind--party-role = Party role
