//! Signs and verifies the gateway's JWTs. Each kind has a `typ` and an audience of its own.

mod keys;

use aws_lc_rs::rand::SystemRandom;
use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use jsonwebtoken::{Algorithm, Header, Validation};
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_json::{Value, json};
use uuid::Uuid;

pub use crate::model::signing_key::{KEY_NOTICE_SECONDS, KeyId, SigningKeyRecord};
use crate::{Directory, Error, Kind, Result};

/// The code of [`missing`].
pub const MISSING: &str = "missing_token";
const MAX_ACCESS_TOKEN_BYTES: usize = 2047;
/// Plain, because common JWT libraries refuse any other. The audience tells a context from the rest.
const CONTEXT_TYPE: &str = "JWT";
/// Some libraries refuse an `iat` in the future, and a service's clock may be a little slow.
const CONTEXT_BACKDATED_SECONDS: i64 = 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Cluster,
    Firm,
}

impl TokenKind {
    fn typ(self) -> &'static str {
        match self {
            Self::Cluster => "cba-cluster+jwt",
            Self::Firm => "cba-firm+jwt",
        }
    }

    fn audience(self) -> &'static str {
        match self {
            Self::Cluster => "cba:cluster",
            Self::Firm => "cba:firm",
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct AccessClaims {
    pub sub: Uuid,
    pub sid: Uuid,
    pub username: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub firm_id: Option<i64>,
    pub exp: i64,
}

#[derive(Serialize, Deserialize)]
struct Envelope<T> {
    iss: String,
    aud: String,
    iat: i64,
    #[serde(flatten)]
    claims: T,
}

impl Directory {
    /// Signs the context that a firm's service receives. `claims` must hold `exp`.
    pub fn sign_context(&self, firm_id: i64, claims: &impl Serialize) -> Result<String> {
        self.sign(CONTEXT_TYPE, format!("firm:{firm_id}"), self.now().seconds() - CONTEXT_BACKDATED_SECONDS, claims)
    }

    /// The claims of a context that this cluster signed and that has not expired.
    pub async fn verify_context(&self, token: &str) -> Result<Value> {
        let (typ, Envelope { aud, claims, .. }) = self.verify::<Value>(token).await?;
        if typ != CONTEXT_TYPE || !aud.starts_with("firm:") {
            return Err(wrong_kind());
        }
        self.require_before(claims.get("exp").and_then(Value::as_i64).ok_or_else(invalid)?).map(|()| claims)
    }

    /// The firm of a genuine firm token, expired or not: it tells which firm to renew, and proves nothing else.
    pub async fn firm_of_token(&self, token: &str) -> Option<i64> {
        self.verify_kind(token, &[TokenKind::Firm]).await.ok()?.firm_id
    }

    /// `hints` are for front ends. They are dropped from the end until the token fits.
    pub(crate) fn sign_access_token(
        &self,
        kind: TokenKind,
        claims: &AccessClaims,
        mut hints: Vec<(&'static str, Value)>,
    ) -> Result<String> {
        hints.retain(|(_, hint)| hint.to_string().len() < MAX_ACCESS_TOKEN_BYTES);
        loop {
            let mut all = json!(claims);
            if let Some(all) = all.as_object_mut() {
                all.extend(hints.iter().map(|(name, hint)| ((*name).to_owned(), hint.clone())));
            }
            let token = self.sign(kind.typ(), kind.audience().to_owned(), self.now().seconds(), &all)?;
            if token.len() <= MAX_ACCESS_TOKEN_BYTES || hints.pop().is_none() {
                return Ok(token);
            }
        }
    }

    pub(crate) async fn verify_access_token(&self, token: &str, kinds: &[TokenKind]) -> Result<AccessClaims> {
        let claims = self.verify_kind(token, kinds).await?;
        self.require_before(claims.exp).map(|()| claims)
    }

    async fn verify_kind(&self, token: &str, kinds: &[TokenKind]) -> Result<AccessClaims> {
        let (typ, Envelope { aud, claims, .. }) = self.verify::<Value>(token).await?;
        if !kinds.iter().any(|kind| kind.typ() == typ && kind.audience() == aud) {
            return Err(wrong_kind());
        }
        serde_json::from_value(claims).map_err(|_| invalid())
    }

    fn require_before(&self, exp: i64) -> Result<()> {
        if self.now().seconds() < exp { Ok(()) } else { Err(expired()) }
    }

    fn sign(&self, typ: &str, aud: String, iat: i64, claims: &impl Serialize) -> Result<String> {
        let keys = self.0.live.keys.load();
        let (kid, key) =
            keys.signing(self.now()).ok_or_else(|| Error::database_unavailable("there is no signing key"))?;
        let header = Header { typ: Some(typ.to_owned()), kid: Some(kid.to_owned()), ..Header::new(Algorithm::ES256) };
        let envelope = Envelope { iss: self.settings().tokens.issuer.clone(), aud, iat, claims };
        // Not by `jsonwebtoken`, which reads and checks the key anew for each signature, and so nearly doubles its cost.
        let [header, payload] = [serde_json::to_vec(&header)?, serde_json::to_vec(&envelope)?];
        let signed = format!("{}.{}", URL_SAFE_NO_PAD.encode(header), URL_SAFE_NO_PAD.encode(payload));
        let signature = key.sign(&SystemRandom::new(), signed.as_bytes()).map_err(Error::internal)?;
        Ok(format!("{signed}.{}", URL_SAFE_NO_PAD.encode(signature)))
    }

    /// Checks the signature and the issuer, and returns the `typ` with the claims.
    async fn verify<T: DeserializeOwned>(&self, token: &str) -> Result<(String, Envelope<T>)> {
        let header = jsonwebtoken::decode_header(token).map_err(|_| invalid())?;
        let (typ, kid) = header.typ.zip(header.kid).ok_or_else(invalid)?;
        if self.0.live.keys.load().verifying(&kid, self.now()).is_none() {
            // Another gateway may have rotated the key a moment ago. If the database is away, the key stays unknown.
            self.catch_up().await.ok();
        }
        // Expiry and audience are checked by the callers: against the injected clock, and with no leeway.
        let mut validation = Validation::new(Algorithm::ES256);
        (validation.validate_exp, validation.validate_aud) = (false, false);
        let keys = self.0.live.keys.load();
        let key = keys.verifying(&kid, self.now()).ok_or_else(invalid)?;
        let envelope: Envelope<T> = jsonwebtoken::decode(token, key, &validation).map_err(|_| invalid())?.claims;
        if envelope.iss == self.settings().tokens.issuer { Ok((typ, envelope)) } else { Err(invalid()) }
    }
}

/// The key that a token names; `None` for a service key. It proves nothing until the token is verified.
pub fn key_of(token: &str) -> Option<KeyId> {
    KeyId::parse(&jsonwebtoken::decode_header(token).ok()?.kid?)
}

pub fn missing() -> Error {
    Error::new(Kind::Unauthenticated, MISSING, text!("missing-token"))
}

pub fn invalid() -> Error {
    Error::new(Kind::Unauthenticated, "invalid_token", text!("invalid-token"))
}

pub(crate) fn expired() -> Error {
    Error::new(Kind::Unauthenticated, "token_expired", text!("token-expired"))
}

fn wrong_kind() -> Error {
    Error::new(Kind::Unauthenticated, "wrong_token_kind", text!("wrong-token-kind"))
}
