//! Makes a person in one step: the account, its role, and its location and team. All of it, or nothing.

mod placement;

pub(crate) use placement::Employer;
pub use placement::Placement;
use serde::Deserialize;
use utoipa::ToSchema;
use uuid::Uuid;

use crate::{
    Actor, Day, Directory, Error, Result,
    access::grants::Limit,
    people::accounts::{CreatedAccount, Groups, NewAccount},
};

#[derive(Clone, Default, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Newcomer {
    /// With or without the group's prefix.
    pub username: String,
    pub email: String,
    pub first_name: Option<String>,
    pub last_name: Option<String>,
    pub phone: Option<String>,
    /// Without it, a temporary password is made.
    pub password: Option<String>,
    /// Needed only where several groups could take the account.
    pub group_id: Option<i64>,
    /// A role's key.
    pub role: Option<String>,
    /// A location, or any other unit. The role is given for it where the role's level allows; otherwise the person
    /// becomes its member.
    pub unit_id: Option<Uuid>,
    pub team_id: Option<Uuid>,
    /// The role's last day.
    pub expiry_date: Option<Day>,
    pub limit: Option<Limit>,
}

impl Directory {
    pub async fn create_newcomer(&self, actor: &Actor, firm_id: i64, new: Newcomer) -> Result<CreatedAccount> {
        let Newcomer { username, email, first_name, last_name, phone, password, group_id, .. } = new.clone();
        let Newcomer { role, unit_id, team_id, expiry_date, limit, .. } = new;
        let placement = Placement { role, unit_id, team_id, expiry_date, limit };
        let mut account = NewAccount { username, email, first_name, last_name, phone, password, ..Default::default() };

        let (usual, _) = self.groups_for_newcomer(actor, firm_id).await?;
        account.group_ids.extend(group_id.or(usual));
        let (employer, groups) = self.employer_through(actor, firm_id, &account).await?;
        {
            let conn = &mut self.read().await?;
            self.check_account(conn, actor, &groups, &account).await?;
            employer.check(conn, &placement, self.now()).await?;
        }
        let credential = self.first_credential(&account).await?;

        let mut change = self.change(actor).await?;
        let (employer, groups) = self.employer_through(actor, firm_id, &account).await?;
        let created = self.insert_account(&mut change, &groups, &account, credential).await?;
        self.place(&mut change, &employer, created.account.id, &placement).await?;
        change.commit().await.map(|()| created)
    }

    /// Refuses an account whose group is not one of those offered for this firm.
    async fn employer_through(&self, actor: &Actor, firm_id: i64, account: &NewAccount) -> Result<(Employer, Groups)> {
        let (_, offered) = self.groups_for_newcomer(actor, firm_id).await?;
        if !offered.iter().any(|group| account.group_ids == [group.id]) {
            return Err(Error::invalid("groupId", text!("choose-group")));
        }
        Ok((self.employer(actor, firm_id).await?, Groups::of(actor, offered)))
    }
}
