-- A replaced key goes on signing until then, while services learn of its successor.
ALTER TABLE cba_signing_keys ADD COLUMN signs_until BIGINT;

-- The time as upkeep has counted it, which a wrong clock cannot move far. Null until a gateway has started.
CREATE TABLE cba_upkeep (
    id           BIGINT PRIMARY KEY CHECK (id = 1),
    counted_time BIGINT
);
INSERT INTO cba_upkeep VALUES (1, COALESCE((SELECT MAX(ran_at) FROM cba_jobs), (SELECT MAX(at) FROM cba_audit)));

-- Finds the log's last entry, by which a gateway recognises the history that it has followed.
CREATE INDEX cba_changes_order ON cba_changes (seq, topic);
