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
unknown-encoding = This is not an encoding such as utf-8, windows-1250 or windows-1251.
ambiguous-encoding = The file's encoding cannot be told from its text. Save it as CSV UTF-8 or xlsx, or name the encoding (windows-1250 for Latin, windows-1251 for Cyrillic).
file-not-text = The file is neither text in a known encoding nor an xlsx workbook.
old-workbook = This is an old .xls workbook, or one with a password. Save it as xlsx or CSV, without a password.
broken-workbook = The file is not an xlsx workbook, or it is damaged.
several-sheets = Several sheets hold accounts: { $names }. Leave one.
too-many-sheets = The workbook has more than { $max } sheets. Keep only the one with the accounts.
too-many-cells = The file has more than { $max } filled cells.
error-cell = A cell in line { $line } holds a formula's error.
unclosed-quote = A quote that opens in line { $line } is never closed.
no-header = The file has no header with the columns Email, Username and GroupId.
missing-columns = The header lacks: { $names }.
repeated-column = The column { $name } appears twice.
