//! From a token to whoever holds it.

use std::sync::Arc;

use uuid::Uuid;

use super::Authenticated;
use crate::{
    Actor, Directory, Origin, Result, Time,
    identity::{
        service_keys,
        tokens::{self, TokenKind},
    },
    live::Principal,
    model::actor::Identity,
};

/// What a firm token or a service key proves for as long as it lasts. Whether it still counts is a matter of
/// live state, which `Directory::admit` checks.
#[derive(Clone, Copy, Debug)]
pub struct Bearer {
    pub subject_id: Uuid,
    pub firm_id: i64,
    /// `None` for a service key.
    pub session_id: Option<Uuid>,
    pub expires_at: Option<Time>,
}

impl Bearer {
    pub fn require_unexpired(&self, now: Time) -> Result<()> {
        if self.expires_at.is_some_and(|expiry| expiry <= now) { Err(tokens::expired()) } else { Ok(()) }
    }
}

impl Directory {
    /// Accepts a token of one of `kinds`, and checks its session in the database.
    pub async fn authenticate(&self, token: &str, kinds: &[TokenKind]) -> Result<Authenticated> {
        let claims = self.verify_access_token(token, kinds).await?;
        self.holder_of_open(&mut self.read().await?, claims.sid, claims.firm_id).await
    }

    /// For the admin API: a cluster token or a service key.
    pub async fn authenticate_actor(&self, credential: &str, origin: &Origin) -> Result<Actor> {
        if !service_keys::is_service_key(credential) {
            return self.authenticate(credential, &[TokenKind::Cluster]).await?.actor(origin);
        }
        let bearer = self.verify_bearer(credential).await?;
        let name = self.admit(&bearer).await?.subject.username.clone();
        let identity = Identity::ServiceKey { id: bearer.subject_id, firm_id: bearer.firm_id };
        Ok(Actor::new(identity, &format!("key:{name}"), origin))
    }

    /// For the proxy: a firm token or a service key.
    pub async fn verify_bearer(&self, credential: &str) -> Result<Bearer> {
        if service_keys::is_service_key(credential) {
            let bearer = service_keys::bearer_of(&mut self.read().await?, credential).await?;
            return bearer.require_unexpired(self.now()).map(|()| bearer);
        }
        let claims = self.verify_access_token(credential, &[TokenKind::Firm]).await?;
        Ok(Bearer {
            subject_id: claims.sub,
            firm_id: claims.firm_id.ok_or_else(tokens::invalid)?,
            session_id: Some(claims.sid),
            expires_at: Some(Time(0).plus_seconds(claims.exp)),
        })
    }

    /// The bearer's standing in their firm, if the session is open and they still belong there.
    pub async fn admit(&self, bearer: &Bearer) -> Result<Arc<Principal>> {
        let Some(session) = bearer.session_id else {
            return self.principal(bearer.subject_id, bearer.firm_id).await?.ok_or_else(tokens::invalid);
        };
        let who = self.holder_of_open(&mut self.read().await?, session, Some(bearer.firm_id)).await?;
        let principal = self.require_entry(&who, bearer.firm_id).await?;
        principal.in_session(who.way.facts(who.signed_in_at)).map(Arc::new)
    }
}
