//! Carries a session from the sign-in host to a firm's own, by a code that is worth nothing to anyone who sees it.
//!
//! The firm's host leaves a secret in the browser, and sends its digest along as the challenge. The code then works
//! once, briefly, for that firm, and only together with that secret.

use uuid::Uuid;

use super::{Authenticated, CookieTokens};
use crate::{
    Directory, Result,
    base::secrets::{random_token, sha256, sha256_hex},
    identity::tokens,
    model::session::require_open,
};

const CODE_SECONDS: u32 = 60;
const CHALLENGE_CHARS: usize = 64;

pub struct HandedOver {
    pub person: Uuid,
    pub tokens: CookieTokens,
}

impl Directory {
    /// Where the person reaches one of their firms; `None` on the shared origin.
    pub async fn own_firm_url(&self, who: &Authenticated, firm_id: i64) -> Result<Option<String>> {
        Ok(self.require_entry(who, firm_id).await?.firm.record.url.clone())
    }

    /// Gives the code. `challenge` is the SHA-256 of the browser's secret, in hex.
    pub async fn begin_hand_over(&self, who: &Authenticated, firm_id: i64, challenge: &str) -> Result<String> {
        self.own_firm_url(who, firm_id).await?;
        let (code, now) = (random_token()?, self.now());
        let mut conn = self.write().await?;
        let unused = sql!("DELETE FROM cba_hand_overs WHERE session_id = $1 AND expires_at <= $2", who.session_id, now);
        unused.run(&mut conn).await?;
        let insert = sql!(
            "INSERT INTO cba_hand_overs (code_hash, session_id, firid, challenge, expires_at)
             VALUES ($1, $2, $3, $4, $5)",
            sha256(&code),
            who.session_id,
            firm_id,
            challenge.chars().take(CHALLENGE_CHARS).collect::<String>(),
            now.plus_seconds(CODE_SECONDS)
        );
        insert.run(&mut conn).await?;
        conn.commit().await.map(|()| code)
    }

    /// A code that is spent, late, for another firm or from another browser is `invalid_token`.
    pub async fn complete_hand_over(&self, code: &str, firm_id: i64, secret: &str) -> Result<HandedOver> {
        let (hash, now) = (sha256(code), self.now());
        let usable = sql!(
            "SELECT session_id FROM cba_hand_overs
             WHERE code_hash = $1 AND firid = $2 AND challenge = $3 AND expires_at > $4",
            hash,
            firm_id,
            sha256_hex(secret),
            now
        );
        // Read first, so that a stranger's made-up codes never queue for the writer.
        let session_id: Uuid = usable.values(&mut self.read().await?).await?.pop().ok_or_else(tokens::invalid)?;
        let mut conn = self.write().await?;
        if sql!("DELETE FROM cba_hand_overs WHERE code_hash = $1", hash).run(&mut conn).await? == 0 {
            return Err(tokens::invalid());
        }
        let session = require_open(&mut conn, session_id, now).await?;
        let (who, tokens) = self.issue_on_firm_host(conn, session, firm_id).await?;
        Ok(HandedOver { person: who.person.id, tokens })
    }
}
