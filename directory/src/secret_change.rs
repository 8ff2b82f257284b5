//! Replaces the gateway's secret, and everything that is sealed under it.

use std::{
    fs, io,
    os::unix::fs::{MetadataExt, chown},
    path::{Path, PathBuf},
};

use serde::Serialize;
use serde_json::json;

use crate::{
    Actor, Directory, OpenError, Options,
    base::secrets::{SECRET_FILE, Vault, random_token, read_or_create},
    changes::{Change, audit::Entry},
    live::Topic,
};

/// A column that is sealed under the secret.
struct Sealed {
    /// Gives each value's label, then the value.
    read: &'static str,
    /// These two find the row by its label, `$1`.
    replace: &'static str,
    discard: &'static str,
    /// For the operator: what has gone when the old secret is lost.
    loss: &'static str,
}

/// Whatever `Vault::seal` stores must be listed here.
const SEALED: &[Sealed] = &[
    Sealed {
        read: "SELECT kid, sealed_private FROM cba_signing_keys",
        replace: "UPDATE cba_signing_keys SET sealed_private = $2 WHERE kid = $1",
        discard: "DELETE FROM cba_signing_keys WHERE kid = $1",
        loss: "signing keys",
    },
    Sealed {
        read: "SELECT seal_label, sealed_secret FROM cba_factors WHERE sealed_secret IS NOT NULL",
        replace: "UPDATE cba_factors SET sealed_secret = $2 WHERE seal_label = $1",
        discard: "DELETE FROM cba_factors WHERE seal_label = $1",
        loss: "authenticator apps, whose owners now need a recovery code or a passkey",
    },
    Sealed {
        read: "SELECT seal_label, sealed_secret FROM cba_identity_providers WHERE sealed_secret IS NOT NULL",
        replace: "UPDATE cba_identity_providers SET sealed_secret = $2 WHERE seal_label = $1",
        discard: "UPDATE cba_identity_providers SET sealed_secret = NULL WHERE seal_label = $1",
        loss: "client secrets of identity providers, which must be entered again",
    },
];

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum OldSecret {
    /// The signing keys are withdrawn too.
    Leaked,
    /// As for a leak, and what cannot be opened is discarded.
    Lost,
    /// The signing keys stay.
    Safe,
}

pub struct SecretChanged {
    /// The file that now holds the secret, unless the environment does.
    pub file: Option<PathBuf>,
    /// What was discarded, and how many of it.
    pub losses: Vec<(&'static str, usize)>,
}

/// `options` hold the old secret. Without a `new_secret`, one is made and kept in the data folder.
///
/// If it is interrupted, running it again finishes it. Running gateways stop serving until they have the new secret.
pub async fn change_secret(
    options: Options,
    new_secret: Option<&str>,
    why: OldSecret,
) -> Result<SecretChanged, OpenError> {
    let file = options.data_dir.join(SECRET_FILE);
    let has_old = options.secret.is_some() || file.exists();
    let old = match has_old.then(|| Vault::open(options.secret.as_deref(), &options.data_dir)).transpose() {
        Err(_) if why == OldSecret::Lost => None,
        opened => opened?,
    };
    // The new secret is on the disk before the database depends on it, and replaces the old one only after that.
    let is_in_file = options.secret.is_none() && (new_secret.is_none() || file.exists());
    let draft = is_in_file.then(|| file.with_extension("new"));
    let directory = Directory::assemble(options, |_, _| new_vault(new_secret, draft.as_ref(), old.as_ref())).await?;
    let losses = directory.seal_anew(old.as_ref(), why).await;
    directory.close().await;
    let losses = losses?;
    if let Some(draft) = &draft {
        fs::rename(draft, &file).map_err(|cause| OpenError::file(draft, cause))?;
    }
    Ok(SecretChanged { file: is_in_file.then_some(file), losses })
}

fn new_vault(given: Option<&str>, draft: Option<&PathBuf>, old: Option<&Vault>) -> Result<Vault, OpenError> {
    let secret = match (given, draft) {
        (Some(given), _) => given.to_owned(),
        (None, Some(draft)) => read_or_create(draft, &random_token()?)?,
        (None, None) => return Err(OpenError::Settings("put the new secret in CBA_NEW_SECRET".to_owned())),
    };
    let vault = Vault::new(&secret)?;
    if old.is_some_and(|old| old.digest("identity", "") == vault.digest("identity", "")) {
        return Err(OpenError::Settings("the new secret is the same as the old one".to_owned()));
    }
    if let Some(draft) = draft {
        if read_or_create(draft, &secret)?.trim() != secret.trim() {
            return Err(OpenError::file(draft, "an unfinished change left it; run this without CBA_NEW_SECRET"));
        }
        settle(draft).map_err(|cause| OpenError::file(draft, cause))?;
    }
    Ok(vault)
}

/// Makes the file outlast a crash. Written by root, it goes to the folder's owner, or the gateway could not read it.
fn settle(draft: &Path) -> io::Result<()> {
    let Some(folder) = draft.parent() else { return Ok(()) };
    let (folder, is_roots) = (fs::File::open(folder)?, fs::metadata(draft)?.uid() == 0);
    if is_roots {
        chown(draft, Some(folder.metadata()?.uid()), None)?;
    }
    folder.sync_all()
}

impl Directory {
    async fn seal_anew(&self, old: Option<&Vault>, why: OldSecret) -> Result<Vec<(&'static str, usize)>, OpenError> {
        self.require_in_use().await?;
        let system = Actor::system();
        let mut change = self.lock_changes(&system).await?;
        let mut losses = Vec::new();
        for column in SEALED {
            match self.seal_column(&mut change, column, old).await? {
                0 => {}
                discarded if why == OldSecret::Lost => losses.push((column.loss, discarded)),
                // Nothing is committed, so nothing has been discarded.
                _ => return Err(OpenError::WrongSecret),
            }
        }
        if why != OldSecret::Safe {
            self.replace_every_key(&mut change).await?;
        }
        // These digests cannot be made anew, and with a leaked secret they could be guessed at.
        sql!("DELETE FROM cba_unknown_names").run(&mut change.conn).await?;
        change.touch(Topic::SigningKeys);
        change.audit(Entry::on("SECRET_CHANGED", "cluster", "secret", "secret").after(json!({"oldSecret": why})));
        change.commit().await?;
        Ok(losses)
    }

    /// Discards the values that neither secret opens, and counts them.
    async fn seal_column(&self, change: &mut Change<'_>, column: &Sealed, old: Option<&Vault>) -> crate::Result<usize> {
        let (new, mut discarded) = (&self.0.vault, 0);
        let values: Vec<(String, Vec<u8>)> = sql!(column.read).all(&mut change.conn).await?;
        for (label, sealed) in values {
            let plain = old.and_then(|old| old.unseal(&label, &sealed)).or_else(|| new.unseal(&label, &sealed));
            discarded += usize::from(plain.is_none());
            let statement = match plain {
                Some(plain) => sql!(column.replace, label, new.seal(&label, &plain)?),
                None => sql!(column.discard, label),
            };
            statement.run(&mut change.conn).await?;
        }
        Ok(discarded)
    }
}
