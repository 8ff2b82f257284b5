//! What a gateway keeps in memory so that a warm request needs no database, and how it knows when that is stale.

pub(crate) mod bounds;
mod definitions;
mod entitlements;
mod firm_model;
mod follower;
mod generations;
mod grant_facts;
mod holdings;
mod live_firm;
mod overview;
mod principal;
mod supposed;
mod topic;

use std::{
    collections::HashMap,
    sync::{
        Arc,
        atomic::{AtomicI64, AtomicU64, Ordering},
    },
    time::{Duration, Instant},
};

use arc_swap::ArcSwap;
pub use definitions::Definitions;
pub use entitlements::{Conferral, Entitlement};
pub use firm_model::FirmModel;
pub use generations::Stamp;
pub(crate) use holdings::Holding;
pub use live_firm::LiveFirm;
pub use overview::{HeldCapability, HeldRole, Overview, ProjectRole, ScopeOverview, Team};
pub use principal::Principal;
use tokio::sync::{Mutex, watch};
pub(crate) use topic::Topic;
use topic::{Stale, StaleFirms};
use uuid::Uuid;

use crate::{
    Directory, Error, OpenError, Result,
    model::{
        firm::{self, Firm},
        signing_key::KeyRing,
    },
    store::Conn,
};

const NEVER: i64 = i64::MIN;

/// Every firm, active or not.
#[derive(Default)]
pub struct Cluster {
    pub firms: HashMap<i64, Arc<LiveFirm>>,
    by_host_name: HashMap<String, i64>,
    pub any_takes_raw_paths: bool,
}

pub(crate) struct Live {
    cluster: ArcSwap<Cluster>,
    definitions: ArcSwap<Definitions>,
    pub keys: ArcSwap<KeyRing>,
    generations: generations::Generations,
    policy_generation: AtomicU64,
    models: firm_model::Cache,
    principals: principal::Cache,
    applied_seq: AtomicI64,
    /// Staleness runs on the monotonic clock: a jump of the wall clock says nothing about the database.
    started: Instant,
    confirmed_ms: AtomicI64,
    progress: Mutex<follower::Progress>,
    ticks: watch::Sender<i64>,
}

impl Default for Live {
    fn default() -> Self {
        Self {
            cluster: ArcSwap::default(),
            definitions: ArcSwap::default(),
            keys: ArcSwap::default(),
            generations: generations::Generations::default(),
            policy_generation: AtomicU64::new(0),
            models: firm_model::cache(),
            principals: principal::cache(),
            applied_seq: AtomicI64::new(NEVER),
            started: Instant::now(),
            confirmed_ms: AtomicI64::new(NEVER),
            progress: Mutex::default(),
            ticks: watch::Sender::new(0),
        }
    }
}

impl Live {
    pub fn applied_seq(&self) -> Option<i64> {
        Some(self.applied_seq.load(Ordering::SeqCst)).filter(|seq| *seq != NEVER)
    }

    /// Records that every change committed before `at` has been applied.
    pub fn confirm(&self, at: Instant) {
        self.confirmed_ms.store(self.millis(at), Ordering::SeqCst);
    }

    /// Stops serving from memory until the next catch-up: a change is known to be missing from it.
    pub fn distrust(&self) {
        self.confirmed_ms.store(NEVER, Ordering::SeqCst);
    }

    fn millis(&self, at: Instant) -> i64 {
        i64::try_from(at.duration_since(self.started).as_millis()).unwrap_or(i64::MAX)
    }
}

impl Directory {
    pub fn cluster(&self) -> Arc<Cluster> {
        self.0.live.cluster.load_full()
    }

    /// The firm whose host this is. `name` is in lower case, with no port and no final dot.
    pub fn firm_at(&self, name: &str) -> Option<i64> {
        self.hosts().firm_by_pattern(name).or_else(|| self.0.live.cluster.load().by_host_name.get(name).copied())
    }

    /// Where people reach a firm that has a host of its own.
    pub fn firm_url(&self, firm_id: i64) -> Option<String> {
        self.cluster().firms.get(&firm_id)?.record.url.clone()
    }

    /// Whether any firm has a host of its own.
    pub fn has_firm_hosts(&self) -> bool {
        self.hosts().cover_every_firm() || !self.cluster().by_host_name.is_empty()
    }

    pub fn definitions(&self) -> Arc<Definitions> {
        self.0.live.definitions.load_full()
    }

    /// Ticks after changes have been applied.
    pub fn changes(&self) -> watch::Receiver<i64> {
        self.0.live.ticks.subscribe()
    }

    /// Read it before loading anything about the subject in the firm. What was loaded holds while it stays the same.
    pub fn stamp(&self, subject_id: Uuid, firm_id: i64) -> Stamp {
        self.0.live.generations.stamp(subject_id, firm_id)
    }

    /// Grows with every change to a policy.
    pub fn policy_generation(&self) -> u64 {
        self.0.live.policy_generation.load(Ordering::SeqCst)
    }

    /// How long ago this gateway last knew that it had every change.
    pub fn state_age(&self) -> Duration {
        let live = &self.0.live;
        let confirmed = live.confirmed_ms.load(Ordering::SeqCst).max(0);
        Duration::from_millis(u64::try_from(live.millis(Instant::now()) - confirmed).unwrap_or(0))
    }

    pub fn is_fresh(&self) -> bool {
        self.0.live.confirmed_ms.load(Ordering::SeqCst) != NEVER
            && self.state_age() <= Duration::from_secs(self.0.settings.max_staleness_seconds.into())
    }

    pub fn require_fresh(&self) -> Result<()> {
        if self.is_fresh() { Ok(()) } else { Err(Error::unavailable("state_stale", text!("state-stale"))) }
    }

    /// Generations move last, so nothing old is cached under a new one.
    async fn reload(&self, conn: &mut Conn, stale: &Stale, seq: i64) -> Result<()> {
        let live = &self.0.live;
        if stale.includes(Topic::SigningKeys) {
            self.reload_keys(conn).await?;
        }
        if stale.includes(Topic::Definitions) {
            live.definitions.store(Arc::new(Definitions::load(conn, &self.definitions()).await?));
        }
        self.reload_firms(conn, stale.firms()).await?;

        if stale.includes(Topic::Policies) {
            live.policy_generation.fetch_add(1, Ordering::SeqCst);
        }
        match stale {
            Stale::Only(topics) => topics.iter().for_each(|topic| live.generations.advance(*topic)),
            Stale::Everything => live.generations.advance(Topic::Everything),
        }
        live.applied_seq.store(seq, Ordering::SeqCst);
        live.ticks.send_replace(seq);
        Ok(())
    }

    async fn reload_keys(&self, conn: &mut Conn) -> Result<()> {
        let live = &self.0.live;
        let Some(keys) = KeyRing::load(conn, &self.0.vault).await? else {
            // The secret was changed, perhaps because it leaked, so the keys in memory must not be used either.
            live.keys.store(Arc::default());
            live.distrust();
            return Err(Error::database_unavailable(OpenError::WrongSecret));
        };
        live.keys.store(Arc::new(keys));
        Ok(())
    }

    async fn reload_firms(&self, conn: &mut Conn, stale: StaleFirms) -> Result<()> {
        let (mut firms, query) = match stale {
            StaleFirms::None => return Ok(()),
            StaleFirms::These(ids) => {
                (self.cluster().firms.clone(), sql!(firm::SELECT).then(" AND firid IN ").list(ids))
            }
            StaleFirms::All => (HashMap::new(), sql!(firm::SELECT)),
        };
        for record in query.all::<Firm>(conn).await? {
            firms.insert(record.id, Arc::new(LiveFirm::new(record.located(self.hosts()))?));
        }
        let named = firms.iter().filter_map(|(id, firm)| Some((firm.record.host_name.clone()?, *id)));
        let by_host_name = named.collect();
        let any_takes_raw_paths = firms.values().any(|firm| firm.record.raw_paths);
        self.0.live.cluster.store(Arc::new(Cluster { firms, by_host_name, any_takes_raw_paths }));
        Ok(())
    }

    /// Looks again before giving up, since another gateway may have made the firm a moment ago.
    pub(crate) async fn live_firm(&self, firm_id: i64) -> Result<Option<Arc<LiveFirm>>> {
        if !self.cluster().firms.contains_key(&firm_id) {
            self.catch_up().await?;
        }
        Ok(self.cluster().firms.get(&firm_id).cloned())
    }
}
