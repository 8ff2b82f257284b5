//! Rotates refresh tokens, and ends a session whose spent token comes back.

use std::time::Duration;

use serde_json::json;
use uuid::Uuid;

use super::{Authenticated, Ending, Session, SignedIn, end_one, issue::choose_firm, require_open};
use crate::{
    Actor, Directory, Error, Kind, Origin, Result, Time, accounts, audit::Entry, secrets::sha256, store::Conn, tokens,
};

/// The access tokens that a refresh would give.
pub struct RefreshPreview {
    pub cluster_token: String,
    /// Absent when the person must choose a firm.
    pub firm_token: Option<String>,
    /// The refresh token was spent a moment ago, and is still within its grace.
    pub is_spent: bool,
}

impl Directory {
    /// Renews the firm that is named, or else the only one. If that firm is lost, the answer has no firm token.
    pub async fn refresh(&self, refresh_token: &str, firm_id: Option<i64>, origin: &Origin) -> Result<SignedIn> {
        self.refresh_within(Duration::MAX, refresh_token, firm_id, origin).await
    }

    /// Leaves the token unspent if the database's writer is not free within `patience`.
    pub async fn refresh_within(
        &self,
        patience: Duration,
        refresh_token: &str,
        firm_id: Option<i64>,
        origin: &Origin,
    ) -> Result<SignedIn> {
        let (arrived, hash) = (self.now(), sha256(refresh_token));
        // Read first, so that a stranger's made-up tokens never queue for the writer.
        let (session, _) = self.session_of(&mut self.read().await?, &hash).await?;
        let writer = tokio::time::timeout(patience, self.write()).await;
        let mut conn = writer.map_err(|_| Error::unavailable("busy", text!("busy")))??;
        let spend = sql!(
            "UPDATE cba_refresh_tokens SET spent_at = COALESCE(spent_at, $2) WHERE token_hash = $1 RETURNING spent_at",
            hash,
            self.now()
        );
        let first_spent: Time = spend.value(&mut conn).await?;
        if arrived > self.grace_end(first_spent) {
            drop(conn);
            return self.end_for_reuse(session, origin).await.and(Err(reused()));
        }
        let renewal = self.renew(&mut conn, session, firm_id.into()).await?;
        conn.commit().await?;
        self.issue(renewal).await
    }

    /// Judges the refresh token as `refresh` does, and leaves it unspent.
    pub async fn preview_refresh(
        &self,
        refresh_token: &str,
        firm_id: Option<i64>,
        origin: &Origin,
    ) -> Result<RefreshPreview> {
        let (session, spent_at) = self.session_of(&mut self.read().await?, &sha256(refresh_token)).await?;
        if spent_at.is_some_and(|spent_at| self.now() > self.grace_end(spent_at)) {
            return self.end_for_reuse(session, origin).await.and(Err(reused()));
        }
        let (who, firms) = choose_firm(&mut self.read().await?, session, firm_id.into()).await?;
        let (cluster_token, _, access) = self.access_tokens(&who, &firms).await?;
        let firm_token = access.map(|access| access.firm_token);
        Ok(RefreshPreview { cluster_token, firm_token, is_spent: spent_at.is_some() })
    }

    fn grace_end(&self, spent_at: Time) -> Time {
        spent_at.plus_seconds(self.settings().tokens.reuse_grace_seconds)
    }

    /// Ends the session of a refresh token, spent or not.
    pub async fn logout_by_refresh_token(&self, refresh_token: &str, origin: &Origin) -> Result<()> {
        let mut conn = self.read().await?;
        let (session, _) = self.session_of(&mut conn, &sha256(refresh_token)).await?;
        let who = Authenticated::load(&mut conn, session, None).await?;
        drop(conn);
        self.logout(&who, origin).await
    }

    /// Also says when the token was spent.
    async fn session_of(&self, conn: &mut Conn, hash: &[u8]) -> Result<(Session, Option<Time>)> {
        let token = sql!("SELECT session_id, expires_at, spent_at FROM cba_refresh_tokens WHERE token_hash = $1", hash);
        let (session, expires_at, spent_at): (Uuid, Time, _) =
            token.optional(conn).await?.ok_or_else(tokens::invalid)?;
        if expires_at <= self.now() {
            return Err(tokens::expired());
        }
        Ok((require_open(conn, session, self.now()).await?, spent_at))
    }

    /// Either the thief or the owner holds the newer token, and there is no telling which.
    async fn end_for_reuse(&self, session: Session, origin: &Origin) -> Result<()> {
        let actor = Actor { origin: origin.clone(), ..Actor::system() };
        let mut change = self.change(&actor).await?;
        if end_one(&mut change, session.acc_id, session.id, Ending::TokenReused).await? {
            let owner = accounts::person(&mut change.conn, session.acc_id).await?;
            let entry = Entry::on_user("REFRESH_TOKEN_REUSED", owner.id, &owner.username);
            change.audit(entry.after(json!({"sessionId": session.id})));
        }
        change.commit().await
    }
}

fn reused() -> Error {
    Error::new(Kind::Unauthenticated, "refresh_token_reused", text!("refresh-token-reused"))
}
