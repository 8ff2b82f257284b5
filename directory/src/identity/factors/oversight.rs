//! What administrators see of people's factors, and how they reset lost ones.

use serde::Deserialize;
use utoipa::IntoParams;
use uuid::Uuid;

use super::{Factors, RECENT_SECONDS, factors_of, recovery};
use crate::{
    Actor, Directory, Page, Paging, Result,
    changes::audit::Entry,
    people::accounts::{
        self, Person, RoleType, Status, clear_failures, require_editable,
        sign_out::{Ending, end_all},
    },
};

#[derive(Clone, Debug, Default, Deserialize, IntoParams)]
#[serde(rename_all = "camelCase")]
#[into_params(parameter_in = Query)]
pub struct UnenrolledFilter {
    pub group_id: Option<i64>,
    /// Only CSAs and CGAs.
    #[serde(default)]
    pub admins: bool,
}

impl Directory {
    pub async fn factors_of_account(&self, actor: &Actor, id: Uuid) -> Result<Factors> {
        self.account(actor, id).await?;
        factors_of(&mut self.read().await?, id).await
    }

    /// Those who can sign in and have no second factor: whom requiring one would stop.
    pub async fn unenrolled(&self, actor: &Actor, filter: &UnenrolledFilter, paging: &Paging) -> Result<Page<Person>> {
        actor.require_admin()?;
        let mut query = actor
            .restrict_accounts(sql!(accounts::SELECT), "acc_id")
            .then(" AND acc_id NOT IN (SELECT acc_id FROM cba_factor_kinds) AND status IN ")
            .list([Status::Active, Status::Locked])
            .filter("role_type <> ?", filter.admins.then_some(RoleType::User))
            .search("search_text", paging);
        if let Some(group_id) = filter.group_id {
            query = query.push(" AND acc_id IN (SELECT acc_id FROM cba_user_groups WHERE group_id = ?", group_id);
            query = actor.restrict_groups(query, "group_id").then(")");
        }
        query.page(&mut self.read().await?, "username", paging).await
    }

    /// For whoever may reset the password. Also unlocks the account and ends its sessions.
    pub async fn reset_factors(&self, actor: &Actor, id: Uuid) -> Result<()> {
        let mut change = self.change(actor).await?;
        let account = self.account(actor, id).await?;
        require_editable(actor, &account)?;
        if let Some(way) = actor.way.filter(|_| actor.account_id() == Some(id)) {
            self.require_recent_if_enrolled(&mut change.conn, id, way, RECENT_SECONDS).await?;
        }
        // First, since it waits for a sign-in that is under way, whose session must end too.
        clear_failures(&mut change, id).await?;
        sql!("DELETE FROM cba_factors WHERE acc_id = $1", id).run(&mut change.conn).await?;
        recovery::discard(&mut change.conn, id).await?;
        end_all(&mut change, id, None, Ending::FactorsReset).await?;
        change.audit(Entry::on_user("FACTORS_RESET", id, &account.username));
        change.commit().await
    }
}
