-- An account that is carried over from another system may have no email.
ALTER TABLE cba_users ALTER COLUMN email DROP NOT NULL;

-- The account has no group's prefix, so a dot in its name is the name's own.
ALTER TABLE cba_users ADD COLUMN unprefixed BOOLEAN NOT NULL DEFAULT FALSE;

-- When password_set_by gave a password that the holder has since replaced. NULL while it is still that one.
ALTER TABLE cba_users ADD COLUMN password_issued_at BIGINT;
