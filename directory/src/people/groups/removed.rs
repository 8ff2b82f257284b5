//! The people whom an administrator took out of their last group, and so may put back.
//!
//! This is read from the audit trail, which every release writes, so no later move of the account can be missed.

use uuid::Uuid;

use super::ALL_GROUP;
use crate::{
    Actor, Directory, Page, Paging, Result,
    people::accounts::{self, Person, RoleType},
    store::Sql,
};

impl Directory {
    pub async fn removed_people(&self, actor: &Actor, paging: &Paging) -> Result<Page<Person>> {
        actor.require_admin()?;
        removed_by(actor, None).search("search_text", paging).page(&mut self.read().await?, "username", paging).await
    }

    pub async fn removed_person(&self, actor: &Actor, id: Uuid) -> Result<Person> {
        actor.require_admin()?;
        removed_by(actor, Some(id)).one(&mut self.read().await?).await
    }
}

/// The USERs without a group whose last change of groups was the actor's, in a group that is still the actor's.
/// What they did before their own type changed, such as when they were a CSA, does not count.
pub fn removed_by(actor: &Actor, only: Option<Uuid>) -> Sql {
    let query = sql!(accounts::SELECT)
        .push(" AND role_type = ?", RoleType::User)
        .push(
            " AND NOT EXISTS (SELECT 1 FROM cba_user_groups g WHERE g.acc_id = u.acc_id AND g.group_id <> ?)",
            ALL_GROUP,
        )
        .push(
            " AND acc_id IN (SELECT a.acc_id FROM cba_audit a WHERE a.action = 'GROUP_USER_REMOVED' AND a.actor_id = ?
              AND NOT EXISTS (SELECT 1 FROM cba_audit later WHERE later.acc_id = a.acc_id AND later.id > a.id
                              AND later.action IN ('GROUP_USER_ADDED', 'GROUP_USER_REMOVED'))
              AND NOT EXISTS (SELECT 1 FROM cba_audit own WHERE own.acc_id = a.actor_id AND own.id > a.id
                              AND own.action = 'USER_ROLE_CHANGED' AND own.firid IS NULL)",
            actor.id(),
        )
        .filter("a.acc_id = ?", only);
    actor.restrict_groups(query, "a.group_id").then(")")
}
