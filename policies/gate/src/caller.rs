//! Verifies a token once, and checks on every request that nothing has changed for its holder.

use std::{
    collections::BTreeMap,
    sync::{
        Arc, Mutex, PoisonError,
        atomic::{AtomicI64, AtomicU64, Ordering},
    },
};

use cba_directory::{
    Directory, Error, Result, Time,
    identity::{
        sessions::Bearer,
        tokens::{self, KeyId},
    },
    live::{Principal, Stamp},
};
use quick_cache::{OptionsBuilder, Weighter};

use super::{Gate, decide::Bytes};

/// A token lasts for hours, and its caller is kept only this long after its last use.
const IDLE_SECONDS: u64 = 900;

pub(super) type Cache = quick_cache::sync::Cache<Box<str>, Arc<Caller>, Bytes>;

pub(super) fn cache() -> Result<Arc<Cache>> {
    // An entry must fit into one shard, and a subject with thousands of grants weighs megabytes.
    let options =
        OptionsBuilder::new().shards(16).estimated_items_capacity(64 << 10).weight_capacity(192 << 20).build();
    Ok(Arc::new(Cache::with_options(options.map_err(Error::internal)?, Bytes, Default::default(), Default::default())))
}

impl Weighter<Box<str>, Arc<Caller>> for Bytes {
    fn weight(&self, token: &Box<str>, caller: &Arc<Caller>) -> u64 {
        (token.len() + caller.principal.weight()) as u64
    }
}

/// The holder of a live session or service key, who is a member of the firm.
#[derive(Clone)]
pub struct Caller {
    pub bearer: Bearer,
    pub principal: Arc<Principal>,
    /// In a cache key, it stands for the firm, the session and all that a policy is told of the subject.
    pub(super) facts_id: u64,
    /// The same for what a service is told, which an edit of a role leaves as it is.
    pub(super) identity_id: u64,
    stamp: Stamp,
    /// `None` for a service key.
    signed_by: Option<KeyId>,
    /// For each route, by its serial, the last hour in which an allow went to the decision log.
    logged: Arc<Mutex<BTreeMap<u64, i64>>>,
    /// Decisions are made anew every few minutes, so this tells who is idle at no cost to a warm request.
    decided_at: Arc<AtomicI64>,
}

impl Caller {
    pub fn firm_id(&self) -> i64 {
        self.bearer.firm_id
    }

    /// Says whether this is news.
    pub(super) fn mark_logged(&self, route: u64, hour: i64) -> bool {
        self.logged.lock().unwrap_or_else(PoisonError::into_inner).insert(route, hour) != Some(hour)
    }

    pub(super) fn mark_decided(&self, now: Time) {
        self.decided_at.store(now.seconds(), Ordering::Relaxed);
    }

    fn is_idle(&self, now: Time) -> bool {
        self.decided_at.load(Ordering::Relaxed).abs_diff(now.seconds()) > IDLE_SECONDS
    }

    async fn load(directory: &Directory, bearer: Bearer, signed_by: Option<KeyId>) -> Result<Arc<Self>> {
        // Taken first: a change that lands during the load must leave this entry stale.
        let stamp = directory.stamp(bearer.subject_id, bearer.firm_id);
        signed_by.map_or(Ok(()), |key| directory.require_published(key))?;
        let principal = directory.admit(&bearer).await?;
        Ok(Arc::new(Self {
            bearer,
            principal,
            facts_id: new_id(),
            identity_id: new_id(),
            stamp,
            signed_by,
            logged: Arc::default(),
            decided_at: Arc::new(directory.now().seconds().into()),
        }))
    }

    /// The caller under today's definitions. `None` if more than those has changed, so that it takes the database.
    fn redefined(&self, directory: &Directory) -> Option<Arc<Self>> {
        let stamp = directory.stamp(self.bearer.subject_id, self.firm_id());
        if !stamp.has_records_of(self.stamp) {
            return None;
        }
        let principal = Arc::new(self.principal.under(directory.definitions(), stamp).ok()?);
        let (before, after) = (&self.principal.subject, &principal.subject);
        let facts_id = if Arc::ptr_eq(before, after) { self.facts_id } else { new_id() };
        let identity_id = if before.roles.keys().eq(after.roles.keys()) { self.identity_id } else { new_id() };
        Some(Arc::new(Self { principal, facts_id, identity_id, stamp, ..self.clone() }))
    }
}

fn new_id() -> u64 {
    static IDS: AtomicU64 = AtomicU64::new(0);
    IDS.fetch_add(1, Ordering::Relaxed)
}

impl Gate {
    /// Takes a firm token or a service key.
    pub async fn authenticate(&self, token: &str) -> Result<Arc<Caller>> {
        self.directory.require_fresh()?;
        let known = match self.callers.get(token) {
            Some(caller) if self.is_current(&caller)? => {
                self.metrics.token_hits.inc();
                return Ok(caller);
            }
            stale => stale,
        };
        if let Some(caller) = known.as_ref().and_then(|stale| stale.redefined(&self.directory)) {
            self.metrics.token_hits.inc();
            self.callers.insert(token.into(), caller.clone());
            return Ok(caller);
        }
        self.metrics.token_misses.inc();
        let (directory, callers, token) = (self.directory.clone(), self.callers.clone(), Box::<str>::from(token));
        let load = async move {
            let bearer = match known {
                Some(stale) => stale.bearer,
                None => directory.verify_bearer(&token).await?,
            };
            let caller = Caller::load(&directory, bearer, tokens::key_of(&token)).await;
            caller.inspect(|caller| callers.insert(token, caller.clone()))
        };
        self.home.spawn(load).await?
    }

    /// The caller as they stand now, for a stream that stays open.
    pub async fn reauthenticate(&self, caller: &Arc<Caller>) -> Result<Arc<Caller>> {
        self.directory.require_fresh()?;
        if self.is_current(caller)? {
            return Ok(caller.clone());
        }
        if let Some(caller) = caller.redefined(&self.directory) {
            return Ok(caller);
        }
        let (directory, bearer, signed_by) = (self.directory.clone(), caller.bearer, caller.signed_by);
        self.home.spawn(async move { Caller::load(&directory, bearer, signed_by).await }).await?
    }

    /// Each keeps alive the state that it was loaded under, which its weight does not count.
    pub(super) fn forget_stale_callers(&self, now: Time) {
        for (token, caller) in self.callers.iter() {
            match self.is_current(&caller) {
                _ if caller.is_idle(now) => drop(self.callers.remove(&token)),
                Ok(true) => {}
                Ok(false) if let Some(caller) = caller.redefined(&self.directory) => self.callers.insert(token, caller),
                _ => drop(self.callers.remove(&token)),
            }
        }
        self.directory.forget_stale_principals();
    }

    fn is_current(&self, caller: &Caller) -> Result<bool> {
        caller.bearer.require_unexpired(self.directory.now())?;
        Ok(caller.stamp == self.directory.stamp(caller.bearer.subject_id, caller.bearer.firm_id))
    }
}
