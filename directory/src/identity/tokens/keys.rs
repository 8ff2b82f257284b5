//! The ES256 keys: made here, stored encrypted, published as a JWKS, and rotated without signing anyone out.

use aws_lc_rs::signature::{ECDSA_P256_SHA256_FIXED_SIGNING, EcdsaKeyPair, KeyPair};
use serde_json::{Value, json};

use crate::{
    Actor, Directory, Error, OpenError, Page, Paging, Result,
    base::secrets::sha256_hex,
    changes::{Change, audit::Entry},
    live::Topic,
    model::signing_key::{KEY_NOTICE_SECONDS, KeyId, SigningKeyRecord, stored_keys},
    store::Conn,
};

/// Covers the signed contexts, and gateways that sign with the old key until they hear of the new one.
const RETIREMENT_MARGIN_SECONDS: u32 = 600;

impl Directory {
    pub fn jwks(&self) -> Value {
        json!({"keys": self.0.live.keys.load().published(self.now()).map(|public| &public.jwk).collect::<Vec<_>>()})
    }

    /// For a token that was verified earlier: its key may have been withdrawn since.
    pub fn require_published(&self, key: KeyId) -> Result<()> {
        if self.0.live.keys.load().is_published(key, self.now()) { Ok(()) } else { Err(super::invalid()) }
    }

    pub fn signing_keys(&self, actor: &Actor, paging: &Paging) -> Result<Page<SigningKeyRecord>> {
        actor.require_csa()?;
        let keys = self.0.live.keys.load();
        paging.apply(keys.published(self.now()).map(|public| public.record.clone()), |record| record.id.clone())
    }

    /// Publishes a new key, which signs once services have had time to fetch it. The old one verifies until its
    /// tokens have expired.
    pub async fn rotate_keys(&self, actor: &Actor) -> Result<SigningKeyRecord> {
        actor.require_csa()?;
        let mut change = self.change(actor).await?;
        let tokens = &self.settings().tokens;
        let signs_until = change.now.plus_seconds(KEY_NOTICE_SECONDS);
        let last_expiry = signs_until.plus_seconds(tokens.cluster_seconds.max(tokens.firm_seconds));
        let retire = sql!(
            "UPDATE cba_signing_keys SET signs_until = $1, expires_at = $2 WHERE expires_at IS NULL",
            signs_until,
            last_expiry.plus_seconds(RETIREMENT_MARGIN_SECONDS)
        );
        retire.run(&mut change.conn).await?;
        let record = self.add_key(&mut change, "SIGNING_KEY_ROTATED").await?;
        change.commit().await.map(|()| record)
    }

    /// For a leak: signs with a new key at once, and refuses whatever the others signed. Sessions stay open.
    pub async fn withdraw_keys(&self, actor: &Actor) -> Result<SigningKeyRecord> {
        actor.require_csa()?;
        let mut change = self.change(actor).await?;
        let record = self.replace_every_key(&mut change).await?;
        change.commit().await.map(|()| record)
    }

    pub(crate) async fn replace_every_key(&self, change: &mut Change<'_>) -> Result<SigningKeyRecord> {
        // Deleted rather than dated, so that no clock can bring one back.
        let withdrawn = sql!("DELETE FROM cba_signing_keys RETURNING kid").values::<String>(&mut change.conn).await?;
        for id in withdrawn {
            change.audit(Entry::on("SIGNING_KEY_WITHDRAWN", "signing-key", &id, &id));
        }
        self.add_key(change, "SIGNING_KEY_ROTATED").await
    }

    /// Makes the first key, or checks that the secret opens the stored one. Only the first start writes.
    pub(crate) async fn prepare_signing_key(&self) -> Result<(), OpenError> {
        if self.has_signing_key(&mut self.read().await?).await? {
            return Ok(());
        }
        let system = Actor::system();
        let mut change = self.lock_changes(&system).await?;
        // Another gateway may have been first.
        if !self.has_signing_key(&mut change.conn).await? {
            self.add_key(&mut change, "SIGNING_KEY_CREATED").await?;
            change.commit().await?;
        }
        Ok(())
    }

    async fn has_signing_key(&self, conn: &mut Conn) -> Result<bool, OpenError> {
        match stored_keys(conn).await?.iter().find(|key| key.record.expires_at.is_none()) {
            Some(key) if self.0.vault.unseal(&key.record.id, &key.sealed_private).is_none() => {
                Err(OpenError::WrongSecret)
            }
            newest => Ok(newest.is_some()),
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
        Ok(SigningKeyRecord { id, created_at: change.now, expires_at: None, signs_until: None })
    }
}
