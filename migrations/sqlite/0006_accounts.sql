-- An account that is carried over from another system may have no email. Dropping NOT NULL changes nothing on disk,
-- so the table's text is edited in place; a rebuild would have to take apart every table that references this one.
-- The statements after it raise the schema's version, which makes other connections read it again.
PRAGMA writable_schema = ON;
UPDATE sqlite_schema SET sql = REPLACE(sql, 'VARCHAR(100) NOT NULL UNIQUE', 'VARCHAR(100) UNIQUE')
WHERE type = 'table' AND name = 'cba_users';
PRAGMA writable_schema = RESET;

-- The account has no group's prefix, so a dot in its name is the name's own.
ALTER TABLE cba_users ADD COLUMN unprefixed BOOLEAN NOT NULL DEFAULT FALSE;

-- When password_set_by gave a password that the holder has since replaced. NULL while it is still that one.
ALTER TABLE cba_users ADD COLUMN password_issued_at BIGINT;
