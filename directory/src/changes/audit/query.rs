//! Filters and exports the audit trail.

use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::{IntoParams, ToSchema};
use uuid::Uuid;

use crate::{
    Actor, Directory, Error, Page, Paging, Result, Time,
    base::spreadsheet::{Separator, Sheet},
    model::actor::ACCOUNTS_OF_CGA,
    store::{Json, Sql},
};

const MAX_EXPORT_ROWS: i64 = 200_000;

#[derive(Clone, Debug, Serialize, ToSchema, sqlx::FromRow)]
#[serde(rename_all = "camelCase")]
pub struct AuditRecord {
    pub id: i64,
    pub at: Time,
    pub actor_id: Option<Uuid>,
    /// `null` when the reader may not know of the actor.
    pub actor: Option<String>,
    pub action: String,
    pub target_type: String,
    pub target_id: String,
    pub target: String,
    pub user_id: Option<Uuid>,
    pub group_id: Option<i64>,
    pub firm_id: Option<i64>,
    #[schema(value_type = Option<Value>)]
    pub old_value: Option<Json<Value>>,
    #[schema(value_type = Option<Value>)]
    pub new_value: Option<Json<Value>>,
    pub address: Option<String>,
}

#[derive(Clone, Debug, Default, Deserialize, IntoParams)]
#[serde(rename_all = "camelCase")]
#[into_params(parameter_in = Query)]
pub struct AuditFilter {
    pub action: Option<String>,
    /// The actor's username at the time.
    pub actor: Option<String>,
    pub actor_id: Option<Uuid>,
    pub target_type: Option<String>,
    pub target_id: Option<String>,
    /// The account that a row concerns.
    pub user_id: Option<Uuid>,
    pub group_id: Option<i64>,
    pub firm_id: Option<i64>,
    pub from: Option<Time>,
    /// Excluded.
    pub to: Option<Time>,
}

impl Directory {
    /// Newest first.
    pub async fn audit(&self, actor: &Actor, filter: &AuditFilter, paging: &Paging) -> Result<Page<AuditRecord>> {
        matching(actor, filter, paging)?.page(&mut self.read().await?, "id DESC", paging).await
    }

    /// The matching rows as CSV, oldest first. Too many are refused, never cut.
    pub async fn export_audit(
        &self,
        actor: &Actor,
        filter: &AuditFilter,
        paging: &Paging,
        separator: Separator,
    ) -> Result<Vec<u8>> {
        let (query, conn) = (matching(actor, filter, paging)?, &mut self.read().await?);
        let count = query.clone().count(conn).await?;
        if count > MAX_EXPORT_ROWS {
            return Err(Error::invalid("from", text!("export-too-large", count = count, max = MAX_EXPORT_ROWS)));
        }
        let mut sheet = Sheet::new(
            separator,
            &[
                "Time",
                "Actor",
                "Action",
                "TargetType",
                "TargetId",
                "Target",
                "GroupId",
                "FirmId",
                "OldValue",
                "NewValue",
                "Address",
            ],
        )?;
        let mut after = 0;
        loop {
            let next = query.clone().push(" AND id > ? ORDER BY id LIMIT 2000", after);
            let records: Vec<AuditRecord> = next.all(conn).await?;
            let Some(last) = records.last() else { return sheet.finish() };
            after = last.id;
            records.into_iter().try_for_each(|record| sheet.row(cells(record)))?;
        }
    }
}

fn cells(record: AuditRecord) -> [String; 11] {
    let number = |id: Option<i64>| id.map(|id| id.to_string()).unwrap_or_default();
    let json = |value: Option<Json<Value>>| value.map(|value| value.to_string()).unwrap_or_default();
    [
        record.at.to_string(),
        record.actor.unwrap_or_default(),
        record.action,
        record.target_type,
        record.target_id,
        record.target,
        number(record.group_id),
        number(record.firm_id),
        json(record.old_value),
        json(record.new_value),
        record.address.unwrap_or_default(),
    ]
}

fn matching(actor: &Actor, filter: &AuditFilter, paging: &Paging) -> Result<Sql> {
    actor.require_admin()?;
    let visible = if actor.is_csa() { sql!("SELECT a.*, TRUE AS known FROM cba_audit a") } else { seen_by_cga(actor) };
    let query = sql!(
        "SELECT * FROM (SELECT id, at, action, target_type, target_id, target, search_text, old_value, new_value,
            acc_id AS user_id, group_id, firid AS firm_id, CASE WHEN known THEN actor_id END AS actor_id,
            CASE WHEN known THEN actor END AS actor, CASE WHEN known THEN address END AS address FROM ("
    );
    Ok(query
        .nest(visible)
        .then(") visible) shown WHERE TRUE")
        .filter("action = ?", filter.action.as_ref())
        .filter("actor = ?", filter.actor.as_ref())
        .filter("actor_id = ?", filter.actor_id)
        .filter("target_type = ?", filter.target_type.as_ref())
        .filter("target_id = ?", filter.target_id.as_ref())
        .filter("user_id = ?", filter.user_id)
        .filter("group_id = ?", filter.group_id)
        .filter("firm_id = ?", filter.firm_id)
        .filter("at >= ?", filter.from)
        .filter("at < ?", filter.to)
        .search("search_text", paging))
}

/// Rows in which every account, group and firm concerned is the CGA's own. Another customer's actor stays nameless.
fn seen_by_cga(actor: &Actor) -> Sql {
    sql!("SELECT a.*, (actor_id IS NULL OR actor_id IN ")
        .push(ACCOUNTS_OF_CGA, actor.id())
        .then(" OR NOT EXISTS (SELECT 1 FROM cba_users u WHERE u.acc_id = a.actor_id AND u.role_type <> 2)) AS known")
        .then(" FROM cba_audit a WHERE (a.acc_id IS NOT NULL OR a.group_id IS NOT NULL OR a.firid IS NOT NULL)")
        .then(" AND (a.acc_id IS NULL OR a.acc_id IN ")
        .push(ACCOUNTS_OF_CGA, actor.id())
        .push(
            ") AND (a.group_id IS NULL OR a.group_id IN (SELECT group_id FROM cba_memberships WHERE acc_id = ?))",
            actor.id(),
        )
        .push(" AND (a.firid IS NULL OR a.firid IN (SELECT firid FROM cba_reach WHERE acc_id = ?))", actor.id())
}
