ALTER TABLE cba_firms ADD COLUMN host_name TEXT;
ALTER TABLE cba_firms ADD COLUMN keep_browser_storage BOOLEAN NOT NULL DEFAULT FALSE;
ALTER TABLE cba_firms ADD COLUMN forward_auth_paths BOOLEAN NOT NULL DEFAULT FALSE;
CREATE UNIQUE INDEX cba_firms_host_name ON cba_firms (host_name);

-- The refresh tokens of firms' hosts. They stand apart from `cba_refresh_tokens`, so that a gateway of the previous
-- release, still running beside this one, cannot trade one for a cluster token.
CREATE TABLE cba_host_tokens (
    token_hash BYTEA PRIMARY KEY,
    session_id UUID NOT NULL REFERENCES cba_sessions ON DELETE CASCADE,
    firid      BIGINT NOT NULL,
    expires_at BIGINT NOT NULL,
    spent_at   BIGINT
);
CREATE INDEX cba_host_tokens_session ON cba_host_tokens (session_id);

-- Codes that carry a session to a firm's host. `challenge` is the digest of a secret that only the browser holds.
CREATE TABLE cba_hand_overs (
    code_hash  BYTEA PRIMARY KEY,
    session_id UUID NOT NULL REFERENCES cba_sessions ON DELETE CASCADE,
    firid      BIGINT NOT NULL,
    challenge  TEXT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX cba_hand_overs_session ON cba_hand_overs (session_id);
