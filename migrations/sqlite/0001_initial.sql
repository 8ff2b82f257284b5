-- Times are Unix milliseconds. Columns that hold lists or definitions are JSON text.
-- `search_text` is the record's words folded to plain lower case, because the engines fold differently.

-- Every change locks this one row, so changes commit in the order of their numbers.
CREATE TABLE cba_state (
    id            BIGINT PRIMARY KEY CHECK (id = 1),
    seq           BIGINT NOT NULL,
    pruned_seq    BIGINT NOT NULL,
    last_group_id BIGINT NOT NULL
);
INSERT INTO cba_state VALUES (1, 0, 0, 1);

CREATE TABLE cba_changes (
    seq   BIGINT NOT NULL,
    topic TEXT NOT NULL,
    at    BIGINT NOT NULL
);
CREATE INDEX cba_changes_seq ON cba_changes (seq);

CREATE TABLE cba_jobs (
    name   TEXT PRIMARY KEY,
    ran_at BIGINT NOT NULL
);

CREATE TABLE cba_signing_keys (
    kid            TEXT PRIMARY KEY,
    public_point   BLOB NOT NULL,
    sealed_private BLOB NOT NULL,
    created_at     BIGINT NOT NULL,
    expires_at     BIGINT
);

CREATE TABLE cba_users (
    acc_id               BLOB PRIMARY KEY,
    username             VARCHAR(50) NOT NULL UNIQUE,
    email                VARCHAR(100) NOT NULL UNIQUE,
    first_name           TEXT,
    last_name            TEXT,
    phone                TEXT UNIQUE,
    search_text          TEXT NOT NULL,
    password_hash        TEXT NOT NULL,
    must_change_password BOOLEAN NOT NULL,
    role_type            BIGINT NOT NULL CHECK (role_type BETWEEN 0 AND 2),
    status               BIGINT NOT NULL CHECK (status BETWEEN 0 AND 3),
    status_since         BIGINT NOT NULL,
    failed_attempts      BIGINT NOT NULL DEFAULT 0,
    last_failure_at      BIGINT,
    last_login_at        BIGINT,
    password_set_by      TEXT NOT NULL,
    password_set_at      BIGINT NOT NULL,
    email_set_by         TEXT NOT NULL,
    email_set_at         BIGINT NOT NULL,
    created_at           BIGINT NOT NULL,
    created_by           TEXT NOT NULL
);
CREATE INDEX cba_users_role ON cba_users (role_type, status);

-- Names that no account has lock like real ones, so a lock does not reveal who exists.
CREATE TABLE cba_unknown_names (
    name_digest     BLOB PRIMARY KEY,
    failed_attempts BIGINT NOT NULL,
    last_failure_at BIGINT
);

CREATE TABLE cba_password_resets (
    token_hash BLOB PRIMARY KEY,
    acc_id     BLOB NOT NULL REFERENCES cba_users,
    expires_at BIGINT NOT NULL
);
CREATE INDEX cba_password_resets_account ON cba_password_resets (acc_id);

CREATE TABLE cba_sessions (
    session_id   BLOB PRIMARY KEY,
    acc_id       BLOB NOT NULL REFERENCES cba_users,
    last_firid   BIGINT,
    address      TEXT,
    user_agent   TEXT,
    created_at   BIGINT NOT NULL,
    renewed_at   BIGINT NOT NULL,
    expires_at   BIGINT NOT NULL,
    ended_at     BIGINT,
    ended_reason TEXT
);
CREATE INDEX cba_sessions_account ON cba_sessions (acc_id);

CREATE TABLE cba_refresh_tokens (
    token_hash BLOB PRIMARY KEY,
    session_id BLOB NOT NULL REFERENCES cba_sessions ON DELETE CASCADE,
    expires_at BIGINT NOT NULL,
    spent_at   BIGINT
);
CREATE INDEX cba_refresh_tokens_session ON cba_refresh_tokens (session_id);

CREATE TABLE cba_logins (
    id         INTEGER PRIMARY KEY AUTOINCREMENT,
    at         BIGINT NOT NULL,
    acc_id     BLOB,
    session_id BLOB,
    result     TEXT NOT NULL,
    address    TEXT,
    user_agent TEXT
);
CREATE INDEX cba_logins_account ON cba_logins (acc_id, result, at);
CREATE INDEX cba_logins_at ON cba_logins (at);

CREATE TABLE cba_route_tables (
    name    TEXT PRIMARY KEY,
    rules   TEXT NOT NULL,
    catalog TEXT
);
INSERT INTO cba_route_tables VALUES
    ('members', '[{"method":"*","path":"/{*rest}","capability":"firm:access"}]', NULL);

CREATE TABLE cba_firms (
    firid               BIGINT PRIMARY KEY,
    name                TEXT NOT NULL,
    search_text         TEXT NOT NULL,
    upstreams           TEXT NOT NULL,
    database_name       TEXT,
    route_table         TEXT REFERENCES cba_route_tables,
    time_zone           TEXT NOT NULL,
    connect_timeout_ms  BIGINT,
    response_timeout_ms BIGINT,
    max_in_flight       BIGINT,
    active              BOOLEAN NOT NULL,
    created_at          BIGINT NOT NULL
);

CREATE TABLE cba_groups (
    group_id        BIGINT PRIMARY KEY,
    name            VARCHAR(100) NOT NULL,
    name_key        TEXT NOT NULL UNIQUE,
    search_text     TEXT NOT NULL,
    username_prefix VARCHAR(20) UNIQUE,
    description     TEXT,
    active          BOOLEAN NOT NULL
);
INSERT INTO cba_groups VALUES (1, 'ALL', 'all', 'all', NULL, NULL, TRUE);

CREATE TABLE cba_user_groups (
    acc_id      BLOB NOT NULL REFERENCES cba_users,
    group_id    BIGINT NOT NULL REFERENCES cba_groups,
    assigned_at BIGINT NOT NULL,
    assigned_by TEXT NOT NULL,
    PRIMARY KEY (acc_id, group_id)
);
CREATE INDEX cba_user_groups_group ON cba_user_groups (group_id, acc_id);

CREATE TABLE cba_group_firms (
    group_id    BIGINT NOT NULL REFERENCES cba_groups,
    firid       BIGINT NOT NULL REFERENCES cba_firms,
    assigned_at BIGINT NOT NULL,
    assigned_by TEXT NOT NULL,
    PRIMARY KEY (group_id, firid)
);
CREATE INDEX cba_group_firms_firm ON cba_group_firms (firid, group_id);

-- The memberships that count. Group 1 is ALL, which only organises.
CREATE VIEW cba_memberships AS
SELECT ug.acc_id, ug.group_id
FROM cba_user_groups ug JOIN cba_groups g ON g.group_id = ug.group_id
WHERE g.active AND g.group_id <> 1;

-- Who reaches which firm, once for each group that leads there.
CREATE VIEW cba_reach AS
SELECT m.acc_id, gf.firid
FROM cba_memberships m JOIN cba_group_firms gf ON gf.group_id = m.group_id;

CREATE TABLE cba_mappings (
    acc_id     BLOB NOT NULL REFERENCES cba_users,
    firid      BIGINT NOT NULL REFERENCES cba_firms,
    korid      BIGINT,
    profile_id BIGINT,
    PRIMARY KEY (acc_id, firid),
    UNIQUE (firid, korid)
);

CREATE TABLE cba_profiles (
    firid      BIGINT NOT NULL REFERENCES cba_firms,
    profile_id BIGINT NOT NULL,
    role_key   TEXT NOT NULL,
    PRIMARY KEY (firid, profile_id)
);

CREATE TABLE cba_catalogs (
    name        TEXT PRIMARY KEY,
    description TEXT NOT NULL
);

CREATE TABLE cba_capabilities (
    capability_key TEXT PRIMARY KEY,
    definition     TEXT NOT NULL,
    catalog        TEXT
);

CREATE TABLE cba_roles (
    role_id    BLOB PRIMARY KEY,
    firid      BIGINT REFERENCES cba_firms,
    role_key   TEXT NOT NULL,
    definition TEXT NOT NULL,
    catalog    TEXT
);
CREATE UNIQUE INDEX cba_roles_key ON cba_roles (COALESCE(firid, 0), role_key);

CREATE TABLE cba_units (
    unit_id     BLOB PRIMARY KEY,
    firid       BIGINT NOT NULL REFERENCES cba_firms,
    kind        TEXT NOT NULL,
    unit_key    TEXT NOT NULL,
    name        TEXT NOT NULL,
    code        TEXT,
    contact     TEXT,
    search_text TEXT NOT NULL,
    UNIQUE (firid, kind, unit_key)
);

-- `part_of`: the unit lies beneath the target. Otherwise the unit is related to the target.
CREATE TABLE cba_unit_links (
    firid     BIGINT NOT NULL REFERENCES cba_firms,
    unit_id   BLOB NOT NULL REFERENCES cba_units ON DELETE CASCADE,
    target_id BLOB NOT NULL REFERENCES cba_units ON DELETE CASCADE,
    part_of   BOOLEAN NOT NULL,
    PRIMARY KEY (unit_id, part_of, target_id)
);
CREATE INDEX cba_unit_links_firm ON cba_unit_links (firid);
CREATE INDEX cba_unit_links_target ON cba_unit_links (target_id);

CREATE TABLE cba_unit_members (
    unit_id     BLOB NOT NULL REFERENCES cba_units ON DELETE CASCADE,
    acc_id      BLOB NOT NULL REFERENCES cba_users,
    assigned_at BIGINT NOT NULL,
    assigned_by TEXT NOT NULL,
    PRIMARY KEY (unit_id, acc_id)
);
CREATE INDEX cba_unit_members_account ON cba_unit_members (acc_id, unit_id);

CREATE TABLE cba_service_keys (
    key_id     BLOB PRIMARY KEY,
    firid      BIGINT NOT NULL REFERENCES cba_firms,
    name       TEXT NOT NULL,
    key_hash   BLOB NOT NULL UNIQUE,
    expires_at BIGINT,
    revoked_at BIGINT,
    created_at BIGINT NOT NULL,
    created_by TEXT NOT NULL
);

-- `assignee_id` is an account, a unit or a service key, as `assignee_kind` says.
CREATE TABLE cba_grants (
    grant_id       BLOB PRIMARY KEY,
    firid          BIGINT NOT NULL REFERENCES cba_firms,
    assignee_kind  TEXT NOT NULL CHECK (assignee_kind IN ('account', 'unit', 'service-key')),
    assignee_id    BLOB NOT NULL,
    roles          TEXT NOT NULL,
    capabilities   TEXT NOT NULL,
    scope_unit_id  BLOB REFERENCES cba_units,
    effective_date TEXT,
    expiry_date    TEXT,
    amount_limit   TEXT,
    basis          TEXT NOT NULL,
    based_on       TEXT,
    delegated_from BLOB REFERENCES cba_grants ON DELETE CASCADE,
    delegator_id   BLOB REFERENCES cba_users,
    created_at     BIGINT NOT NULL,
    created_by     TEXT NOT NULL
);
CREATE INDEX cba_grants_assignee ON cba_grants (assignee_id, firid);
CREATE INDEX cba_grants_firm ON cba_grants (firid);
CREATE INDEX cba_grants_scope ON cba_grants (scope_unit_id);
CREATE INDEX cba_grants_source ON cba_grants (delegated_from);
CREATE INDEX cba_grants_delegator ON cba_grants (delegator_id);

-- `previous_version` is where a rollback leads: 0 for no active version, NULL for nowhere.
CREATE TABLE cba_policies (
    name             TEXT PRIMARY KEY,
    is_primary       BOOLEAN NOT NULL,
    firm_ids         TEXT,
    active_version   BIGINT,
    shadow_version   BIGINT,
    previous_version BIGINT
);

CREATE TABLE cba_policy_versions (
    name       TEXT NOT NULL REFERENCES cba_policies ON DELETE CASCADE,
    version    BIGINT NOT NULL,
    sha256     TEXT NOT NULL,
    size       BIGINT NOT NULL,
    shipped    BOOLEAN NOT NULL,
    created_at BIGINT NOT NULL,
    created_by TEXT NOT NULL,
    module     BLOB NOT NULL,
    PRIMARY KEY (name, version)
);

CREATE TABLE cba_decisions (
    id         INTEGER PRIMARY KEY AUTOINCREMENT,
    at         BIGINT NOT NULL,
    kind       TEXT NOT NULL,
    firid      BIGINT NOT NULL,
    subject_id BLOB NOT NULL,
    username   TEXT NOT NULL,
    method     TEXT NOT NULL,
    path       TEXT NOT NULL,
    rule       TEXT NOT NULL,
    capability TEXT NOT NULL,
    allow      BOOLEAN NOT NULL,
    answers    TEXT NOT NULL,
    input      TEXT NOT NULL
);
CREATE INDEX cba_decisions_firm ON cba_decisions (firid, id);
CREATE INDEX cba_decisions_at ON cba_decisions (at);
CREATE INDEX cba_decisions_kind ON cba_decisions (kind, id);

-- Obligations too large for a header, kept while a signed context refers to them.
CREATE TABLE cba_obligations (
    digest     TEXT PRIMARY KEY,
    document   TEXT NOT NULL,
    expires_at BIGINT NOT NULL
);

-- `acc_id`, `group_id` and `firid` say whom a row concerns, and so which group administrators may see it.
CREATE TABLE cba_audit (
    id          INTEGER PRIMARY KEY AUTOINCREMENT,
    at          BIGINT NOT NULL,
    actor_id    BLOB,
    actor       TEXT NOT NULL,
    action      TEXT NOT NULL,
    target_type TEXT NOT NULL,
    target_id   TEXT NOT NULL,
    target      TEXT NOT NULL,
    search_text TEXT NOT NULL,
    acc_id      BLOB,
    group_id    BIGINT,
    firid       BIGINT,
    old_value   TEXT,
    new_value   TEXT,
    address     TEXT
);
CREATE INDEX cba_audit_at ON cba_audit (at);
CREATE INDEX cba_audit_action ON cba_audit (action, id);
CREATE INDEX cba_audit_account ON cba_audit (acc_id, id);
CREATE INDEX cba_audit_firm ON cba_audit (firid, id);
