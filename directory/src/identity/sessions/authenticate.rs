//! From a token to whoever holds it.

use std::sync::Arc;

use uuid::Uuid;

use crate::{
    Actor, Directory, Error, Kind, Origin, Result, Time,
    identity::{
        service_keys,
        tokens::{self, TokenKind},
    },
    live::Principal,
    model::{
        actor::Identity,
        session::{Session, ended, require_open},
    },
    people::accounts::Person,
    store::Conn,
};

/// A person whose session is open right now.
#[derive(Clone, Debug)]
pub struct Authenticated {
    pub person: Person,
    pub session_id: Uuid,
    /// The firm of a firm token; `None` for a cluster token.
    pub firm_id: Option<i64>,
    pub must_change_password: bool,
    pub(super) signed_in_at: Time,
    /// When the session runs out, unless it is renewed.
    pub(super) ends_at: Time,
}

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

impl Authenticated {
    /// The person as an actor. A session on a temporary password can only change it.
    pub fn actor(&self, origin: &Origin) -> Result<Actor> {
        self.require_own_password().map(|()| self.acting(origin))
    }

    pub fn require_own_password(&self) -> Result<()> {
        if self.must_change_password {
            return Err(Error::new(Kind::Forbidden, "password_change_required", text!("password-change-required")));
        }
        Ok(())
    }

    pub(crate) fn acting(&self, origin: &Origin) -> Actor {
        let Person { id, role_type, ref username, .. } = self.person;
        Actor::new(Identity::Account { id, role_type, session: Some(self.session_id) }, username, origin)
    }

    pub(super) async fn load(conn: &mut Conn, session: Session, firm_id: Option<i64>) -> Result<Self> {
        #[derive(sqlx::FromRow)]
        struct Holder {
            #[sqlx(flatten)]
            person: Person,
            must_change_password: bool,
        }
        let holder = sql!(crate::people::accounts::SELECT).push(" AND acc_id = ?", session.acc_id);
        let Holder { person, must_change_password } = holder.one(conn).await?;
        if !person.status.keeps_sessions() {
            return Err(ended());
        }
        Ok(Self {
            person,
            session_id: session.id,
            firm_id,
            must_change_password,
            signed_in_at: session.created_at,
            ends_at: session.expires_at,
        })
    }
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
        let conn = &mut self.read().await?;
        let session = require_open(conn, claims.sid, self.now()).await?;
        Authenticated::load(conn, session, claims.firm_id).await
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
        if let Some(session) = bearer.session_id {
            require_open(&mut self.read().await?, session, self.now()).await?;
        }
        let refusal = if bearer.session_id.is_some() { super::issue::not_a_member } else { tokens::invalid };
        self.principal(bearer.subject_id, bearer.firm_id).await?.ok_or_else(refusal)
    }
}
