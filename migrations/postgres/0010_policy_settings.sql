-- A module is stored once, however many versions are made from it. Their own `module` is then empty.
CREATE TABLE cba_policy_modules (
    sha256          TEXT PRIMARY KEY,
    settings_schema TEXT,
    module          BYTEA NOT NULL
);

-- JSON. NULL when the module takes no settings.
ALTER TABLE cba_policy_versions ADD COLUMN settings TEXT;
-- The name under which a gateway shipped the module, which a later gateway's module of that name succeeds.
ALTER TABLE cba_policy_versions ADD COLUMN module_name TEXT;
