//! Filters and exports the audit trail.

use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::{IntoParams, ToSchema};
use uuid::Uuid;

use super::visible::{matching, records};
use crate::{
    Actor, Directory, Error, Page, Paging, Result, Time,
    base::spreadsheet::{Separator, Sheet},
    store::Json,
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
    /// Has a search look at the present name of the account that a row concerns too.
    #[serde(skip)]
    #[param(ignore)]
    pub searches_people: bool,
}

/// More rows than one page holds, oldest first.
pub struct AuditBatches<'a> {
    directory: &'a Directory,
    actor: &'a Actor,
    ids: std::vec::IntoIter<i64>,
}

impl AuditBatches<'_> {
    pub async fn next_batch(&mut self) -> Result<Option<Vec<AuditRecord>>> {
        let ids: Vec<_> = self.ids.by_ref().take(1000).collect();
        if ids.is_empty() {
            return Ok(None);
        }
        records(&mut self.directory.read().await?, self.actor, &ids).await.map(Some)
    }
}

impl Directory {
    /// Newest first.
    pub async fn audit(&self, actor: &Actor, filter: &AuditFilter, paging: &Paging) -> Result<Page<AuditRecord>> {
        let conn = &mut self.read().await?;
        let page: Page<(i64,)> = matching(conn, actor, filter, paging).await?.page(conn, "id DESC", paging).await?;
        let ids: Vec<_> = page.items.into_iter().map(|(id,)| id).collect();
        Ok(Page { items: records(conn, actor, &ids).await?.into_iter().rev().collect(), total: page.total })
    }

    /// All the matching rows. Too many are refused, never cut.
    pub async fn audit_batches<'a>(
        &'a self,
        actor: &'a Actor,
        filter: &AuditFilter,
        paging: &Paging,
    ) -> Result<AuditBatches<'a>> {
        let conn = &mut self.read().await?;
        let query = matching(conn, actor, filter, paging).await?;
        let count = query.clone().count(conn).await?;
        if count > MAX_EXPORT_ROWS {
            return Err(Error::invalid("from", text!("export-too-large", count = count, max = MAX_EXPORT_ROWS)));
        }
        let ids: Vec<i64> = query.then(" ORDER BY id").values(conn).await?;
        Ok(AuditBatches { directory: self, actor, ids: ids.into_iter() })
    }

    /// The same as CSV, for a program to read.
    pub async fn export_audit(
        &self,
        actor: &Actor,
        filter: &AuditFilter,
        paging: &Paging,
        separator: Separator,
    ) -> Result<Vec<u8>> {
        let mut batches = self.audit_batches(actor, filter, paging).await?;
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
        while let Some(records) = batches.next_batch().await? {
            records.into_iter().try_for_each(|record| sheet.row(cells(record)))?;
        }
        sheet.finish()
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
