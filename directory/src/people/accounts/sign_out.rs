//! Ends an account's sessions, which a new password, type or status must do too.

use uuid::Uuid;

use crate::{Result, Time, changes::Change, live::Topic, store::Sql};

#[derive(Clone, Copy)]
pub(crate) enum Ending {
    Logout,
    Revoked,
    TokenReused,
    PasswordChanged,
    FactorsReset,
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
            Self::FactorsReset => "factors_reset",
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
    let ended = ending(change, account, why).push(" AND session_id = ?", session).then(" RETURNING expires_at");
    let expiry = ended.values::<Time>(&mut change.conn).await?.pop();
    Ok(if expiry.is_some_and(|expiry| expiry > change.now) { Found::Open } else { Found::NotOpen })
}

pub(crate) async fn end_all(change: &mut Change<'_>, account: Uuid, keep: Option<Uuid>, why: Ending) -> Result<()> {
    ending(change, account, why).filter("session_id <> ?", keep).run(&mut change.conn).await.map(drop)
}

/// Also marks the sessions that seem to have run out: if the clock is ahead, they would come back with it.
fn ending(change: &mut Change<'_>, account: Uuid, why: Ending) -> Sql {
    change.touch(Topic::Sessions(account));
    sql!(
        "UPDATE cba_sessions SET ended_at = CASE WHEN expires_at > $2 THEN $2 ELSE expires_at END,
                ended_reason = CASE WHEN expires_at > $2 THEN $3 ELSE 'expired' END
         WHERE acc_id = $1 AND ended_at IS NULL",
        account,
        change.now,
        why.as_str()
    )
}
