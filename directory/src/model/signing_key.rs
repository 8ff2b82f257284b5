//! The ES256 keys as they are stored, and the ring that a gateway signs and verifies with.

use aws_lc_rs::signature::{ECDSA_P256_SHA256_FIXED_SIGNING, EcdsaKeyPair};
use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use jsonwebtoken::DecodingKey;
use serde::Serialize;
use serde_json::{Value, json};
use utoipa::ToSchema;

use crate::{Error, Result, Time, base::secrets::Vault, store::Conn};

/// How long a new key is published before it signs: twice the time that common libraries keep a JWKS.
pub const KEY_NOTICE_SECONDS: u32 = 600;

/// A `kid`, in a form that is cheap to copy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct KeyId(u64);

impl KeyId {
    pub(crate) fn parse(kid: &str) -> Option<Self> {
        u64::from_str_radix(kid, 16).ok().map(Self)
    }
}

#[derive(Clone, Debug, Serialize, ToSchema, sqlx::FromRow)]
#[serde(rename_all = "camelCase")]
pub struct SigningKeyRecord {
    /// The `kid`.
    pub id: String,
    pub created_at: Time,
    /// When a replaced key leaves the JWKS; `null` for the newest key.
    pub expires_at: Option<Time>,
    /// When a replaced key stops signing, and the next one starts.
    pub signs_until: Option<Time>,
}

#[derive(sqlx::FromRow)]
pub(crate) struct StoredKey {
    #[sqlx(flatten)]
    pub record: SigningKeyRecord,
    public_point: Vec<u8>,
    pub sealed_private: Vec<u8>,
}

pub(crate) struct PublicKey {
    pub record: SigningKeyRecord,
    key: DecodingKey,
    pub jwk: Value,
}

#[derive(Default)]
pub(crate) struct KeyRing {
    /// In the order of their turns.
    private: Vec<(SigningKeyRecord, EcdsaKeyPair)>,
    public: Vec<PublicKey>,
}

impl KeyRing {
    /// `None` when the keys are sealed under another secret.
    pub async fn load(conn: &mut Conn, vault: &Vault) -> Result<Option<Self>> {
        let mut ring = Self::default();
        for StoredKey { record, public_point, sealed_private } in stored_keys(conn).await? {
            if record.expires_at.is_none() || record.signs_until.is_some() {
                let Some(private) = vault.unseal(&record.id, &sealed_private) else { return Ok(None) };
                let pair = EcdsaKeyPair::from_pkcs8(&ECDSA_P256_SHA256_FIXED_SIGNING, &private);
                ring.private.push((record.clone(), pair.map_err(Error::internal)?));
            }
            // An uncompressed point: a tag byte, then x and y.
            let coordinate = |range| URL_SAFE_NO_PAD.encode(public_point.get(range).unwrap_or_default());
            let (x, y) = (coordinate(1..33), coordinate(33..65));
            let key = DecodingKey::from_ec_components(&x, &y).map_err(Error::internal)?;
            let jwk =
                json!({"kty": "EC", "crv": "P-256", "alg": "ES256", "use": "sig", "kid": record.id, "x": x, "y": y});
            ring.public.push(PublicKey { record, key, jwk });
        }
        ring.private.sort_by_key(|(record, _)| (record.signs_until.unwrap_or(Time(i64::MAX)), record.created_at));
        Ok(Some(ring))
    }

    /// The `kid` and the key whose turn it is.
    pub fn signing(&self, now: Time) -> Option<(&str, &EcdsaKeyPair)> {
        // A turn that ends much later than any notice was set by a wrong clock, and would put the rotation off.
        let plausible = now.plus_seconds(2 * KEY_NOTICE_SECONDS);
        let has_turn = |record: &SigningKeyRecord| record.signs_until.is_none_or(|end| now < end && end <= plausible);
        self.private.iter().find(|(record, _)| has_turn(record)).map(|(record, key)| (record.id.as_str(), key))
    }

    pub fn is_published(&self, id: KeyId, now: Time) -> bool {
        self.published(now).any(|public| KeyId::parse(&public.record.id) == Some(id))
    }

    pub fn verifying(&self, kid: &str, now: Time) -> Option<&DecodingKey> {
        self.published(now).find(|public| public.record.id == kid).map(|public| &public.key)
    }

    pub(crate) fn published(&self, now: Time) -> impl Iterator<Item = &PublicKey> {
        self.public.iter().filter(move |public| public.record.expires_at.is_none_or(|expiry| now < expiry))
    }
}

pub(crate) async fn stored_keys(conn: &mut Conn) -> Result<Vec<StoredKey>> {
    let keys = sql!(
        "SELECT kid AS id, created_at, expires_at, signs_until, public_point, sealed_private FROM cba_signing_keys
         ORDER BY expires_at DESC NULLS FIRST"
    );
    keys.all(conn).await
}
