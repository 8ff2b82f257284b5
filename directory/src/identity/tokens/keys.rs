//! The ES256 keys: made here, stored encrypted, published as a JWKS, and rotated without signing anyone out.

use aws_lc_rs::signature::{ECDSA_P256_SHA256_FIXED_SIGNING, EcdsaKeyPair, KeyPair};
use serde_json::{Value, json};

use crate::{
    Actor, Directory, Error, OpenError, Page, Paging, Result,
    base::secrets::sha256_hex,
    changes::{Change, audit::Entry},
    live::Topic,
    model::signing_key::{SigningKeyRecord, stored_keys},
};

/// Covers the signed contexts, and gateways that sign with the old key until they hear of the new one.
const RETIREMENT_MARGIN_SECONDS: u32 = 600;

impl Directory {
    pub fn jwks(&self) -> Value {
        json!({"keys": self.0.live.keys.load().published(self.now()).map(|public| &public.jwk).collect::<Vec<_>>()})
    }

    pub fn signing_keys(&self, actor: &Actor, paging: &Paging) -> Result<Page<SigningKeyRecord>> {
        actor.require_csa()?;
        let keys = self.0.live.keys.load();
        paging.apply(keys.published(self.now()).map(|public| public.record.clone()), |record| record.id.clone())
    }

    /// Signs with a new key from now on. The old one verifies until its tokens have expired.
    pub async fn rotate_keys(&self, actor: &Actor) -> Result<SigningKeyRecord> {
        actor.require_csa()?;
        let mut change = self.change(actor).await?;
        let tokens = &self.settings().tokens;
        let last_expiry = change.now.plus_seconds(tokens.cluster_seconds.max(tokens.firm_seconds));
        let retire = sql!(
            "UPDATE cba_signing_keys SET expires_at = $1 WHERE expires_at IS NULL",
            last_expiry.plus_seconds(RETIREMENT_MARGIN_SECONDS)
        );
        retire.run(&mut change.conn).await?;
        let record = self.add_key(&mut change, "SIGNING_KEY_ROTATED").await?;
        change.commit().await.map(|()| record)
    }

    /// Makes the first key, or checks that the secret opens the stored one.
    pub(crate) async fn prepare_signing_key(&self) -> Result<(), OpenError> {
        let system = Actor::system();
        let mut change = self.lock_changes(&system).await?;
        match stored_keys(&mut change.conn).await?.iter().find(|key| key.record.expires_at.is_none()) {
            Some(key) => {
                self.0.vault.unseal(&key.record.id, &key.sealed_private).map(drop).ok_or(OpenError::WrongSecret)
            }
            None => {
                self.add_key(&mut change, "SIGNING_KEY_CREATED").await?;
                Ok(change.commit().await?)
            }
        }
    }

    async fn add_key(&self, change: &mut Change<'_>, action: &'static str) -> Result<SigningKeyRecord> {
        let pair = EcdsaKeyPair::generate(&ECDSA_P256_SHA256_FIXED_SIGNING).map_err(Error::internal)?;
        let point = pair.public_key().as_ref();
        let id: String = sha256_hex(point).chars().take(16).collect();
        let sealed = self.0.vault.seal(&id, pair.to_pkcs8v1().map_err(Error::internal)?.as_ref())?;
        let insert = sql!(
            "INSERT INTO cba_signing_keys (kid, public_point, sealed_private, created_at) VALUES ($1, $2, $3, $4)",
            id,
            point,
            sealed,
            change.now
        );
        insert.run(&mut change.conn).await?;
        change.touch(Topic::SigningKeys);
        change.audit(Entry::on(action, "signing-key", &id, &id));
        Ok(SigningKeyRecord { id, created_at: change.now, expires_at: None })
    }
}
