-- The revision that was last applied. Release 0.1.0 knew none.
ALTER TABLE cba_catalogs ADD COLUMN revision BIGINT NOT NULL DEFAULT 0;

ALTER TABLE cba_units ADD COLUMN active BOOLEAN NOT NULL DEFAULT TRUE;
ALTER TABLE cba_units ADD COLUMN attributes TEXT NOT NULL DEFAULT '{}';
ALTER TABLE cba_units ADD COLUMN identifiers TEXT NOT NULL DEFAULT '{}';
ALTER TABLE cba_grants ADD COLUMN attributes TEXT NOT NULL DEFAULT '{}';
ALTER TABLE cba_grants ADD COLUMN identifiers TEXT NOT NULL DEFAULT '{}';

-- A role of one unit, which is given only there and beneath it.
ALTER TABLE cba_roles ADD COLUMN unit_id BLOB REFERENCES cba_units;
