//! A session, and whether it is still open.

use uuid::Uuid;

use super::way::Way;
use crate::{
    Error, Kind, Result, Time,
    store::{Conn, Sql},
};

#[derive(Clone, Copy, sqlx::FromRow)]
pub(crate) struct Session {
    #[sqlx(rename = "session_id")]
    pub id: Uuid,
    pub acc_id: Uuid,
    pub last_firid: Option<i64>,
    pub created_at: Time,
    pub expires_at: Time,
    #[sqlx(flatten)]
    pub way: Way,
}

/// The session's row, if it is open.
pub(crate) fn select_open(id: Uuid, now: Time) -> Sql {
    sql!(
        "SELECT session_id, acc_id, last_firid, created_at, expires_at, methods, second_factor_at, provider_id
         FROM cba_sessions WHERE session_id = $1 AND ended_at IS NULL AND expires_at > $2",
        id,
        now
    )
}

pub(crate) async fn require_open(conn: &mut Conn, id: Uuid, now: Time) -> Result<Session> {
    select_open(id, now).optional(conn).await?.ok_or_else(ended)
}

pub(crate) fn ended() -> Error {
    Error::new(Kind::Unauthenticated, "session_ended", text!("session-ended"))
}
