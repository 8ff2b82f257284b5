-- What a refused person reads out. Null for an allow, and for a refusal that an earlier release logged.
ALTER TABLE cba_decisions ADD COLUMN code TEXT;
CREATE INDEX cba_decisions_code ON cba_decisions (code) WHERE code IS NOT NULL;
CREATE INDEX cba_decisions_refused ON cba_decisions (subject_id, id) WHERE code IS NOT NULL;

-- The columns from `code` on copy the refusal, which the decision log may drop before anyone has answered.
CREATE TABLE cba_access_requests (
    request_id     BLOB PRIMARY KEY,
    firid          BIGINT NOT NULL REFERENCES cba_firms,
    subject_id     BLOB NOT NULL REFERENCES cba_users,
    -- The same for every refusal of the same thing.
    digest         TEXT NOT NULL,
    note           TEXT,
    language       TEXT NOT NULL,
    status         TEXT NOT NULL CHECK (status IN ('open', 'granted', 'declined')),
    created_at     BIGINT NOT NULL,
    answered_at    BIGINT,
    answered_by    TEXT,
    answered_by_id BLOB,
    reply          TEXT,
    grant_id       BLOB,
    code           TEXT NOT NULL,
    at             BIGINT NOT NULL,
    method         TEXT NOT NULL,
    path           TEXT NOT NULL,
    rule           TEXT NOT NULL,
    capability     TEXT NOT NULL,
    resource       TEXT NOT NULL,
    answers        TEXT NOT NULL,
    input          TEXT NOT NULL
);
CREATE INDEX cba_access_requests_asker ON cba_access_requests (subject_id, created_at);
CREATE INDEX cba_access_requests_firm ON cba_access_requests (firid, status);
CREATE INDEX cba_access_requests_code ON cba_access_requests (code);
