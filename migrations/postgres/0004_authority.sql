-- The numbers of deleted groups, which are never given again. Release 0.1.0 did give them again when asked:
-- `last_audit_id` is where the former group's audit rows end.
CREATE TABLE cba_deleted_groups (
    group_id      BIGINT PRIMARY KEY,
    last_audit_id BIGINT
);
INSERT INTO cba_deleted_groups
SELECT group_id, MAX(id) FROM cba_audit WHERE action = 'GROUP_DELETED' AND group_id IS NOT NULL GROUP BY group_id;

-- A CGA's audit rows are found through these. They leave out nulls, so that "concerns no account" cannot lead a query
-- through every customer's rows.
DROP INDEX cba_audit_account;
DROP INDEX cba_audit_firm;
CREATE INDEX cba_audit_account ON cba_audit (acc_id, id) WHERE acc_id IS NOT NULL;
CREATE INDEX cba_audit_group ON cba_audit (group_id, id) WHERE group_id IS NOT NULL;
CREATE INDEX cba_audit_firm ON cba_audit (firid, id) WHERE firid IS NOT NULL;
CREATE INDEX cba_audit_firm_record ON cba_audit (target_id, id) WHERE target_type = 'firm';
