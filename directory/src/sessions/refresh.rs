//! Rotates refresh tokens, and ends a session whose spent token comes back.

use serde_json::json;
use uuid::Uuid;

use super::{Authenticated, Ending, FirmChoice, Session, SignedIn, end_one, require_open};
use crate::{
    Actor, Directory, Error, Kind, Origin, Result, Time, accounts, audit::Entry, secrets::sha256, store::Conn, tokens,
};

impl Directory {
    /// Renews the firm that is named, or else the only one. If that firm is lost, the answer has no firm token.
    pub async fn refresh(&self, refresh_token: &str, firm_id: Option<i64>, origin: &Origin) -> Result<SignedIn> {
        let (now, hash) = (self.now(), sha256(refresh_token));
        // Read first, so that a stranger's made-up tokens never queue for the writer.
        let session = self.session_of(&mut self.read().await?, &hash).await?;
        let mut conn = self.write().await?;
        let spend = sql!(
            "UPDATE cba_refresh_tokens SET spent_at = COALESCE(spent_at, $2) WHERE token_hash = $1 RETURNING spent_at",
            hash,
            now
        );
        let first_spent: Time = spend.value(&mut conn).await?;
        if now > first_spent.plus_seconds(self.settings().tokens.reuse_grace_seconds) {
            drop(conn);
            self.end_for_reuse(session, origin).await?;
            return Err(Error::new(Kind::Unauthenticated, "refresh_token_reused", text!("refresh-token-reused")));
        }
        let renewal = self.renew(&mut conn, session, firm_id.map_or(FirmChoice::Only, FirmChoice::Named)).await?;
        conn.commit().await?;
        self.issue(renewal).await
    }

    /// Ends the session of a refresh token, spent or not.
    pub async fn logout_by_refresh_token(&self, refresh_token: &str, origin: &Origin) -> Result<()> {
        let mut conn = self.read().await?;
        let session = self.session_of(&mut conn, &sha256(refresh_token)).await?;
        let who = Authenticated::load(&mut conn, session, None).await?;
        drop(conn);
        self.logout(&who, origin).await
    }

    async fn session_of(&self, conn: &mut Conn, hash: &[u8]) -> Result<Session> {
        let token = sql!("SELECT session_id, expires_at FROM cba_refresh_tokens WHERE token_hash = $1", hash);
        let (session, expires_at): (Uuid, Time) = token.optional(conn).await?.ok_or_else(tokens::invalid)?;
        if expires_at <= self.now() {
            return Err(tokens::expired());
        }
        require_open(conn, session, self.now()).await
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
