//! Which firms a group reaches.

use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::{ALL_GROUP, Whom, sync_all_group, visible_group};
use crate::{
    Actor, Directory, Error, Page, Paging, Result, Time,
    base::fields::Faults,
    changes::{Change, audit::Entry},
    live::Topic,
};

#[derive(Clone, Debug, Serialize, ToSchema, sqlx::FromRow)]
#[serde(rename_all = "camelCase")]
pub struct GroupFirm {
    pub id: i64,
    pub name: String,
    pub active: bool,
    pub assigned_at: Time,
    pub assigned_by: String,
    /// Stays right after a rename. `null` for the gateway itself, and where the account is hidden or not known.
    pub assigned_by_id: Option<Uuid>,
}

impl Directory {
    pub async fn group_firms(&self, actor: &Actor, group_id: i64, paging: &Paging) -> Result<Page<GroupFirm>> {
        let conn = &mut self.read().await?;
        visible_group(conn, actor, group_id).await?;
        let query = sql!(
            "SELECT f.firid AS id, f.name, f.active, l.assigned_at, l.assigned_by, l.assigned_by_id
             FROM cba_group_firms l JOIN cba_firms f ON f.firid = l.firid WHERE l.group_id = $1",
            group_id
        );
        query.search("f.search_text", paging).page(conn, "f.search_text, f.firid", paging).await
    }

    /// All or nothing. Returns how many were not in the group before.
    pub async fn add_group_firms(&self, actor: &Actor, group_id: i64, firm_ids: &[i64]) -> Result<usize> {
        actor.require_csa()?;
        let mut change = self.change(actor).await?;
        visible_group(&mut change.conn, actor, group_id).await?;
        let (cluster, mut faults, mut added) = (self.cluster(), Faults::default(), 0);
        for id in firm_ids {
            let Some(firm) = cluster.firms.get(id) else {
                faults.add("firmIds", text!("unknown-firm", id = id));
                continue;
            };
            if link(&mut change, group_id, *id).await? {
                change.audit(Entry::on("GROUP_FIRM_ADDED", "firm", id, &firm.record.name).group(group_id).firm(*id));
                added += 1;
            }
        }
        faults.finish()?;
        sync_all_group(&mut change, affected_by(group_id)).await?;
        change.commit().await.map(|()| added)
    }

    pub async fn remove_group_firm(&self, actor: &Actor, group_id: i64, firm_id: i64) -> Result<()> {
        actor.require_csa()?;
        let mut change = self.change(actor).await?;
        self.unlink_firm(&mut change, group_id, firm_id).await?;
        sync_all_group(&mut change, affected_by(group_id)).await?;
        change.commit().await
    }

    pub(super) async fn unlink_firm(&self, change: &mut Change<'_>, group_id: i64, firm_id: i64) -> Result<()> {
        let firm = self.cluster().firms.get(&firm_id).cloned().ok_or_else(Error::not_found)?;
        let unlink = sql!("DELETE FROM cba_group_firms WHERE group_id = $1 AND firid = $2", group_id, firm_id);
        if unlink.run(&mut change.conn).await? == 0 {
            return Err(Error::not_found());
        }
        change.touch(Topic::Firm(firm_id));
        change.audit(Entry::on("GROUP_FIRM_REMOVED", "firm", firm_id, &firm.record.name).group(group_id).firm(firm_id));
        Ok(())
    }
}

/// Whether the link is new.
pub async fn link(change: &mut Change<'_>, group_id: i64, firm_id: i64) -> Result<bool> {
    let insert = sql!(
        "INSERT INTO cba_group_firms (group_id, firid, assigned_at, assigned_by, assigned_by_id)
         VALUES ($1, $2, $3, $4, $5) ON CONFLICT DO NOTHING",
        group_id,
        firm_id,
        change.now,
        change.actor.name,
        change.actor.account_id()
    );
    change.touch(Topic::Firm(firm_id));
    Ok(insert.run(&mut change.conn).await? == 1)
}

fn affected_by(group_id: i64) -> Whom<'static> {
    if group_id == ALL_GROUP { Whom::Everyone } else { Whom::MembersOf(group_id) }
}
