//! Random tokens, digests, and encryption under the gateway's secret.

use std::{
    fs,
    io::{ErrorKind, Write},
    os::unix::fs::{OpenOptionsExt, PermissionsExt},
    path::Path,
};

use aws_lc_rs::{aead, digest, hmac};
use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};

use crate::{Error, OpenError, Result};

const MIN_SECRET_CHARS: usize = 16;
/// In the data folder.
pub(crate) const SECRET_FILE: &str = "secret";

pub(crate) fn random_bytes<const N: usize>() -> Result<[u8; N]> {
    let mut bytes = [0; N];
    aws_lc_rs::rand::fill(&mut bytes).map_err(Error::internal)?;
    Ok(bytes)
}

/// 256 random bits, safe in a URL, a header and a cookie.
pub fn random_token() -> Result<String> {
    Ok(URL_SAFE_NO_PAD.encode(random_bytes::<32>()?))
}

pub(crate) fn sha256(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    digest::digest(&digest::SHA256, bytes.as_ref()).as_ref().to_vec()
}

pub fn sha256_hex(bytes: impl AsRef<[u8]>) -> String {
    hex::encode(sha256(bytes))
}

pub(crate) struct Vault {
    root: hmac::Key,
}

impl Vault {
    pub fn open(secret: Option<&str>, data_dir: &Path) -> Result<Self, OpenError> {
        match secret {
            Some(secret) => Self::new(secret),
            None => Self::new(&read_or_create(&data_dir.join(SECRET_FILE), &random_token()?)?),
        }
    }

    pub fn new(secret: &str) -> Result<Self, OpenError> {
        if secret.trim().len() < MIN_SECRET_CHARS {
            return Err(OpenError::Settings(format!("the secret must have at least {MIN_SECRET_CHARS} characters")));
        }
        Ok(Self { root: hmac::Key::new(hmac::HMAC_SHA256, secret.trim().as_bytes()) })
    }

    /// A digest that cannot be guessed at without the secret. Each purpose gives unrelated digests.
    pub fn digest(&self, purpose: &str, value: &str) -> Vec<u8> {
        hmac::sign(&self.root, format!("{purpose}\0{value}").as_bytes()).as_ref().to_vec()
    }

    /// The nonce, then the AES-GCM ciphertext, which opens only under the same `label`.
    pub fn seal(&self, label: &str, plain: &[u8]) -> Result<Vec<u8>> {
        let mut sealed = plain.to_vec();
        let nonce = self.cipher(label)?.seal_in_place_append_tag(aead::Aad::empty(), &mut sealed);
        Ok([nonce.map_err(Error::internal)?.as_ref().as_slice(), &sealed].concat())
    }

    pub fn unseal(&self, label: &str, sealed: &[u8]) -> Option<Vec<u8>> {
        let (nonce, ciphertext) = sealed.split_at_checked(aead::NONCE_LEN)?;
        let nonce = aead::Nonce::try_assume_unique_for_key(nonce).ok()?;
        let mut buffer = ciphertext.to_vec();
        Some(self.cipher(label).ok()?.open_in_place(nonce, aead::Aad::empty(), &mut buffer).ok()?.to_vec())
    }

    fn cipher(&self, label: &str) -> Result<aead::RandomizedNonceKey> {
        aead::RandomizedNonceKey::new(&aead::AES_256_GCM, &self.digest("seal", label)).map_err(Error::internal)
    }
}

/// The secret in the file, which is `proposed` if there was no file.
pub(crate) fn read_or_create(path: &Path, proposed: &str) -> Result<String, OpenError> {
    let failed = |cause| OpenError::file(path, cause);
    if !path.exists() {
        // Linked into place once whole, so that neither a crash nor a second gateway sees half a secret.
        let draft = path.with_extension(uuid::Uuid::new_v4().to_string());
        let mut file = fs::OpenOptions::new().write(true).create_new(true).mode(0o600).open(&draft).map_err(failed)?;
        let written = writeln!(file, "{proposed}").and_then(|()| file.sync_all());
        let linked = written.and_then(|()| fs::hard_link(&draft, path));
        fs::remove_file(&draft).map_err(failed)?;
        linked.or_else(|e| if e.kind() == ErrorKind::AlreadyExists { Ok(()) } else { Err(e) }).map_err(failed)?;
    }
    if fs::metadata(path).map_err(failed)?.permissions().mode() & 0o077 != 0 {
        return Err(OpenError::file(path, "other users can read it; run chmod 600 on it"));
    }
    fs::read_to_string(path).map_err(failed)
}
