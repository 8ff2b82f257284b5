//! Which audit rows an administrator sees, and how much of each.
//!
//! A row about a firm's own record is stored with no `firid`. Release 0.1.0 would show such a row whole to a CGA,
//! upstreams included, and may be running beside this one. It is found by its target instead.

use serde_json::Value;
use uuid::Uuid;

use super::{AuditFilter, AuditRecord};
use crate::{
    Actor, Paging, Result,
    model::reach::Own,
    store::{Column, Conn, Sql},
};

/// The fields of a firm that only a CSA sees.
const OPERATOR_FIELDS: [&str; 2] = ["upstreams", "database"];
/// Up to this many keys are spelt out in a query.
const MAX_LISTED: usize = 1000;

const FILTERED: &str =
    "SELECT id, at, actor_id, actor, action, target_type, target_id, search_text, acc_id, group_id, firid
    FROM cba_audit a WHERE ";
const WITH_PERSON: &str =
    "(search_text || ' ' || COALESCE((SELECT u.search_text FROM cba_users u WHERE u.acc_id = seen.acc_id), ''))";

/// The ids of the rows that match.
pub async fn matching(conn: &mut Conn, actor: &Actor, filter: &AuditFilter, paging: &Paging) -> Result<Sql> {
    actor.require_admin()?;
    let mut query = if actor.is_csa() {
        sql!("SELECT id FROM cba_audit seen WHERE TRUE")
    } else {
        // A limit keeps the filters and the order from leading either engine to an index over every customer's rows.
        let own = seen_by_cga(conn, actor).await?;
        sql!("SELECT id FROM (").nest(own).then(" LIMIT 9223372036854775807) seen WHERE TRUE")
    };
    if filter.actor.is_some() || filter.actor_id.is_some() {
        query = knows_actor(query.then(" AND "), actor);
    }
    if let Some(id) = filter.firm_id {
        query = query.push(" AND (firid = ?", id).push(" OR target_type = 'firm' AND target_id = ?)", id.to_string());
    }
    if filter.target_type.as_deref() == Some("firm") {
        // Only a literal leads SQLite to the index of these rows.
        query = query.then(" AND target_type = 'firm'");
    }
    Ok(query
        .filter("action = ?", filter.action.as_ref())
        .filter("actor = ?", filter.actor.as_ref())
        .filter("actor_id = ?", filter.actor_id)
        .filter("target_type = ?", filter.target_type.as_ref())
        .filter("target_id = ?", filter.target_id.as_ref())
        .filter("acc_id = ?", filter.user_id)
        .filter("group_id = ?", filter.group_id)
        .filter("at >= ?", filter.from)
        .filter("at < ?", filter.to)
        .search(if filter.searches_people { WITH_PERSON } else { "search_text" }, paging))
}

/// The rows with ids that [`matching`] gave, oldest first.
pub async fn records(conn: &mut Conn, actor: &Actor, ids: &[i64]) -> Result<Vec<AuditRecord>> {
    let query = sql!(
        "SELECT id, at, action, target_type, target_id, target, old_value, new_value, acc_id AS user_id, group_id,
                firid AS firm_id, CASE WHEN known THEN actor_id END AS actor_id, CASE WHEN known THEN actor END AS actor,
                CASE WHEN known THEN address END AS address FROM (SELECT seen.*, "
    );
    let query = knows_actor(query, actor).then(" AS known FROM cba_audit seen WHERE id IN ").list(ids);
    let mut records: Vec<AuditRecord> = query.then(") shown ORDER BY id").all(conn).await?;
    for record in records.iter_mut().filter(|record| record.target_type == "firm") {
        record.firm_id = record.target_id.parse().ok();
        for value in [&mut record.old_value, &mut record.new_value].into_iter().flatten() {
            if let Value::Object(fields) = &mut value.0 {
                fields.retain(|name, _| actor.is_csa() || !OPERATOR_FIELDS.contains(&name.as_str()));
            }
        }
    }
    Ok(records)
}

/// Appends a condition. Another customer's actor stays nameless.
fn knows_actor(query: Sql, reader: &Actor) -> Sql {
    if reader.is_csa() {
        return query.then("TRUE");
    }
    reader
        .own(query.then("(seen.actor_id IS NULL OR seen.actor_id IN "), Own::Accounts)
        .then(" OR NOT EXISTS (SELECT 1 FROM cba_users u WHERE u.acc_id = seen.actor_id AND u.role_type <> 2))")
}

/// Rows in which every account, group and firm concerned is the CGA's own.
/// Each of the four parts starts from the CGA's keys in one index, so other customers' rows are never read.
async fn seen_by_cga(conn: &mut Conn, actor: &Actor) -> Result<Sql> {
    let query = among::<Uuid>(conn, sql!(FILTERED).then("acc_id IN "), Own::Accounts, actor).await?;
    let query = actor.own(query.then(" AND (group_id IS NULL OR group_id IN "), Own::Groups).then(")");
    let query = in_own_firm_and_time(query, actor).then(" UNION ALL ").then(FILTERED);

    let query = among::<i64>(conn, query.then("acc_id IS NULL AND group_id IN "), Own::Groups, actor).await?;
    let query = in_own_firm_and_time(query, actor).then(" UNION ALL ").then(FILTERED);

    let query = query.then("acc_id IS NULL AND group_id IS NULL AND firid IN ");
    let query = among::<i64>(conn, query, Own::Firms, actor).await?.then(" UNION ALL ").then(FILTERED);

    among::<String>(
        conn,
        query.then("firid IS NULL AND target_type = 'firm' AND target_id IN "),
        Own::FirmsAsText,
        actor,
    )
    .await
}

/// Leaves out another customer's firm, and what happened under a group's number before it was used again.
fn in_own_firm_and_time(query: Sql, actor: &Actor) -> Sql {
    actor.own(query.then(" AND (firid IS NULL OR firid IN "), Own::Firms).then(
        ") AND NOT EXISTS (SELECT 1 FROM cba_deleted_groups d WHERE d.group_id = a.group_id AND a.id <= d.last_audit_id)",
    )
}

/// Appends a subquery's values themselves, if they are few: only then can PostgreSQL tell a quiet customer from a busy one.
async fn among<T>(conn: &mut Conn, query: Sql, subquery: Own, actor: &Actor) -> Result<Sql>
where
    T: Column + Send,
    (T,): for<'r> sqlx::FromRow<'r, sqlx::postgres::PgRow> + for<'r> sqlx::FromRow<'r, sqlx::sqlite::SqliteRow>,
{
    let first = actor.own(sql!("SELECT * FROM "), subquery).push(" own_keys LIMIT ?", MAX_LISTED as i64 + 1);
    let keys: Vec<(T,)> = first.all(conn).await?;
    Ok(if keys.len() > MAX_LISTED { actor.own(query, subquery) } else { query.list(keys.into_iter().map(|key| key.0)) })
}
