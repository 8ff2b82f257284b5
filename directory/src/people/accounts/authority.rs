//! How far an administrator's authority over one account goes.

use uuid::Uuid;

use super::{Account, RoleType, SELECT, Status, describe, reach::as_read_by_steward};
use crate::{Actor, Error, Kind, Result, store::Conn};

/// An account outside a CGA's groups is not found.
pub async fn visible_account(conn: &mut Conn, actor: &Actor, id: Uuid) -> Result<Account> {
    actor.require_admin()?;
    let mut account = actor.restrict_accounts(sql!(SELECT), "acc_id").push(" AND acc_id = ?", id).one(conn).await?;
    describe(conn, actor, std::slice::from_mut(&mut account)).await?;
    Ok(account)
}

/// Reads again, with what the change has written, an account that the actor was found to reach.
pub(super) async fn as_changed(conn: &mut Conn, actor: &Actor, id: Uuid) -> Result<Account> {
    if actor.require_admin().is_ok() {
        visible_account(conn, actor, id).await
    } else {
        as_read_by_steward(conn, id).await
    }
}

/// A CGA manages USER accounts only.
pub fn require_user_account(actor: &Actor, role_type: RoleType) -> Result<()> {
    if actor.is_csa() || role_type == RoleType::User {
        return Ok(());
    }
    Err(Error::new(Kind::Forbidden, "forbidden", text!("csa-only-admins")))
}

/// Whoever sets an account's password or email can sign in as it, and so reach every firm that it does.
/// `account` comes from `Directory::account`, which knows every kind of administrator.
pub fn require_editable(actor: &Actor, account: &Account) -> Result<()> {
    if let Some(way) = actor.way.filter(|_| actor.account_id() == Some(account.id)) {
        way.require_no_provider()?;
    }
    require_user_account(actor, account.role_type)?;
    if account.editable { Ok(()) } else { Err(Error::new(Kind::Forbidden, "shared_account", text!("shared-account"))) }
}

/// For a change that takes the account out of the CSAs who can sign in.
pub async fn require_another_csa(conn: &mut Conn, account: &Account) -> Result<()> {
    let another = sql!(
        "SELECT 1 FROM cba_users WHERE role_type = $1 AND status = $2 AND acc_id <> $3",
        RoleType::Csa,
        Status::Active,
        account.id
    );
    if account.role_type != RoleType::Csa || !account.status.keeps_sessions() || another.exists(conn).await? {
        return Ok(());
    }
    Err(Error::new(Kind::Conflict, "last_csa", text!("last-csa")))
}
