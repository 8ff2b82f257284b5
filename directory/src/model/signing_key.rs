//! The ES256 keys as they are stored, and the ring that a gateway signs and verifies with.

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use jsonwebtoken::{DecodingKey, EncodingKey};
use serde::Serialize;
use serde_json::{Value, json};
use utoipa::ToSchema;

use crate::{Error, OpenError, Result, Time, base::secrets::Vault, store::Conn};

#[derive(Clone, Debug, Serialize, ToSchema, sqlx::FromRow)]
#[serde(rename_all = "camelCase")]
pub struct SigningKeyRecord {
    /// The `kid`.
    pub id: String,
    pub created_at: Time,
    /// When a retired key leaves the JWKS; `null` for the key that signs.
    pub expires_at: Option<Time>,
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
    pub signing: Option<(String, EncodingKey)>,
    public: Vec<PublicKey>,
}

impl KeyRing {
    pub async fn load(conn: &mut Conn, vault: &Vault) -> Result<Self> {
        let mut ring = Self::default();
        for StoredKey { record, public_point, sealed_private } in stored_keys(conn).await? {
            if record.expires_at.is_none() {
                let private = vault.unseal(&record.id, &sealed_private);
                let private = private.ok_or_else(|| Error::internal(OpenError::WrongSecret))?;
                ring.signing = Some((record.id.clone(), EncodingKey::from_ec_der(&private)));
            }
            // An uncompressed point: a tag byte, then x and y.
            let coordinate = |range| URL_SAFE_NO_PAD.encode(public_point.get(range).unwrap_or_default());
            let (x, y) = (coordinate(1..33), coordinate(33..65));
            let key = DecodingKey::from_ec_components(&x, &y).map_err(Error::internal)?;
            let jwk =
                json!({"kty": "EC", "crv": "P-256", "alg": "ES256", "use": "sig", "kid": record.id, "x": x, "y": y});
            ring.public.push(PublicKey { record, key, jwk });
        }
        Ok(ring)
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
        "SELECT kid AS id, created_at, expires_at, public_point, sealed_private FROM cba_signing_keys
         ORDER BY expires_at DESC NULLS FIRST"
    );
    keys.all(conn).await
}
