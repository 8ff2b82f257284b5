## A firm's own administrators

suspension-not-yours = Only a group or cluster administrator suspends an account, or ends a suspension.
own-account = Change your own account on its own page.
account-of-other-firm = This account is not this firm's alone, so only an administrator of its groups can change it.
account-outside-scope = This person does not work only in the part of the firm that you manage.
account-holds-more = This person has rights that you could not give, so you cannot change their account.
account-has-unknown-profile = This person has a profile that the firm's profile table lacks, so their rights are not known. A group administrator can add it.
no-group-of-its-own = No group leads to this firm alone, so a new account would open other firms too. Ask the cluster administrator for such a group.
firm-has-no-group = None of your active groups leads to this firm.
choose-group = Choose one of the groups that you can put this firm's new people in.
group-admins-only = Only a group administrator can set this.
newcomer-needs-place = A new person's role and units must lie in the part of the firm that you manage. Choose one of your units.
not-a-team = “{ $unit }” is not a team.
inactive-unit = “{ $unit }” is switched off.
role-needs-unit = This role is given for { $level ->
        [location] one location
        [project] one project
        [team] one team
        [division] one division
        [department] one department
        [vendor] one vendor
        [engagement] one engagement
       *[other] one unit of its own kind
    }, which must be named.
role-of-other-unit = The role “{ $key }” is given only for “{ $unit }” and the units beneath it.
unit-outside-scope = This reaches outside the part of the firm whose units you manage.
unit-key-fixed = A new key would point the unit's grants at other data. Ask a group administrator to change it.
unit-carries-more = This would stop or restore grants that you could not give, or your own.
key-cannot-pass-on = The service key lacks the capability that giving this takes.
delegation-has-source-facts = A delegation has the attributes and identifiers of the grant that it comes from.
bad-attribute = The value of “{ $name }” must be one line of text, a number, true or false, or lists and objects of these up to { $max } deep.
bad-attribute-name = “{ $name }” is no name: write 1 to 64 characters, without a colon.
bad-named-line = Write “{ $line }” as a name, a colon and a value.
