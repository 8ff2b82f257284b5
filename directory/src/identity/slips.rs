//! A slip carries a half-done sign-in through the browser, sealed. Any gateway can finish it, and a stranger who only
//! begins one writes nothing to the database.

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use serde::{Serialize, de::DeserializeOwned};

use crate::{
    Directory, Error, Kind, Result, Time,
    base::secrets::{random_token, sha256},
    store::Conn,
};

pub(crate) struct Slip<T> {
    pub body: T,
    pub stub: Stub,
}

/// What is kept of something that works once.
pub(crate) struct Stub {
    pub id: String,
    pub expires_at: Time,
}

impl Directory {
    /// It opens only for the same `purpose`.
    pub(crate) fn write_slip(&self, purpose: &str, seconds: u32, body: &impl Serialize) -> Result<String> {
        let (id, content) = (random_token()?, serde_json::to_vec(&(self.now().plus_seconds(seconds).0, body))?);
        let sealed = self.0.vault.seal(&label(purpose, &id), &content)?;
        Ok(format!("{id}.{}", URL_SAFE_NO_PAD.encode(sealed)))
    }

    pub(crate) fn read_slip<T: DeserializeOwned>(&self, purpose: &str, text: &str) -> Result<Slip<T>> {
        let read = || {
            let (id, sealed) = text.split_once('.')?;
            let content = self.0.vault.unseal(&label(purpose, id), &URL_SAFE_NO_PAD.decode(sealed).ok()?)?;
            let (expires_at, body): (i64, T) = serde_json::from_slice(&content).ok()?;
            Some(Slip { body, stub: Stub { id: id.to_owned(), expires_at: Time(expires_at) } })
        };
        read().filter(|slip| slip.stub.expires_at > self.now()).ok_or_else(outdated)
    }
}

impl Stub {
    /// Of two transactions that spend one together, only the first is told `true`.
    pub async fn spend(&self, conn: &mut Conn) -> Result<bool> {
        let insert = sql!(
            "INSERT INTO cba_spent_slips (slip_hash, expires_at) VALUES ($1, $2) ON CONFLICT DO NOTHING",
            sha256(&self.id),
            self.expires_at
        );
        Ok(insert.run(conn).await? == 1)
    }

    pub async fn require_unspent(&self, conn: &mut Conn) -> Result<()> {
        let spent = sql!("SELECT 1 FROM cba_spent_slips WHERE slip_hash = $1", sha256(&self.id));
        if spent.exists(conn).await? { Err(outdated()) } else { Ok(()) }
    }
}

fn label(purpose: &str, id: &str) -> String {
    format!("slip\0{purpose}\0{id}")
}

pub(crate) fn outdated() -> Error {
    Error::new(Kind::Forbidden, "sign_in_expired", text!("sign-in-expired"))
}
