-- How a session was proved. `methods` holds the bits of `Methods`, where 1 is a password.
ALTER TABLE cba_sessions ADD COLUMN methods BIGINT NOT NULL DEFAULT 1;
ALTER TABLE cba_sessions ADD COLUMN second_factor_at BIGINT;
-- No foreign key: the session of a deleted provider must never come to look like a password's.
ALTER TABLE cba_sessions ADD COLUMN provider_id BLOB;
ALTER TABLE cba_sessions ADD COLUMN provider_subject TEXT;
ALTER TABLE cba_sessions ADD COLUMN provider_sid TEXT;
CREATE INDEX cba_sessions_provider ON cba_sessions (provider_id) WHERE provider_id IS NOT NULL;

ALTER TABLE cba_groups ADD COLUMN require_second_factor BOOLEAN NOT NULL DEFAULT FALSE;

-- `kind` is 0 for an authenticator app and 1 for a passkey. An app has `enrolling_session` until its first code.
CREATE TABLE cba_factors (
    factor_id         BLOB PRIMARY KEY,
    acc_id            BLOB NOT NULL REFERENCES cba_users,
    kind              BIGINT NOT NULL,
    name              TEXT,
    enrolling_session BLOB,
    seal_label        TEXT UNIQUE,
    sealed_secret     BLOB,
    last_step         BIGINT NOT NULL DEFAULT 0,
    credential_id     BLOB UNIQUE,
    passkey           TEXT,
    created_at        BIGINT NOT NULL,
    last_used_at      BIGINT
);
CREATE INDEX cba_factors_account ON cba_factors (acc_id);

CREATE TABLE cba_recovery_codes (
    acc_id    BLOB NOT NULL REFERENCES cba_users,
    code_hash BLOB NOT NULL,
    PRIMARY KEY (acc_id, code_hash)
);

-- What an account can answer with. Recovery codes count, so that losing the gateway's secret opens no account.
CREATE VIEW cba_factor_kinds AS
SELECT acc_id, kind FROM cba_factors WHERE enrolling_session IS NULL
UNION ALL SELECT acc_id, 2 FROM cba_recovery_codes;

-- Challenges and the like that have been used, until they would have run out anyway.
CREATE TABLE cba_spent_slips (
    slip_hash  BLOB PRIMARY KEY,
    expires_at BIGINT NOT NULL
);

CREATE TABLE cba_identity_providers (
    provider_id         BLOB PRIMARY KEY,
    group_id            BIGINT NOT NULL REFERENCES cba_groups,
    name                TEXT NOT NULL,
    issuer              TEXT NOT NULL,
    client_id           TEXT NOT NULL,
    seal_label          TEXT NOT NULL UNIQUE,
    sealed_secret       BLOB,
    create_accounts     BOOLEAN NOT NULL,
    required            BOOLEAN NOT NULL,
    trust_second_factor BOOLEAN NOT NULL,
    created_at          BIGINT NOT NULL
);
CREATE INDEX cba_identity_providers_group ON cba_identity_providers (group_id);

CREATE TABLE cba_provider_domains (
    domain      TEXT PRIMARY KEY,
    provider_id BLOB NOT NULL REFERENCES cba_identity_providers ON DELETE CASCADE
);

CREATE TABLE cba_identities (
    provider_id BLOB NOT NULL REFERENCES cba_identity_providers ON DELETE CASCADE,
    issuer      TEXT NOT NULL,
    subject     TEXT NOT NULL,
    acc_id      BLOB NOT NULL REFERENCES cba_users,
    linked_at   BIGINT NOT NULL,
    PRIMARY KEY (provider_id, issuer, subject),
    UNIQUE (acc_id, provider_id)
);

-- The memberships that count only in a session from the group's provider.
CREATE VIEW cba_provider_only AS
SELECT m.acc_id, m.group_id
FROM cba_memberships m JOIN cba_identity_providers p ON p.group_id = m.group_id
WHERE p.required;

-- These two say how far a session reaches. A provider's has that provider's group and no other. Any other has the
-- account's groups, less those that require their provider.
CREATE VIEW cba_session_groups AS
SELECT s.session_id, s.acc_id, s.provider_id, m.group_id
FROM cba_sessions s JOIN cba_memberships m ON m.acc_id = s.acc_id
WHERE CASE WHEN s.provider_id IS NULL
    THEN NOT EXISTS (SELECT 1 FROM cba_provider_only o WHERE o.acc_id = s.acc_id AND o.group_id = m.group_id)
    ELSE EXISTS (SELECT 1 FROM cba_identity_providers p WHERE p.provider_id = s.provider_id AND p.group_id = m.group_id)
END;

-- A second group that leads to the same firm is no way round a required provider.
CREATE VIEW cba_session_reach AS
SELECT g.session_id, gf.firid
FROM cba_session_groups g JOIN cba_group_firms gf ON gf.group_id = g.group_id
WHERE g.provider_id IS NOT NULL OR NOT EXISTS (
    SELECT 1 FROM cba_provider_only o JOIN cba_group_firms closed ON closed.group_id = o.group_id
    WHERE o.acc_id = g.acc_id AND closed.firid = gf.firid);
