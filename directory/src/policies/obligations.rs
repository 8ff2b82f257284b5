//! Keeps obligations that are too large for a header, for the firm's service to fetch.

use crate::{Directory, Result, Time, base::secrets::sha256_hex};

impl Directory {
    /// Returns the id that the document has at least until `needed_until`.
    pub async fn store_obligations(&self, firm_id: i64, document: &str, needed_until: Time) -> Result<String> {
        let digest = sha256_hex(format!("{firm_id} {document}"));
        let upsert = sql!(
            "INSERT INTO cba_obligations (digest, document, expires_at) VALUES ($1, $2, $3)
             ON CONFLICT (digest) DO UPDATE SET expires_at = $3 WHERE cba_obligations.expires_at < $3",
            digest,
            document,
            needed_until
        );
        let mut conn = self.write().await?;
        upsert.run(&mut conn).await?;
        conn.commit().await.map(|()| digest)
    }

    /// The caller must have seen a signed context that refers to `id`.
    pub async fn stored_obligations(&self, id: &str) -> Result<String> {
        sql!("SELECT document FROM cba_obligations WHERE digest = $1", id).value(&mut self.read().await?).await
    }
}
