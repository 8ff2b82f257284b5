//! Ends an account's sessions, which a new password, type or status must do too.

use uuid::Uuid;

use crate::{Result, changes::Change, live::Topic, store::Sql};

#[derive(Clone, Copy)]
pub(crate) enum Ending {
    Logout,
    Revoked,
    TokenReused,
    PasswordChanged,
    RoleChanged,
    Deactivated,
}

impl Ending {
    fn as_str(self) -> &'static str {
        match self {
            Self::Logout => "logout",
            Self::Revoked => "revoked",
            Self::TokenReused => "token_reused",
            Self::PasswordChanged => "password_changed",
            Self::RoleChanged => "role_changed",
            Self::Deactivated => "deactivated",
        }
    }
}

/// How a session stood before it was ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Found {
    Open,
    /// Ended already, run out, or not this account's.
    NotOpen,
}

pub(crate) async fn end_one(change: &mut Change<'_>, account: Uuid, session: Uuid, why: Ending) -> Result<Found> {
    let ended = ending(change, account, why).push(" AND session_id = ?", session).run(&mut change.conn).await?;
    Ok(if ended == 1 { Found::Open } else { Found::NotOpen })
}

pub(crate) async fn end_all(change: &mut Change<'_>, account: Uuid, keep: Option<Uuid>, why: Ending) -> Result<()> {
    ending(change, account, why).filter("session_id <> ?", keep).run(&mut change.conn).await.map(drop)
}

fn ending(change: &mut Change<'_>, account: Uuid, why: Ending) -> Sql {
    change.touch(Topic::Sessions(account));
    sql!(
        "UPDATE cba_sessions SET ended_at = $2, ended_reason = $3 WHERE acc_id = $1 AND ended_at IS NULL AND expires_at > $2",
        account,
        change.now,
        why.as_str()
    )
}
