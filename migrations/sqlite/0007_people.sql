-- When each of the counted wrong passwords came, as a JSON list. Kept only under `login.attempt_window_seconds`.
ALTER TABLE cba_users ADD COLUMN failure_times TEXT;
ALTER TABLE cba_unknown_names ADD COLUMN failure_times TEXT;

-- The session is known never to have switched firm. A trigger watches for the switch, because a gateway of release
-- 0.1.0, still running beside this one, may be the one that makes it.
ALTER TABLE cba_sessions ADD COLUMN single_firm BOOLEAN NOT NULL DEFAULT FALSE;
CREATE TRIGGER cba_sessions_firm_switch AFTER UPDATE OF last_firid ON cba_sessions
FOR EACH ROW WHEN OLD.last_firid <> NEW.last_firid
BEGIN
    UPDATE cba_sessions SET single_firm = FALSE WHERE session_id = NEW.session_id;
END;

-- The account behind each author's name. A record and its audit row were written with the same time and name.
ALTER TABLE cba_users ADD COLUMN created_by_id BLOB;
UPDATE cba_users AS r SET created_by_id =
    (SELECT a.actor_id FROM cba_audit a WHERE a.at = r.created_at AND a.actor = r.created_by LIMIT 1)
WHERE r.created_by <> '(system)';

ALTER TABLE cba_service_keys ADD COLUMN created_by_id BLOB;
UPDATE cba_service_keys AS r SET created_by_id =
    (SELECT a.actor_id FROM cba_audit a WHERE a.at = r.created_at AND a.actor = r.created_by LIMIT 1)
WHERE r.created_by <> '(system)';

ALTER TABLE cba_grants ADD COLUMN created_by_id BLOB;
UPDATE cba_grants AS r SET created_by_id =
    (SELECT a.actor_id FROM cba_audit a WHERE a.at = r.created_at AND a.actor = r.created_by LIMIT 1)
WHERE r.created_by <> '(system)';

ALTER TABLE cba_policy_versions ADD COLUMN created_by_id BLOB;
UPDATE cba_policy_versions AS r SET created_by_id =
    (SELECT a.actor_id FROM cba_audit a WHERE a.at = r.created_at AND a.actor = r.created_by LIMIT 1)
WHERE r.created_by <> '(system)';

ALTER TABLE cba_user_groups ADD COLUMN assigned_by_id BLOB;
UPDATE cba_user_groups AS r SET assigned_by_id =
    (SELECT a.actor_id FROM cba_audit a WHERE a.at = r.assigned_at AND a.actor = r.assigned_by LIMIT 1)
WHERE r.assigned_by <> '(system)';

ALTER TABLE cba_group_firms ADD COLUMN assigned_by_id BLOB;
UPDATE cba_group_firms AS r SET assigned_by_id =
    (SELECT a.actor_id FROM cba_audit a WHERE a.at = r.assigned_at AND a.actor = r.assigned_by LIMIT 1)
WHERE r.assigned_by <> '(system)';

ALTER TABLE cba_unit_members ADD COLUMN assigned_by_id BLOB;
UPDATE cba_unit_members AS r SET assigned_by_id =
    (SELECT a.actor_id FROM cba_audit a WHERE a.at = r.assigned_at AND a.actor = r.assigned_by LIMIT 1)
WHERE r.assigned_by <> '(system)';
