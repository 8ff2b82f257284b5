//! Ends a provider's sessions: when it says so over the back channel, and when it is changed.

use uuid::Uuid;

use super::{
    claims::{Claims, LEEWAY_SECONDS},
    untrusted,
};
use crate::{
    Actor, Directory, Error, Kind, Origin, Result, Time,
    base::secrets::sha256_hex,
    changes::Change,
    identity::slips::Stub,
    people::accounts::sign_out::{Ending, end_one},
    store::Sql,
};

const EVENT: &str = "http://schemas.openid.net/event/backchannel-logout";
const TOKEN_SECONDS: i64 = 600;

impl Directory {
    /// OpenID Connect Back-Channel Logout 1.0. A token that came before changes nothing, so it ends no later session.
    pub async fn back_channel_logout(&self, provider: Uuid, token: &str, origin: &Origin) -> Result<()> {
        self.take_logout(provider, token, origin).await.map_err(|error| match error.kind {
            Kind::Forbidden => Error::new(Kind::Malformed, "invalid_logout_token", error.detail),
            _ => error,
        })
    }

    async fn take_logout(&self, id: Uuid, token: &str, origin: &Origin) -> Result<()> {
        let provider = self.stored_provider(&mut self.read().await?, id).await?;
        let (remote, now) = (self.remote_of(&provider)?, self.now());
        let verify = async {
            let discovery = remote.discovery(now).await?;
            remote.signed_claims(&discovery, token, now).await
        };
        let claims = Claims(remote.within_limits(verify).await?);
        claims.check_envelope(&provider, now)?;
        let issued = claims.seconds("iat").filter(|issued| *issued > now.seconds() - TOKEN_SECONDS);
        let issued = issued.ok_or_else(|| untrusted(text!("provider-wrong-time")))?;
        let is_logout = claims.0.get("events").and_then(|events| events.get(EVENT)).is_some();
        let (subject, session) = (claims.id("sub"), claims.id("sid"));
        if !is_logout || claims.0.get("nonce").is_some() || subject.or(session).is_none() {
            return Err(untrusted(text!("provider-token-unreadable")));
        }

        let actor = Actor { origin: origin.clone(), ..Actor::system() };
        let mut change = self.change(&actor).await?;
        let expires_at = Time(0).plus_seconds(issued + TOKEN_SECONDS + LEEWAY_SECONDS);
        let stub = Stub { id: format!("logout {id} {}", sha256_hex(claims.0.to_string())), expires_at };
        let named = |all: Sql| match session {
            // A session whose ID token had no `sid` can be found only by its subject.
            Some(sid) => all
                .push(" AND (provider_sid = ?", sid)
                .push(" OR provider_sid IS NULL AND provider_subject = ?)", subject),
            None => all.push(" AND provider_subject = ?", subject),
        };
        if stub.spend(&mut change.conn).await? {
            end_sessions(&mut change, id, named, Ending::Logout).await?;
        }
        change.commit().await
    }
}

pub(super) async fn end_sessions(
    change: &mut Change<'_>,
    provider: Uuid,
    narrow: impl FnOnce(Sql) -> Sql,
    why: Ending,
) -> Result<()> {
    let open =
        sql!("SELECT acc_id, session_id FROM cba_sessions WHERE provider_id = $1 AND ended_at IS NULL", provider);
    for (account, session) in narrow(open).all::<(Uuid, Uuid)>(&mut change.conn).await? {
        end_one(change, account, session, why).await?;
    }
    Ok(())
}
