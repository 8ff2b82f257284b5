//! Puts the parts together and starts them.

use std::{path::PathBuf, sync::Arc};

use tokio::sync::Semaphore;

use crate::{
    Clock, Directory, OpenError, Result, Settings, Shared,
    base::secrets::{SECRET_FILE, Vault},
    identity::signin::{MAX_LINKS_UNDER_WAY, Mailer, Throttle},
    jobs::Timekeeper,
    live::Live,
    model::signing_key::{StoredKey, stored_keys},
    people::accounts::Hasher,
    store::{Pooling, Store},
};

/// Where the directory keeps its state, and the rules it runs under.
#[derive(Clone)]
pub struct Options {
    /// `postgres://…` or `sqlite:…`. Absent means SQLite in the data folder.
    pub database_url: Option<String>,
    /// For migrations and LISTEN, when `database_url` goes through a transaction pooler.
    pub direct_database_url: Option<String>,
    pub data_dir: PathBuf,
    /// Encrypts the signing keys. Absent means a file in the data folder, made on first use.
    pub secret: Option<String>,
    pub settings: Settings,
    pub clock: Clock,
}

impl Directory {
    /// Connects, migrates, loads the live state and starts following changes on the current runtime.
    pub async fn open(options: Options) -> Result<Self, OpenError> {
        let directory = Self::assemble(options, open_vault).await?;
        directory.prepare_signing_key().await?;
        directory.start_counting_time().await?;
        directory.catch_up().await?;
        directory.follow_changes();
        directory.schedule_jobs();
        Ok(directory)
    }

    /// Connects and migrates. `vault` is called once the data folder exists, with the signing keys that are stored.
    pub(crate) async fn assemble(
        options: Options,
        vault: impl FnOnce(&Options, &[StoredKey]) -> Result<Vault, OpenError>,
    ) -> Result<Self, OpenError> {
        options.settings.validate().map_err(OpenError::Settings)?;
        let (url, direct_url) = (options.database_url.as_deref(), options.direct_database_url.as_deref());
        let hosts = options.settings.hosts().map_err(OpenError::Settings)?;
        let (hasher, mailer) = (Hasher::new(&options.settings.login)?, Mailer::new(&options.settings)?);
        let store = Store::open(&options.data_dir, url, direct_url).await?;
        let keys = stored_keys(&mut store.read().await?).await?;
        Ok(Self(Arc::new(Shared {
            hosts,
            hasher,
            mailer,
            store,
            vault: vault(&options, &keys)?,
            timekeeper: Timekeeper::default(),
            remotes: Default::default(),
            throttle: Throttle::new(options.settings.login.failures_per_minute),
            links_under_way: Arc::new(Semaphore::new(MAX_LINKS_UNDER_WAY)),
            file_turn: Arc::new(Semaphore::new(1)),
            live: Live::default(),
            change_turn: tokio::sync::Mutex::default(),
            settings: options.settings,
            clock: options.clock,
        })))
    }

    /// For a command that must not report success on a database that a mistyped URL has just made.
    pub async fn require_in_use(&self) -> Result<(), OpenError> {
        if self.has_accounts().await? {
            return Ok(());
        }
        Err(OpenError::database("it has no accounts, so no gateway has used it; check database_url"))
    }

    pub fn pooling(&self) -> Pooling {
        self.0.store.pooling()
    }

    /// How many writes have failed because the database is full or read-only.
    pub fn write_failures(&self) -> u64 {
        self.0.store.write_failures()
    }

    /// Closes the database connections. Every later call fails as if the database were away.
    pub async fn close(&self) {
        self.0.store.close().await;
    }
}

/// A new secret would open none of the stored keys, and its file could be taken for the real one.
fn open_vault(options: &Options, keys: &[StoredKey]) -> Result<Vault, OpenError> {
    let has_secret = options.secret.is_some() || options.data_dir.join(SECRET_FILE).exists();
    if !has_secret && !keys.is_empty() {
        return Err(OpenError::WrongSecret);
    }
    Vault::open(options.secret.as_deref(), &options.data_dir)
}
