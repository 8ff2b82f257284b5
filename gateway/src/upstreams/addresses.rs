//! The addresses of one firm's upstreams.
//!
//! When a name stops resolving, its last addresses bridge an outage of DNS. But the name may be gone because its service
//! is, and the address may pass to another firm's. So an old address expires, and yields to any other firm's claim.

use std::{
    net::SocketAddr,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::{Duration, Instant},
};

use arc_swap::{ArcSwap, Guard};
use futures_util::future::join_all;

use super::Target;

pub(super) struct Addresses {
    firm: i64,
    upstreams: Vec<String>,
    old_ones_last: Duration,
    /// One for each upstream.
    look_ups: Mutex<Vec<LookUp>>,
    targets: ArcSwap<Vec<Arc<Target>>>,
}

#[derive(Clone, Default)]
struct LookUp {
    targets: Vec<Arc<Target>>,
    failing_since: Option<Instant>,
}

impl Addresses {
    pub fn new(firm: i64, upstreams: &[String], old_ones_last: Duration) -> Self {
        let look_ups = Mutex::new(vec![LookUp::default(); upstreams.len()]);
        Self { firm, upstreams: upstreams.to_vec(), old_ones_last, look_ups, targets: ArcSwap::default() }
    }

    pub fn upstreams(&self) -> &[String] {
        &self.upstreams
    }

    pub fn targets(&self) -> Guard<Arc<Vec<Arc<Target>>>> {
        self.targets.load()
    }

    pub async fn look_up(&self) {
        let outcomes = join_all(self.upstreams.iter().map(|upstream| Target::resolve(upstream))).await;
        let mut look_ups = self.look_ups();
        for ((look_up, outcome), upstream) in look_ups.iter_mut().zip(outcomes).zip(&self.upstreams) {
            match outcome {
                Ok(targets) => {
                    *look_up = LookUp { targets: targets.into_iter().map(Arc::new).collect(), failing_since: None }
                }
                Err(error) => {
                    tracing::warn!(firm = self.firm, upstream, "cannot resolve an upstream: {error:#}");
                    if look_up.failing_since.get_or_insert_with(Instant::now).elapsed() >= self.old_ones_last {
                        look_up.targets.clear();
                    }
                }
            }
        }
        self.publish(&look_ups);
    }

    /// The addresses that its names resolved to at the last look-up.
    pub fn claimed(&self) -> Vec<SocketAddr> {
        let look_ups = self.look_ups();
        let current = look_ups.iter().filter(|look_up| look_up.failing_since.is_none());
        current.flat_map(|look_up| &look_up.targets).map(|target| target.address).collect()
    }

    pub fn drop_old_ones(&self, is_claimed: impl Fn(SocketAddr) -> bool) {
        let mut look_ups = self.look_ups();
        for look_up in look_ups.iter_mut().filter(|look_up| look_up.failing_since.is_some()) {
            for lost in look_up.targets.extract_if(.., |target| is_claimed(target.address)) {
                tracing::warn!(
                    firm = self.firm,
                    upstream = lost.upstream,
                    "another name has an upstream's old address"
                );
            }
        }
        self.publish(&look_ups);
    }

    fn publish(&self, look_ups: &[LookUp]) {
        self.targets.store(Arc::new(look_ups.iter().flat_map(|look_up| look_up.targets.clone()).collect()));
    }

    fn look_ups(&self) -> MutexGuard<'_, Vec<LookUp>> {
        self.look_ups.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
