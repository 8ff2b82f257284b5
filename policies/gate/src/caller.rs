//! Verifies a token once, and checks on every request that nothing has changed for its holder.

use std::{
    collections::BTreeMap,
    sync::{
        Arc, Mutex, PoisonError,
        atomic::{AtomicU64, Ordering},
    },
    time::Duration,
};

use cba_directory::{
    Directory, Result,
    identity::{
        sessions::Bearer,
        tokens::{self, KeyId},
    },
    live::{Principal, Stamp},
};

use super::Gate;

pub(super) type Cache = moka::sync::Cache<Box<str>, Arc<Caller>>;

pub(super) fn cache() -> Cache {
    const BYTES: u64 = 192 << 20;
    #[expect(clippy::borrowed_box, reason = "the cache's key type")]
    fn weight(token: &Box<str>, caller: &Arc<Caller>) -> u32 {
        u32::try_from(token.len() + caller.principal.weight()).unwrap_or(u32::MAX)
    }
    Cache::builder()
        .eviction_policy(moka::policy::EvictionPolicy::lru())
        .max_capacity(BYTES)
        .weigher(weight)
        .time_to_idle(Duration::from_secs(900))
        .build()
}

/// The holder of a live session or service key, who is a member of the firm.
pub struct Caller {
    pub bearer: Bearer,
    pub principal: Arc<Principal>,
    /// New with every load, so it stands for the firm, the session and the state generation in a cache key.
    pub(super) load_id: u64,
    stamp: Stamp,
    /// `None` for a service key.
    signed_by: Option<KeyId>,
    /// For each route, by its address, the last hour in which an allow went to the decision log.
    logged: Mutex<BTreeMap<usize, i64>>,
}

impl Caller {
    pub fn firm_id(&self) -> i64 {
        self.bearer.firm_id
    }

    /// Says whether this is news.
    pub(super) fn mark_logged(&self, route: usize, hour: i64) -> bool {
        self.logged.lock().unwrap_or_else(PoisonError::into_inner).insert(route, hour) != Some(hour)
    }

    async fn load(directory: &Directory, bearer: Bearer, signed_by: Option<KeyId>) -> Result<Arc<Self>> {
        static LOADS: AtomicU64 = AtomicU64::new(0);
        // Taken first: a change that lands during the load must leave this entry stale.
        let stamp = directory.stamp(bearer.subject_id, bearer.firm_id);
        signed_by.map_or(Ok(()), |key| directory.require_published(key))?;
        let principal = directory.admit(&bearer).await?;
        Ok(Arc::new(Self {
            bearer,
            principal,
            load_id: LOADS.fetch_add(1, Ordering::Relaxed),
            stamp,
            signed_by,
            logged: Mutex::default(),
        }))
    }
}

impl Gate {
    /// Takes a firm token or a service key.
    pub async fn authenticate(&self, token: &str) -> Result<Arc<Caller>> {
        self.directory.require_fresh()?;
        let known = self.callers.get(token);
        if let Some(caller) = &known
            && self.is_current(caller)?
        {
            self.metrics.token_hits.inc();
            return Ok(caller.clone());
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
        let (directory, bearer, signed_by) = (self.directory.clone(), caller.bearer, caller.signed_by);
        self.home.spawn(async move { Caller::load(&directory, bearer, signed_by).await }).await?
    }

    /// Each keeps alive the state that it was loaded under, which its weight does not count.
    pub(super) fn forget_stale_callers(&self) {
        let stale = self.callers.iter().filter(|(_, caller)| !self.is_current(caller).unwrap_or(false));
        stale.for_each(|(token, _)| self.callers.invalidate(&*token));
        self.callers.run_pending_tasks();
        self.directory.forget_stale_principals();
    }

    fn is_current(&self, caller: &Caller) -> Result<bool> {
        caller.bearer.require_unexpired(self.directory.now())?;
        Ok(caller.stamp == self.directory.stamp(caller.bearer.subject_id, caller.bearer.firm_id))
    }
}
