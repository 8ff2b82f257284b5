## Import

empty-batch = There are no accounts to create.
invalid-batch = Rows with faults: { $count }. Nothing was created.
verbatim = { $text }
batch-too-large = The batch has { $count } accounts, and the most allowed is { $max } (bulk.batch_size).
batch-timeout = The batch did not finish within { $seconds } s (bulk.timeout_seconds). Nothing was created.
same-as-position = “{ $value }” is already at position #{ $position }.
file-line = line { $line }
unknown-column = The column “{ $name }” is not known and was ignored.
stray-cell = The row has a value under no header. A separator inside a value needs quotes around that value.
not-a-whole-number = “{ $value }” is not a whole number. Separate several with ; or a space.
comma-may-be-decimal = “{ $value }” may be a decimal number that has lost its last zeros. Separate groups with a space.
bad-profiles = Write profiles as {"{"}"101": 3, "102": 5{"}"}: each firm's number with its profile.
bad-korids = Write one whole number, or {"{"}"101": 17, "102": 4{"}"}: each firm's number with the user's number there.
korid-needs-firm = The row's groups lead to { $count } firms, so name the firm: {"{"}"101": 17{"}"}.
unknown-encoding = This is not an encoding such as utf-8, windows-1250 or windows-1251.
ambiguous-encoding = The file's encoding cannot be told from its text. Save it as CSV UTF-8 or xlsx, or name the encoding (windows-1250 for Latin, windows-1251 for Cyrillic).
file-not-text = The file is neither text in a known encoding nor a workbook.
old-workbook = The workbook has a password, or is older than Excel 97. Save it as xlsx or CSV, without a password.
broken-workbook = The file is not an xlsx, xls or ods workbook, or it is damaged.
several-sheets = Several sheets hold accounts: { $names }. Leave one.
too-many-sheets = The workbook has more than { $max } sheets. Keep only the one with the accounts.
too-many-cells = The file has more than { $max } filled cells.
error-cell = A cell in line { $line } holds a formula's error.
unclosed-quote = A quote that opens in line { $line } is never closed.
no-header = The file has no header: a row above the people that names the columns, such as Email and Username.
missing-columns = The header lacks: { $names }. It has: { $found }.
repeated-column = The column { $name } appears twice.
bad-columns = Write “{ $entry }” as a column's letter, a colon, and a name such as Email or a dash.
no-such-group = None of your groups is called “{ $name }”.
no-such-role = The firm has no role called “{ $name }”.
no-such-unit = The firm has none called “{ $name }”. Add it under Units, or correct the name.
several-so-named = Several are called “{ $name }”. Write the key of the one that you mean.
role-not-yours = You cannot give this role there, or not without an end or a limit.
places-need-firm = The row's groups lead to { $count } firms, so choose the firm that the role, location and team are in (firmId).
lost-letters = “{ $value }” has lost a letter: the file was saved in a code page without č, ć or đ. Save the original as xlsx or CSV UTF-8.
garbled-letters = A name in these lines looks as if č, ć or đ had been turned into other signs: { $lines }.
hidden-rows = These lines are hidden in the sheet, and are imported like the rest: { $lines }. Delete them if they are not wanted.
phone-without-start = The phone number in these lines starts with neither 0 nor +, which a spreadsheet drops from a number: { $lines }.
example-left-out = The template's example was left out (line { $lines }).
role-for-whole-firm = These lines name no location, so their role will hold in the whole firm: { $lines }.
profile-without-role = The profile table of { $firm } lacks profile { $profile }, so it gives no role (positions: { $positions }).
report-password = Temporary password
report-outcome = Outcome
report-created = Created
report-valid = In order, not created
column-title = { $column ->
        [Email] Email
        [Username] Username
        [FirstName] First name
        [LastName] Last name
        [FullName] Full name
        [SurnameFirst] Surname first
        [Phone] Phone
        [GroupId] Group
        [Role] Role
        [Location] Location
        [Team] Team
        [ProfilePerFirm] Profile per firm
        [PrefixGroupId] Prefix group
        [PasswordHash] Password hash
       *[Korid] Number in the firm's database
    }
column-example = { $column ->
        [FirstName] Example
        [LastName] Person
        [Email] example.person@example.com
        [Phone] 060 123 4567
        [Username] example.person
        [GroupId] Your group
        [Role] Warehouse worker
        [Location] North warehouse
       *[Team] Day shift
    }
