//! A provider's signing keys, and the check of a token's signature.

use jsonwebtoken::{Algorithm, DecodingKey, Header, Validation};
use serde_json::Value;

use super::{
    remote::{Discovery, Remote},
    untrusted,
};
use crate::{Result, Time};

/// After this long a key that the provider has withdrawn stops counting.
const KEPT_SECONDS: u64 = 3600;
/// Between fetches for an unknown key, which anyone can ask for through the logout address.
const PAUSE_SECONDS: u64 = 10;

#[derive(Default)]
pub(super) struct Keys {
    known: Vec<Key>,
    fetched_at: Option<Time>,
    missed_at: Option<Time>,
}

struct Key {
    id: Option<String>,
    algorithm: Algorithm,
    key: DecodingKey,
}

impl Key {
    /// `None` for a key of another kind or use, which must not spoil the rest.
    fn read(jwk: &Value) -> Option<Self> {
        let field = |name: &str| jwk.get(name).and_then(Value::as_str);
        let (algorithm, name, key) = match (field("kty")?, field("crv")) {
            ("RSA", _) => (Algorithm::RS256, "RS256", DecodingKey::from_rsa_components(field("n")?, field("e")?)),
            ("EC", Some("P-256")) => {
                (Algorithm::ES256, "ES256", DecodingKey::from_ec_components(field("x")?, field("y")?))
            }
            _ => return None,
        };
        let signs = field("use").is_none_or(|usage| usage == "sig") && field("alg").is_none_or(|alg| alg == name);
        Some(Self { id: field("kid").map(str::to_owned), algorithm, key: key.ok().filter(|_| signs)? })
    }

    fn fits(&self, header: &Header) -> bool {
        self.algorithm == header.alg && (header.kid.is_none() || header.kid == self.id)
    }

    /// The claims are for the caller to judge, by the gateway's own clock.
    fn verify(&self, token: &str) -> Option<Value> {
        let mut validation = Validation::new(self.algorithm);
        (validation.validate_exp, validation.validate_aud) = (false, false);
        validation.required_spec_claims.clear();
        jsonwebtoken::decode(token, &self.key, &validation).ok().map(|data| data.claims)
    }
}

impl Remote {
    /// The claims of a token that this provider has signed.
    pub async fn signed_claims(&self, at: &Discovery, token: &str, now: Time) -> Result<Value> {
        let forged = || untrusted(text!("provider-signature"));
        let header = jsonwebtoken::decode_header(token).map_err(|_| forged())?;
        if !matches!(header.alg, Algorithm::RS256 | Algorithm::ES256) {
            return Err(forged());
        }
        let is_within = |at: Option<Time>, seconds: u64| at.is_some_and(|at| at.0.abs_diff(now.0) < seconds * 1000);
        let verify = |keys: &Keys| keys.known.iter().filter(|key| key.fits(&header)).find_map(|key| key.verify(token));
        let mut keys = self.keys.lock().await;
        if is_within(keys.fetched_at, KEPT_SECONDS) {
            let claims = verify(&keys);
            if claims.is_some() || is_within(keys.missed_at, PAUSE_SECONDS) {
                return claims.ok_or_else(forged);
            }
            keys.missed_at = Some(now);
        }
        keys.known = self.fetch_keys(at).await?;
        keys.fetched_at = Some(now);
        verify(&keys).ok_or_else(forged)
    }

    pub async fn check_keys(&self, at: &Discovery) -> Result<()> {
        if self.fetch_keys(at).await?.is_empty() { Err(untrusted(text!("provider-no-keys"))) } else { Ok(()) }
    }

    async fn fetch_keys(&self, at: &Discovery) -> Result<Vec<Key>> {
        let document = self.document(&at.jwks_uri).await?;
        Ok(document.get("keys").and_then(Value::as_array).into_iter().flatten().filter_map(Key::read).collect())
    }
}
