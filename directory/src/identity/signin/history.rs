//! The record of every attempt to sign in that was heard.

use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use uuid::Uuid;

use super::throttle::network;
use crate::{Actor, Directory, Origin, Page, Paging, Result, Time, store::Conn};

const LATELY_DAYS: u32 = 30;

#[derive(Clone, Debug, Serialize, ToSchema, sqlx::FromRow)]
#[serde(rename_all = "camelCase")]
pub struct LoginRecord {
    pub id: i64,
    pub at: Time,
    pub user_id: Option<Uuid>,
    /// `null` for a name that no account has: what was typed may have been a password.
    pub username: Option<String>,
    /// `success`, or the code of the refusal.
    pub result: String,
    pub address: Option<String>,
    pub user_agent: Option<String>,
    pub session_id: Option<Uuid>,
    /// When the session ended or ran out.
    pub ended_at: Option<Time>,
    pub ended_reason: Option<String>,
}

#[derive(Clone, Debug, Default, Deserialize, IntoParams)]
#[serde(rename_all = "camelCase")]
#[into_params(parameter_in = Query)]
pub struct LoginFilter {
    pub user_id: Option<Uuid>,
    pub result: Option<String>,
    pub address: Option<String>,
    pub from: Option<Time>,
    /// Excluded.
    pub to: Option<Time>,
}

impl Directory {
    /// Newest first.
    pub async fn logins(&self, actor: &Actor, filter: &LoginFilter, paging: &Paging) -> Result<Page<LoginRecord>> {
        actor.require_admin()?;
        let query = sql!(
            "SELECT l.id, l.at, l.acc_id AS user_id, u.username, l.result, l.address, l.user_agent, l.session_id,
                    COALESCE(s.ended_at, CASE WHEN s.expires_at <= $1 THEN s.expires_at END) AS ended_at,
                    COALESCE(s.ended_reason, CASE WHEN s.expires_at <= $1 THEN 'expired' END) AS ended_reason
             FROM cba_logins l LEFT JOIN cba_users u ON u.acc_id = l.acc_id
             LEFT JOIN cba_sessions s ON s.session_id = l.session_id WHERE TRUE",
            self.now()
        );
        let query = actor
            .restrict_accounts(query, "l.acc_id")
            .filter("l.acc_id = ?", filter.user_id)
            .filter("l.result = ?", filter.result.as_ref())
            .filter("l.address = ?", filter.address.as_ref())
            .filter("l.at >= ?", filter.from)
            .filter("l.at < ?", filter.to)
            .search("u.search_text", paging);
        query.page(&mut self.read().await?, "l.id DESC", paging).await
    }

    /// A whole office shares one address, so its own people are heard even while the address is limited.
    pub(super) async fn signed_in_lately(&self, account: Option<Uuid>, origin: &Origin) -> Result<bool> {
        let successes = sql!(
            "SELECT DISTINCT address FROM cba_logins WHERE acc_id = $1 AND result = 'success' AND at > $2 AND address IS NOT NULL",
            account,
            self.now().minus_days(LATELY_DAYS)
        );
        let addresses: Vec<String> = successes.values(&mut self.read().await?).await?;
        let mut networks = addresses.iter().filter_map(|address| address.parse().ok()).map(network);
        Ok(networks.any(|known| Some(known) == origin.address.map(network)))
    }
}

pub async fn record(
    conn: &mut Conn,
    at: Time,
    account: Option<Uuid>,
    session: Option<Uuid>,
    result: &str,
    origin: &Origin,
) -> Result<()> {
    let insert = sql!(
        "INSERT INTO cba_logins (at, acc_id, session_id, result, address, user_agent) VALUES ($1, $2, $3, $4, $5, $6)",
        at,
        account,
        session,
        result,
        origin.address_text(),
        origin.user_agent_text()
    );
    insert.run(conn).await.map(drop)
}
