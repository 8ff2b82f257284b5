//! Rotates refresh tokens, and ends a session whose spent token comes back.

use std::time::Duration;

use serde_json::json;
use uuid::Uuid;

use super::SignedIn;
use crate::{
    Actor, Directory, Error, Kind, Origin, Result, Time,
    base::secrets::sha256,
    changes::audit::Entry,
    identity::tokens,
    model::session::{Session, ended, require_open},
    people::accounts::{
        self,
        sign_out::{Ending, Found, end_one},
    },
    store::{Conn, Sql},
};

/// A token that was spent later than this from now was spent under a wrong clock, and gets no grace.
const CLOCK_SKEW_SECONDS: u32 = 300;

/// A refresh token, and where it was shown. One from a firm's host is unknown anywhere else, and the other way round.
pub(super) struct Shown {
    hash: Vec<u8>,
    firm_host: Option<i64>,
}

impl Shown {
    pub fn new(refresh_token: &str, firm_host: Option<i64>) -> Self {
        Self { hash: sha256(refresh_token), firm_host }
    }

    fn table(&self) -> &'static str {
        if self.firm_host.is_some() { "cba_host_tokens" } else { "cba_refresh_tokens" }
    }

    fn narrow(&self, query: Sql) -> Sql {
        query.push(" WHERE token_hash = ?", &self.hash).filter("firid = ?", self.firm_host)
    }
}

impl Directory {
    /// Renews the firm that is named, or else the only one that the session has ever selected or that the person has.
    /// If that firm is lost, the answer has no firm token.
    pub async fn refresh(&self, refresh_token: &str, firm_id: Option<i64>, origin: &Origin) -> Result<SignedIn> {
        let (mut conn, session) = self.spend(Duration::MAX, &Shown::new(refresh_token, None), origin).await?;
        // After a switch, there is no telling which firm the tab that asks works in.
        let never_switched = sql!("SELECT 1 FROM cba_sessions WHERE session_id = $1 AND single_firm", session.id);
        let firm_id = match firm_id {
            None if never_switched.exists(&mut conn).await? => session.last_firid,
            named => named,
        };
        let renewal = self.renew(&mut conn, session, firm_id.into()).await?;
        conn.commit().await?;
        self.issue(renewal).await
    }

    /// Spends the token in a transaction that the caller commits, unless the writer is not free within `patience`.
    pub(super) async fn spend(&self, patience: Duration, token: &Shown, origin: &Origin) -> Result<(Conn, Session)> {
        let arrived = self.now();
        // Read first, so that a stranger's made-up tokens never queue for the writer.
        let (session, _) = self.session_of(&mut self.read().await?, token).await?;
        let writer = tokio::time::timeout(patience, self.write()).await;
        let mut conn = writer.map_err(|_| Error::unavailable("busy", text!("busy")))??;
        // Locks the session, so that a switch of firm comes wholly before this or wholly after.
        let lock = sql!(
            "UPDATE cba_sessions SET last_firid = last_firid WHERE session_id = $1 RETURNING last_firid",
            session.id
        );
        let session = Session { last_firid: lock.value(&mut conn).await?, ..session };
        let spend = sql!("UPDATE ").then(token.table()).push(" SET spent_at = COALESCE(spent_at, ?)", self.now());
        let first_spent: Time = token.narrow(spend).then(" RETURNING spent_at").value(&mut conn).await?;
        if self.is_past_grace(first_spent, arrived) {
            drop(conn);
            return self.end_for_reuse(session, origin).await.and(Err(reused()));
        }
        Ok((conn, session))
    }

    /// Judges the token as `spend` does, and leaves it as it is. Also says when it was spent.
    pub(super) async fn judge(&self, token: &Shown, origin: &Origin) -> Result<(Session, Option<Time>)> {
        let (session, spent_at) = self.session_of(&mut self.read().await?, token).await?;
        if spent_at.is_some_and(|spent_at| self.is_past_grace(spent_at, self.now())) {
            return self.end_for_reuse(session, origin).await.and(Err(reused()));
        }
        Ok((session, spent_at))
    }

    fn is_past_grace(&self, spent_at: Time, now: Time) -> bool {
        let is_dated_ahead = spent_at > now.plus_seconds(CLOCK_SKEW_SECONDS);
        is_dated_ahead || now > spent_at.plus_seconds(self.settings().tokens.reuse_grace_seconds)
    }

    /// Ends the session of a refresh token, even one that is spent or expired: the session may outlast it, and the
    /// clock may be wrong. `firm_host` is the firm on whose host it was shown.
    pub async fn logout_by_refresh_token(
        &self,
        refresh_token: &str,
        firm_host: Option<i64>,
        origin: &Origin,
    ) -> Result<()> {
        let token = Shown::new(refresh_token, firm_host);
        let stored = sql!("SELECT session_id, acc_id, ended_at FROM cba_sessions JOIN ").then(token.table());
        let stored = token.narrow(stored.then(" USING (session_id)")).optional(&mut self.read().await?).await?;
        let (session, account, ended_at): (Uuid, Uuid, Option<Time>) = stored.ok_or_else(tokens::invalid)?;
        if ended_at.is_some() {
            return Err(ended());
        }
        let actor = Actor { origin: origin.clone(), ..Actor::system() };
        let mut change = self.change(&actor).await?;
        let found = end_one(&mut change, account, session, Ending::Logout).await?;
        change.commit().await?;
        if found == Found::Open { Ok(()) } else { Err(ended()) }
    }

    /// Also says when the token was spent.
    async fn session_of(&self, conn: &mut Conn, token: &Shown) -> Result<(Session, Option<Time>)> {
        let stored = token.narrow(sql!("SELECT session_id, expires_at, spent_at FROM ").then(token.table()));
        let (session, expires_at, spent_at): (Uuid, Time, _) =
            stored.optional(conn).await?.ok_or_else(tokens::invalid)?;
        if expires_at <= self.now() {
            // Not `token_expired`, which tells a client to refresh.
            return Err(ended());
        }
        Ok((require_open(conn, session, self.now()).await?, spent_at))
    }

    /// Either the thief or the owner holds the newer token, and there is no telling which.
    async fn end_for_reuse(&self, session: Session, origin: &Origin) -> Result<()> {
        let actor = Actor { origin: origin.clone(), ..Actor::system() };
        let mut change = self.change(&actor).await?;
        if end_one(&mut change, session.acc_id, session.id, Ending::TokenReused).await? == Found::Open {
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
