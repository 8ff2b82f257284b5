//! Which accounts are in a group.

use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::{
    Whom, editable_group,
    leavers::{self, Columns},
    removed::removed_by,
    sync_all_group, visible_group,
};
use crate::{
    Actor, Directory, Error, Kind, Page, Paging, Result, Time,
    base::fields::{Faults, check_batch, distinct},
    changes::{Change, audit::Entry},
    live::Topic,
    people::accounts::{self, Account, Person, require_user_account, visible_account},
    store::{Conn, Sql},
};

/// In one step. Each costs a query under the change lock.
const MAX_MEMBERSHIPS: usize = 5000;

/// An account in a group or a unit, with who put it there and when.
#[derive(Clone, Debug, Serialize, ToSchema, sqlx::FromRow)]
#[serde(rename_all = "camelCase")]
pub struct Member {
    #[serde(flatten)]
    #[sqlx(flatten)]
    pub person: Person,
    pub assigned_at: Time,
    pub assigned_by: String,
    /// Stays right after a rename. `null` for the gateway itself, and where the account is hidden or not known.
    pub assigned_by_id: Option<Uuid>,
}

impl Member {
    pub(crate) async fn page(conn: &mut Conn, actor: &Actor, query: Sql, paging: &Paging) -> Result<Page<Self>> {
        let mut page: Page<Self> = query.search("u.search_text", paging).page(conn, "username, acc_id", paging).await?;
        let authors =
            page.items.iter_mut().map(|member| (&mut member.assigned_by, &mut member.assigned_by_id)).collect();
        actor.conceal_authors(conn, authors).await.map(|()| page)
    }
}

impl Directory {
    pub async fn group_members(&self, actor: &Actor, group_id: i64, paging: &Paging) -> Result<Page<Member>> {
        let conn = &mut self.read().await?;
        visible_group(conn, actor, group_id).await?;
        let query = sql!(
            "SELECT u.acc_id AS acc_id, u.username, u.email, u.first_name, u.last_name, u.role_type, u.status,
                    l.assigned_at, l.assigned_by, l.assigned_by_id
             FROM cba_user_groups l JOIN cba_users u ON u.acc_id = l.acc_id WHERE l.group_id = $1",
            group_id
        );
        Member::page(conn, actor, actor.restrict_accounts(query, "u.acc_id"), paging).await
    }

    /// All or nothing. Returns how many were not in the group before.
    pub async fn add_group_members(&self, actor: &Actor, group_id: i64, ids: &[Uuid]) -> Result<usize> {
        check_batch("userIds", ids)?;
        let mut change = self.change(actor).await?;
        editable_group(&mut change, group_id).await?;
        let added = join_all(&mut change, &[group_id], ids).await?;
        change.commit().await.map(|()| added)
    }

    /// Puts each account in each group, all or nothing. Returns how many of those memberships are new.
    pub async fn add_memberships(&self, actor: &Actor, group_ids: &[i64], ids: &[Uuid]) -> Result<usize> {
        actor.require_admin()?;
        check_batch("groupIds", group_ids)?;
        check_batch("userIds", ids)?;
        if group_ids.len() * ids.len() > MAX_MEMBERSHIPS {
            return Err(Error::invalid("groupIds", text!("too-many-memberships", max = MAX_MEMBERSHIPS)));
        }
        let mut change = self.change(actor).await?;
        for id in group_ids {
            require_joinable(&mut change, *id).await?;
        }
        let added = join_all(&mut change, group_ids, ids).await?;
        change.commit().await.map(|()| added)
    }

    pub async fn remove_group_member(&self, actor: &Actor, group_id: i64, id: Uuid) -> Result<()> {
        let mut change = self.change(actor).await?;
        editable_group(&mut change, group_id).await?;
        let account = visible_account(&mut change.conn, actor, id).await?;
        require_user_account(actor, account.role_type)?;
        if !account.group_ids.contains(&group_id) {
            return Err(Error::not_found());
        }
        leave(&mut change, group_id, &account).await?;
        sync_all_group(&mut change, Whom::Accounts(&[id])).await?;
        change.commit().await
    }
}

/// Those of the accounts whose groups reach the firm and whom the actor may know of, each with its mapping there.
/// It starts from the accounts, so it costs the same in a firm of any size.
pub fn people_among(actor: &Actor, firm_id: i64, ids: &[Uuid]) -> Sql {
    let query = sql!(
        "SELECT u.acc_id, u.username, u.email, u.first_name, u.last_name, u.role_type, u.status, m.korid, m.profile_id
         FROM cba_users u LEFT JOIN cba_mappings m ON m.acc_id = u.acc_id AND m.firid = $1 WHERE u.acc_id IN ",
        firm_id
    );
    let query = leavers::reaches(query.list(ids).then(" AND "), Columns { account: "u.acc_id", firm: "$1" });
    leavers::in_own_groups(query.then(" AND "), actor, "u.acc_id")
}

/// Makes `wanted` the account's groups, as far as the actor can see them.
pub async fn replace_groups(change: &mut Change<'_>, account: &mut Account, wanted: &[i64]) -> Result<()> {
    let mut wanted = distinct(wanted);
    wanted.sort_unstable();
    if wanted != account.group_ids {
        require_user_account(change.actor, account.role_type)?;
    }
    for id in wanted.iter().filter(|id| !account.group_ids.contains(id)) {
        require_joinable(change, *id).await?;
        join(change, *id, account.id, &account.username).await?;
    }
    for id in account.group_ids.iter().filter(|id| !wanted.contains(id)) {
        leave(change, *id, account).await?;
    }
    account.group_ids = wanted;
    sync_all_group(change, Whom::Accounts(&[account.id])).await
}

/// For a group that a body names in `groupIds`.
async fn require_joinable(change: &mut Change<'_>, id: i64) -> Result<()> {
    editable_group(change, id).await.map(drop).map_err(|error| match error.kind {
        Kind::NotFound => Error::invalid("groupIds", text!("unknown-group", id = id)),
        Kind::Conflict => Error::invalid("groupIds", error.detail),
        _ => error,
    })
}

async fn join_all(change: &mut Change<'_>, group_ids: &[i64], ids: &[Uuid]) -> Result<usize> {
    let (mut faults, mut added) = (Faults::default(), 0);
    for id in ids {
        let Some(person) = addable(&mut change.conn, change.actor, *id).await? else {
            faults.add("userIds", text!("unknown-user", id = id));
            continue;
        };
        require_user_account(change.actor, person.role_type)?;
        for group_id in group_ids {
            added += usize::from(join(change, *group_id, *id, &person.username).await?);
        }
    }
    faults.finish()?;
    sync_all_group(change, Whom::Accounts(ids)).await.map(|()| added)
}

/// Someone in the actor's groups, or whom they may put back.
async fn addable(conn: &mut Conn, actor: &Actor, id: Uuid) -> Result<Option<Person>> {
    let person = sql!(accounts::SELECT).push(" AND acc_id = ? AND ", id);
    match leavers::in_own_groups(person, actor, "u.acc_id").optional(conn).await? {
        None => removed_by(actor, Some(id)).optional(conn).await,
        known => Ok(known),
    }
}

async fn join(change: &mut Change<'_>, group_id: i64, id: Uuid, username: &str) -> Result<bool> {
    let insert = sql!(
        "INSERT INTO cba_user_groups (acc_id, group_id, assigned_at, assigned_by, assigned_by_id)
         VALUES ($1, $2, $3, $4, $5) ON CONFLICT DO NOTHING",
        id,
        group_id,
        change.now,
        change.actor.name,
        change.actor.account_id()
    );
    let joined = insert.run(&mut change.conn).await? == 1;
    if joined {
        change.touch(Topic::Subject(id));
        change.audit(Entry::on_user("GROUP_USER_ADDED", id, username).group(group_id));
    }
    Ok(joined)
}

async fn leave(change: &mut Change<'_>, group_id: i64, account: &Account) -> Result<()> {
    change.touch(Topic::Subject(account.id));
    change.audit(Entry::on_user("GROUP_USER_REMOVED", account.id, &account.username).group(group_id));
    let delete = sql!("DELETE FROM cba_user_groups WHERE acc_id = $1 AND group_id = $2", account.id, group_id);
    delete.run(&mut change.conn).await.map(drop)
}
