//! Accounts: who they are, and who may see and change them.

mod authority;
mod create;
mod hasher;
mod names;
mod passwords;
mod prefixes;
mod reach;
mod reset;
pub(crate) mod sign_out;
mod stewards;
mod update;

use std::collections::HashMap;

pub(crate) use authority::{require_editable, require_user_account, visible_account};
pub use create::{CreatedAccount, NewAccount};
pub(crate) use create::{Draft, Lookup};
pub use hasher::Hasher;
use names::StoredEmail;
pub(crate) use names::normalise;
pub use names::username;
pub(crate) use passwords::{Lifetime, check_password, composed, store_password};
pub use prefixes::check_group_prefix;
pub use reset::TemporaryPassword;
pub(crate) use reset::clear_failures;
use serde::{Deserialize, Serialize};
pub(crate) use stewards::Groups;
pub use update::AccountPatch;
use utoipa::{IntoParams, ToSchema};
use uuid::Uuid;

pub use crate::model::account::{RoleType, Status};
use crate::{
    Actor, Directory, Error, Page, Paging, Result, Time, model::reach::Own, people::groups::ALL_GROUP, store::Conn,
};

#[derive(Clone, Debug, Serialize, ToSchema, sqlx::FromRow)]
#[serde(rename_all = "camelCase")]
pub struct Account {
    #[sqlx(rename = "acc_id")]
    pub id: Uuid,
    pub username: String,
    /// A dot in the username is then the name's own.
    #[serde(skip)]
    unprefixed: bool,
    /// Empty for a carried-over account that has none.
    #[sqlx(try_from = "StoredEmail")]
    pub email: String,
    pub first_name: Option<String>,
    pub last_name: Option<String>,
    pub phone: Option<String>,
    pub role_type: RoleType,
    pub status: Status,
    pub status_since: Time,
    pub failed_attempts: i64,
    pub must_change_password: bool,
    pub last_login_at: Option<Time>,
    /// The last administrator who knew a password of this account. They could have chosen every later one.
    pub password_set_by: String,
    /// When that administrator gave it.
    pub password_issued_at: Time,
    /// Whether the password has since been replaced from within the account.
    pub password_changed_by_holder: bool,
    /// When the present password was set.
    pub password_set_at: Time,
    pub email_set_by: String,
    pub email_set_at: Time,
    pub created_at: Time,
    pub created_by: String,
    /// Stays right after a rename. `null` for the gateway itself, and where the account is hidden or not known.
    pub created_by_id: Option<Uuid>,
    /// Without ALL, and for a CGA only their own.
    #[sqlx(skip)]
    pub group_ids: Vec<i64>,
    /// Whether the reader may change this account's name, address, password and status.
    #[sqlx(skip)]
    pub editable: bool,
}

/// An account as its holder and their colleagues see it.
#[derive(Clone, Debug, Serialize, ToSchema, sqlx::FromRow)]
#[serde(rename_all = "camelCase")]
pub struct Person {
    #[sqlx(rename = "acc_id")]
    pub id: Uuid,
    pub username: String,
    /// Empty for a carried-over account that has none.
    #[sqlx(try_from = "StoredEmail")]
    pub email: String,
    pub first_name: Option<String>,
    pub last_name: Option<String>,
    pub role_type: RoleType,
    pub status: Status,
}

#[derive(Clone, Debug, Default, Deserialize, IntoParams)]
#[serde(rename_all = "camelCase")]
#[into_params(parameter_in = Query)]
pub struct AccountFilter {
    pub status: Option<Status>,
    pub role_type: Option<RoleType>,
    pub group_id: Option<i64>,
    /// Accounts whose groups reach this firm.
    pub firm_id: Option<i64>,
    /// The whole name.
    pub username: Option<String>,
}

pub(crate) const SELECT: &str = "SELECT acc_id, username, email, first_name, last_name, phone, role_type, status,
    status_since, failed_attempts, must_change_password, last_login_at, password_set_by, password_set_at,
    COALESCE(password_issued_at, password_set_at) AS password_issued_at,
    password_issued_at IS NOT NULL AS password_changed_by_holder,
    unprefixed, email_set_by, email_set_at, created_at, created_by, created_by_id FROM cba_users u WHERE TRUE";

impl Directory {
    pub async fn accounts(&self, actor: &Actor, filter: &AccountFilter, paging: &Paging) -> Result<Page<Account>> {
        actor.require_admin()?;
        let mut query = actor
            .restrict_accounts(sql!(SELECT), "acc_id")
            .filter("status = ?", filter.status)
            .filter("role_type = ?", filter.role_type)
            .filter("username = ?", filter.username.as_deref().map(normalise))
            .search("search_text", paging);
        // Restricted, or a CGA could learn which other customers a shared account works for.
        if let Some(group_id) = filter.group_id {
            query = query.push(" AND acc_id IN (SELECT acc_id FROM cba_user_groups WHERE group_id = ?", group_id);
            query = actor.restrict_groups(query, "group_id").then(")");
        }
        if let Some(firm_id) = filter.firm_id {
            query = query.push(" AND acc_id IN (SELECT acc_id FROM cba_reach WHERE firid = ?", firm_id);
            query = actor.restrict_firms(query, "firid").then(")");
        }
        let conn = &mut self.read().await?;
        let mut page = query.page(conn, "username", paging).await?;
        describe(conn, actor, &mut page.items).await?;
        Ok(page)
    }

    /// A firm's own administrator finds only the accounts that they may change.
    pub async fn account(&self, actor: &Actor, id: Uuid) -> Result<Account> {
        if actor.require_admin().is_err() {
            return self.account_within_reach(actor, id).await;
        }
        visible_account(&mut self.read().await?, actor, id).await
    }
}

pub(crate) async fn person(conn: &mut Conn, id: Uuid) -> Result<Person> {
    sql!(SELECT).push(" AND acc_id = ?", id).optional(conn).await?.ok_or_else(Error::not_found)
}

/// Fills in the fields that depend on who reads.
async fn describe(conn: &mut Conn, actor: &Actor, accounts: &mut [Account]) -> Result<()> {
    let links = actor.own(sql!("SELECT acc_id, group_id, group_id IN "), Own::Groups);
    let links = links.push(" FROM cba_user_groups WHERE group_id <> ? AND acc_id IN ", ALL_GROUP);
    let links = links.list(accounts.iter().map(|account| account.id)).then(" ORDER BY group_id");
    let mut groups = HashMap::<_, Vec<_>>::new();
    for (id, group_id, readers_own) in links.all::<(Uuid, i64, bool)>(conn).await? {
        groups.entry(id).or_default().push((group_id, readers_own || actor.is_csa()));
    }
    let names = accounts.iter_mut().flat_map(|a| [&mut a.password_set_by, &mut a.email_set_by]);
    actor.conceal(conn, names.collect()).await?;
    actor
        .conceal_authors(conn, accounts.iter_mut().map(|a| (&mut a.created_by, &mut a.created_by_id)).collect())
        .await?;
    for account in accounts {
        let groups = groups.remove(&account.id).unwrap_or_default();
        account.group_ids = groups.iter().filter(|(_, own)| *own).map(|(id, _)| *id).collect();
        let wholly_theirs = account.role_type == RoleType::User && account.group_ids.len() == groups.len();
        account.editable = actor.is_csa() || wholly_theirs;
    }
    Ok(())
}
