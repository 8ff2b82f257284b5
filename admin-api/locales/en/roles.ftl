## Roles and capabilities

roles-active-hint = An inactive role gives nothing, even to those who hold it.
roles-adapting = Adapt { $name } for this firm
roles-adapting-note = With the same key, this role takes the place of the shared one in this firm only. With a new key, it is a role beside it.
roles-any-level = Any scope
roles-assign-usual = Only the right to manage users
roles-assign-with = Capability that is enough to give this role
roles-assigning = Giving roles
roles-capabilities-hint = Tick what the role may do. Beside each, you can narrow which records it sees.
roles-custom = Outside the catalogues
roles-english = Name in English
roles-serbian = Name in Serbian
roles-everything = Everything
roles-firms-own = this firm's own
roles-key-hint = A short name for programs, such as accountant. It cannot be changed later.
roles-lead = What each role may do. These roles are shared by all firms; a firm can adapt them on its own page.
roles-level = Given for
roles-level-hint = For example, a supervisor's role is given for a location.
roles-may-assign = Roles that its holder may give to others
roles-new = New role
roles-none = There are no roles to show. Apply a catalogue, or create a role.
roles-role = Role
roles-rows = Records
roles-title = Roles
roles-ungrouped = Other
roles-usual-rows = Not narrowed here
roles-whole-action = “{ $action }” in every area
roles-whole-area = Everything in “{ $area }”
roles-wildcards = Whole areas, with what is added to them later

visibility--all = All records
visibility--team = Own and team's
visibility--own = Own only
visibility--public = Public only

capabilities-capability = Capability
capabilities-default = In every role
capabilities-default-hint = No role can be without it. One from a catalogue enters only that catalogue's roles and its firms' own.
capabilities-group = Heading
capabilities-group-order = Order of the heading
capabilities-order = Order under the heading
capabilities-key-hint = An area and an action, such as invoices:approve.
capabilities-lead = The single things that can be allowed. Roles bundle them, and route tables ask for them.
capabilities-levels = May be given for
capabilities-levels-hint = With none ticked, for any scope.
capabilities-monetary = Monetary
capabilities-monetary-hint = A grant's amount limit applies to it.
capabilities-new = New capability
capabilities-search = Search capabilities
capabilities-title = Capabilities

catalogs-applied = Applied
catalogs-unapplied = Not applied
catalogs-apply = Apply
catalogs-catalog = Catalogue
catalogs-compare = Compare with the original
catalogs-file = Catalogue file (TOML)
catalogs-lead = Ready sets of capabilities, roles and routes. You see what would change before anything does.
catalogs-no-changes = Nothing would change.
catalogs-difference = Show the difference
catalogs-outdated = A newer one is shipped
catalogs-outdated-notice = The gateway ships a newer version of these catalogues. Nothing changes until you apply it. See the difference:
catalogs-preview = What applying { $name } would change
catalogs-title = Catalogues
catalogs-upload = Apply a file

entry--capability = Capability
entry--role = Role
entry--rule = Rule

change--added = Added
change--changed = Changed
change--removed = Removed
