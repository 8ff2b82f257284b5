//! An administrator lets someone back in.

use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::{
    Account, SELECT, Status,
    authority::{as_changed, require_editable},
    normalise,
    passwords::{Lifetime, store_password, temporary_password},
    require_user_account, visible_account,
};
use crate::{
    Actor, Directory, Result,
    changes::{Change, audit::Entry},
};

#[derive(Clone, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct TemporaryPassword {
    /// Shown only here. Its session can do nothing but change it.
    pub temporary_password: String,
}

impl Directory {
    /// A CGA may unlock an account that they share with another customer: it opens nothing to them.
    pub async fn unlock_account(&self, actor: &Actor, id: Uuid) -> Result<Account> {
        let mut change = self.change(actor).await?;
        let account = self.account(actor, id).await?;
        require_user_account(actor, account.role_type)?;
        clear_failures(&mut change, id).await?;
        change.audit(Entry::on_user("USER_UNLOCKED", id, &account.username));
        let account = as_changed(&mut change.conn, actor, id).await?;
        change.commit().await?;
        Ok(account)
    }

    /// Also unlocks the account and ends its sessions.
    pub async fn reset_password(&self, actor: &Actor, id: Uuid) -> Result<TemporaryPassword> {
        require_editable(actor, &self.account(actor, id).await?)?;
        let temporary_password = temporary_password()?;
        let hash = self.0.hasher.hash(&temporary_password).await?;

        let mut change = self.change(actor).await?;
        let account = self.account(actor, id).await?;
        require_editable(actor, &account)?;
        store_password(&mut change, id, &hash, Lifetime::Temporary, None).await?;
        clear_failures(&mut change, id).await?;
        change.audit(Entry::on_user("PASSWORD_RESET", id, &account.username));
        change.commit().await?;
        Ok(TemporaryPassword { temporary_password })
    }

    /// Finds an account by its username or email.
    pub async fn account_named(&self, actor: &Actor, name: &str) -> Result<Account> {
        actor.require_admin()?;
        let conn = &mut self.read().await?;
        let id = sql!(SELECT).push(" AND (username = ? OR email = ?)", normalise(name)).value(conn).await?;
        visible_account(conn, actor, id).await
    }
}

/// Lifts a lock, and leaves any other status as it is.
pub async fn clear_failures(change: &mut Change<'_>, id: Uuid) -> Result<()> {
    let update = sql!(
        "UPDATE cba_users SET failed_attempts = 0, status_since = CASE WHEN status = $2 THEN $4 ELSE status_since END,
                status = CASE WHEN status = $2 THEN $3 ELSE status END WHERE acc_id = $1",
        id,
        Status::Locked,
        Status::Active,
        change.now
    );
    update.run(&mut change.conn).await.map(drop)
}
