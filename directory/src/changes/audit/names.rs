//! The names of the people and groups that audit rows give only by id.

use std::collections::{BTreeSet, HashMap};

use uuid::Uuid;

use super::AuditRecord;
use crate::{Actor, Directory, Result};

#[derive(Default)]
pub struct AuditNames {
    /// First and last names as they are now.
    people: HashMap<Uuid, String>,
    /// By the row's id. Release 0.1.0 let a deleted group's number be used again.
    groups: HashMap<i64, String>,
}

impl AuditNames {
    pub fn person(&self, id: Option<Uuid>) -> Option<&str> {
        self.people.get(&id?).map(String::as_str).filter(|name| !name.is_empty())
    }

    pub fn group(&self, record: &AuditRecord) -> Option<&str> {
        self.groups.get(&record.id).map(String::as_str)
    }
}

impl Directory {
    /// For rows that the actor has read.
    pub async fn audit_names(&self, actor: &Actor, records: &[AuditRecord]) -> Result<AuditNames> {
        actor.require_admin()?;
        let conn = &mut self.read().await?;
        let accounts: BTreeSet<_> = records.iter().flat_map(|row| [row.user_id, row.actor_id]).flatten().collect();
        let people = sql!(
            "SELECT acc_id, TRIM(COALESCE(first_name, '') || ' ' || COALESCE(last_name, '')) FROM cba_users
             WHERE acc_id IN "
        );
        let people: Vec<(Uuid, String)> = actor.restrict_accounts(people.list(accounts), "acc_id").all(conn).await?;

        let ids: BTreeSet<_> = records.iter().filter_map(|row| row.group_id).collect();
        let present = sql!("SELECT group_id, name FROM cba_groups WHERE group_id IN ").list(&ids);
        let present: Vec<(i64, String)> = actor.restrict_groups(present, "group_id").all(conn).await?;
        let deleted =
            sql!("SELECT id, group_id, target FROM cba_audit WHERE action = 'GROUP_DELETED' AND group_id IN ");
        let deleted: Vec<(i64, i64, String)> =
            actor.restrict_groups(deleted.list(&ids), "group_id").then(" ORDER BY id").all(conn).await?;
        let name_in = |record: &AuditRecord| {
            let group = record.group_id?;
            let at_its_end = deleted.iter().find(|(row, id, _)| *id == group && *row >= record.id).map(|row| &row.2);
            let name = at_its_end.or_else(|| present.iter().find(|(id, _)| *id == group).map(|row| &row.1))?;
            Some((record.id, name.clone()))
        };
        Ok(AuditNames { people: people.into_iter().collect(), groups: records.iter().filter_map(name_in).collect() })
    }
}
