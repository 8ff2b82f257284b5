//! How many grants one subject can hold, and how many delegations are kept. An ended delegation takes no room.

use uuid::Uuid;

use super::{Grant, SELECT, edit::entry};
use crate::{Day, Directory, Error, Result, changes::Change, store::Sql};

/// From one giver to one receiver in one firm.
const MAX_LIVE_DELEGATIONS: i64 = 100;
/// The same, with those that have ended.
const MAX_KEPT_DELEGATIONS: usize = 200;

impl Directory {
    /// Checked after the write: for its account or key, or for each member of its unit.
    pub(super) async fn require_room_for_grant(&self, change: &mut Change<'_>, grant: &Grant) -> Result<()> {
        let holders = sql!(
            "SELECT $1 AS id UNION ALL SELECT acc_id FROM cba_unit_members WHERE unit_id = $1",
            grant.assigned_to.id()
        );
        self.require_room(change, grant.firm_id, holders, "assignedTo").await?;
        if grant.delegated_from.is_none() {
            return Ok(());
        }
        let today = self.today(change, grant.firm_id).await?;
        if between_the_same_two(grant).push(" AND g.expiry_date >= ?", today).count(&mut change.conn).await?
            > MAX_LIVE_DELEGATIONS
        {
            return Err(Error::invalid("assignedTo", text!("too-many-delegations", max = MAX_LIVE_DELEGATIONS)));
        }
        prune_delegations(change, grant, today).await
    }

    /// Checked after they have joined a unit.
    pub(crate) async fn require_room_for_members(
        &self,
        change: &mut Change<'_>,
        firm_id: i64,
        ids: &[Uuid],
    ) -> Result<()> {
        self.require_room(change, firm_id, accounts(ids), "userIds").await
    }

    async fn require_room(&self, change: &mut Change<'_>, firm_id: i64, holders: Sql, field: &str) -> Result<()> {
        let (max, today) = (self.settings().limits.grants_per_account, self.today(change, firm_id).await?);
        if overfull(holders, firm_id, today, max.into()).exists(&mut change.conn).await? {
            return Err(Error::invalid(field, text!("too-many-grants", max = max)));
        }
        Ok(())
    }

    async fn today(&self, change: &mut Change<'_>, firm_id: i64) -> Result<Day> {
        Ok(change.now.day(&self.live_firm(firm_id).await?.ok_or_else(Error::not_found)?.zone))
    }
}

pub fn accounts(ids: &[Uuid]) -> Sql {
    sql!("SELECT acc_id AS id FROM cba_users WHERE acc_id IN ").list(ids)
}

/// The holders with more than `max` grants. Each is counted from their own side, never from the firm's.
pub fn overfull(holders: Sql, firm_id: i64, today: Day, max: i64) -> Sql {
    sql!("SELECT 1 FROM (")
        .nest(holders)
        .push(
            ") holder WHERE (SELECT COUNT(*) FROM cba_grants g WHERE g.assignee_id = holder.id AND g.firid = ?",
            firm_id,
        )
        .push(" AND (g.delegated_from IS NULL OR g.expiry_date >= ?))", today)
        .push(
            " + (SELECT COUNT(*) FROM cba_unit_members m CROSS JOIN cba_grants g
                 WHERE m.acc_id = holder.id AND g.assignee_id = m.unit_id AND g.firid = ?)",
            firm_id,
        )
        .push(" > ?", max)
}

/// Goes by rank, not by age. The live ones end last and are fewer than are kept, so no wrong clock can reach them.
async fn prune_delegations(change: &mut Change<'_>, newest: &Grant, today: Day) -> Result<()> {
    let others = between_the_same_two(newest).push(" AND g.grant_id <> ?", newest.id);
    let others: Vec<Grant> = others.then(" ORDER BY g.expiry_date DESC, g.grant_id DESC").all(&mut change.conn).await?;
    let surplus = others.iter().skip(MAX_KEPT_DELEGATIONS - 1);
    for old in surplus.filter(|old| old.expiry_date.is_some_and(|last| last < today)) {
        sql!("DELETE FROM cba_grants WHERE grant_id = $1", old.id).run(&mut change.conn).await?;
        change.audit(entry("GRANT_PRUNED", old).before(old));
    }
    Ok(())
}

fn between_the_same_two(delegation: &Grant) -> Sql {
    sql!(SELECT)
        .push(" AND g.assignee_id = ?", delegation.assigned_to.id())
        .push(" AND g.firid = ?", delegation.firm_id)
        .push(" AND g.delegator_id = ?", delegation.delegator_id)
}
