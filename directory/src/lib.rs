//! Accounts, sessions, groups, firms, roles, units and grants: the rules, and the only SQL.
//!
//! Every operation takes the [`Actor`] who asks and decides here whether they may, so the API, the console and
//! the command line cannot disagree.
//!
//! Each folder imports and calls only those in the rows below its own:
//!
//! | folder | holds |
//! | --- | --- |
//! | [`secret_change`] | sealing everything under a new secret |
//! | `open`, `jobs` | starting up, and scheduled upkeep |
//! | [`requests`] | asking for access after a refusal, and answering |
//! | [`import`] | many people at once, with their roles and places |
//! | [`identity`], [`access`] | who is asking, and what they may do |
//! | [`people`] | accounts, groups, firms and mapping |
//! | [`policies`] | stored policies and the decision log |
//! | `changes` | the transaction that every change runs in, and its audit rows |
//! | [`live`] | what a gateway keeps in memory, and the following of the change log |
//! | `model` | the records that `live` and `changes` read |
//! | `store` | one interface over both databases |
//! | `base` | errors, text, time, paging, settings and secrets |

#[macro_use]
mod base;
#[macro_use]
mod store;

pub mod access;
mod changes;
pub mod identity;
pub mod import;
mod jobs;
pub mod live;
mod model;
mod open;
pub mod people;
pub mod policies;
pub mod requests;
pub mod secret_change;

use std::sync::Arc;

pub use base::{
    clock::{Clock, Day, Time},
    error::{Error, FieldError, Kind, OpenError, Result},
    hosts,
    page::{Page, Paging},
    refusal_code::RefusalCode,
    secrets::{random_token, sha256_hex},
    settings::{self, Settings},
    spreadsheet,
    text::{Language, Text, Translations},
};
pub use changes::audit;
pub use model::actor::{Actor, Origin};
pub use open::Options;
pub use store::{Json, Pooling};
use tokio::sync::Semaphore;

/// A handle that is cheap to clone. Background work stops when the last one is dropped.
///
/// Each folder adds its own operations in `impl Directory` blocks. Only what all of them need is here.
#[derive(Clone)]
pub struct Directory(Arc<Shared>);

struct Shared {
    store: store::Store,
    settings: Settings,
    hosts: hosts::Hosts,
    clock: Clock,
    timekeeper: jobs::Timekeeper,
    vault: base::secrets::Vault,
    hasher: people::accounts::Hasher,
    throttle: identity::signin::Throttle,
    mailer: Option<identity::signin::Mailer>,
    remotes: identity::providers::Remotes,
    links_under_way: Arc<Semaphore>,
    /// Files are read one at a time, since each may take a core and much memory.
    file_turn: Arc<Semaphore>,
    live: live::Live,
    /// Changes queue here rather than in the database, where each would hold a connection.
    change_turn: tokio::sync::Mutex<()>,
}

impl Directory {
    pub fn settings(&self) -> &Settings {
        &self.0.settings
    }

    pub fn hosts(&self) -> &hosts::Hosts {
        &self.0.hosts
    }

    pub fn now(&self) -> Time {
        self.0.clock.now()
    }

    async fn read(&self) -> Result<store::Conn> {
        // Boxed, since it holds room for opening a connection, which every caller's future would carry.
        Box::pin(self.0.store.read()).await
    }

    /// A transaction for bookkeeping that no other gateway needs to hear of. Anything else is a `change`.
    async fn write(&self) -> Result<store::Conn> {
        self.0.store.write().await
    }
}
