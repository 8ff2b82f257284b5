//! Accounts, sessions, groups, firms, roles, units and grants: the rules, and the only SQL.
//!
//! Every operation takes the [`Actor`] who asks and decides here whether they may, so the API, the console and
//! the command line cannot disagree.

#[macro_use]
mod base;
#[macro_use]
mod store;

pub mod access;
mod changes;
pub mod identity;
mod jobs;
pub mod live;
mod model;
pub mod people;
pub mod policies;

use std::{path::PathBuf, sync::Arc};

pub use base::{
    clock::{Clock, Day, Time},
    error::{Error, FieldError, Kind, OpenError, Result},
    hosts,
    page::{Page, Paging},
    secrets::{random_token, sha256_hex},
    settings::{self, Settings},
    spreadsheet,
    text::{Language, Text, Translations},
};
pub use changes::audit;
pub use model::actor::{Actor, Origin};
pub use store::Json;
use tokio::sync::Semaphore;

// BEGIN former paths, until the other crates name the wings
pub use self::{
    access::{capabilities, catalogs, grants, roles, routes, units},
    identity::{service_keys, sessions, signin, tokens},
    people::{accounts, firms, groups, import, mapping},
};
// END former paths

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

/// A handle that is cheap to clone. Background work stops when the last one is dropped.
#[derive(Clone)]
pub struct Directory(Arc<Shared>);

struct Shared {
    store: store::Store,
    settings: Settings,
    hosts: hosts::Hosts,
    clock: Clock,
    vault: base::secrets::Vault,
    hasher: people::accounts::Hasher,
    throttle: identity::signin::Throttle,
    mailer: Option<identity::signin::Mailer>,
    links_under_way: Arc<Semaphore>,
    /// Files are read one at a time, since each may take a core and much memory.
    file_turn: Arc<Semaphore>,
    live: live::Live,
    /// Changes queue here rather than in the database, where each would hold a connection.
    change_turn: tokio::sync::Mutex<()>,
}

impl Directory {
    /// Connects, migrates, loads the live state and starts following changes on the current runtime.
    pub async fn open(options: Options) -> Result<Self, OpenError> {
        options.settings.validate().map_err(OpenError::Settings)?;
        let directory = Self(Arc::new(Shared {
            hosts: options.settings.hosts().map_err(OpenError::Settings)?,
            hasher: people::accounts::Hasher::new(&options.settings.login)?,
            mailer: identity::signin::Mailer::new(&options.settings)?,
            store: store::Store::open(&options).await?,
            vault: base::secrets::Vault::open(options.secret.as_deref(), &options.data_dir)?,
            throttle: identity::signin::Throttle::new(options.settings.login.failures_per_minute),
            links_under_way: Arc::new(Semaphore::new(identity::signin::MAX_LINKS_UNDER_WAY)),
            file_turn: Arc::new(Semaphore::new(1)),
            live: live::Live::default(),
            change_turn: tokio::sync::Mutex::default(),
            settings: options.settings,
            clock: options.clock,
        }));
        directory.prepare_signing_key().await?;
        directory.catch_up().await?;
        directory.follow_changes();
        directory.schedule_jobs();
        Ok(directory)
    }

    /// Closes the database connections. Every later call fails as if the database were away.
    pub async fn close(&self) {
        self.0.store.close().await;
    }

    pub fn settings(&self) -> &Settings {
        &self.0.settings
    }

    pub fn hosts(&self) -> &hosts::Hosts {
        &self.0.hosts
    }

    pub fn now(&self) -> Time {
        self.0.clock.now()
    }

    /// Passwords that are being hashed or checked, or wait their turn.
    pub fn hashes_waiting(&self) -> usize {
        self.0.hasher.waiting()
    }

    async fn read(&self) -> Result<store::Conn> {
        self.0.store.read().await
    }

    /// A transaction for bookkeeping that no other gateway needs to hear of. Anything else is a `change`.
    async fn write(&self) -> Result<store::Conn> {
        self.0.store.write().await
    }
}
