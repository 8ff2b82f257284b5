//! Each firm's service: where it is, whether it answers, and how much it may be sent at once.

mod balancer;
mod connections;
mod probe;
mod target;

use std::{
    net::SocketAddr,
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
    },
    time::Duration,
};

use arc_swap::ArcSwap;
use cba_directory::{Directory, live::LiveFirm};
use foldhash::HashMap;
use futures_util::{StreamExt, stream};

use self::balancer::Balancer;
pub(crate) use self::{
    connections::Connections,
    probe::{Probe, describe},
    target::Target,
};
use crate::config::UpstreamConfig;

/// Firms that are resolved or checked at the same time.
const AT_ONCE: usize = 128;

pub(crate) struct Upstreams {
    config: UpstreamConfig,
    probe: Arc<Probe>,
    directory: Directory,
    services: ArcSwap<HashMap<i64, Arc<Service>>>,
}

pub(crate) struct Service {
    pub firm: Arc<LiveFirm>,
    pub connect_timeout: Duration,
    pub response_timeout: Duration,
    pub max_in_flight: usize,
    /// Both carry over when the firm's record changes, the balancer only if its upstreams do not.
    in_flight: Arc<AtomicUsize>,
    balancer: Arc<Balancer>,
}

/// One request's share of its firm's limit.
pub(crate) struct Slot(pub Arc<Service>);

impl Service {
    pub fn take_slot(self: Arc<Self>) -> Result<Slot, usize> {
        let is_free = self.in_flight.fetch_add(1, Ordering::Relaxed) < self.max_in_flight;
        let slot = Slot(self);
        if is_free { Ok(slot) } else { Err(slot.0.max_in_flight) }
    }

    pub fn in_flight(&self) -> usize {
        self.in_flight.load(Ordering::Relaxed)
    }

    pub fn pick(&self, failed: &[SocketAddr]) -> Option<Arc<Target>> {
        self.balancer.pick(failed)
    }

    pub fn has_target_beside(&self, failed: &[SocketAddr]) -> bool {
        self.balancer.untried(failed).is_some()
    }

    pub fn health(&self) -> Vec<(&str, bool)> {
        self.balancer.health()
    }
}

impl Drop for Slot {
    fn drop(&mut self) {
        self.0.in_flight.fetch_sub(1, Ordering::Relaxed);
    }
}

impl Upstreams {
    pub fn new(config: &UpstreamConfig, directory: Directory) -> Self {
        Self { config: config.clone(), probe: Arc::new(Probe::new(config)), directory, services: ArcSwap::default() }
    }

    /// A new pool, for one thread.
    pub fn connections(&self) -> Arc<Connections> {
        Connections::start(self.probe.connector.clone(), &self.config)
    }

    /// Waits only when the request is quicker than [`Self::maintain`] at meeting a changed firm.
    pub async fn service(&self, firm: &Arc<LiveFirm>) -> Arc<Service> {
        if let Some(service) = self.current(firm) {
            return service;
        }
        // The caller's copy of the record may be the older one.
        let firm = self.directory.cluster().firms.get(&firm.record.id).unwrap_or(firm).clone();
        match self.current(&firm) {
            Some(service) => service,
            None => Box::pin(self.install(firm)).await,
        }
    }

    /// Each of the firm's upstreams, and whether it answers.
    pub fn health_of(&self, firm_id: i64) -> Vec<(String, bool)> {
        let services = self.services.load();
        let health = services.get(&firm_id).map(|service| service.health()).unwrap_or_default();
        health.into_iter().map(|(upstream, is_up)| (upstream.to_owned(), is_up)).collect()
    }

    pub fn all(&self) -> Vec<Arc<Service>> {
        self.services.load().values().cloned().collect()
    }

    /// Follows the firms' records, their names and their health. Never returns.
    pub async fn maintain(self: Arc<Self>) {
        let follow = async {
            let mut changes = self.directory.changes();
            loop {
                self.follow_records().await;
                let Ok(()) = changes.changed().await else { return };
            }
        };
        let resolve = async {
            loop {
                tokio::time::sleep(self.config.resolve_interval_seconds.get()).await;
                stream::iter(self.all()).for_each_concurrent(AT_ONCE, async |s| s.balancer.resolve().await).await;
            }
        };
        let check = async {
            loop {
                tokio::time::sleep(self.config.health_interval_seconds.get()).await;
                stream::iter(self.all()).for_each_concurrent(AT_ONCE, async |s| s.balancer.check_health().await).await;
            }
        };
        tokio::join!(follow, resolve, check);
    }

    async fn follow_records(&self) {
        let cluster = self.directory.cluster();
        let is_active = |id: &i64| cluster.firms.get(id).is_none_or(|firm| firm.record.active);
        if !self.services.load().keys().all(is_active) {
            self.services.rcu(|old| {
                old.iter().filter(|(id, _)| is_active(id)).map(|(id, s)| (*id, s.clone())).collect::<HashMap<_, _>>()
            });
        }
        let changed: Vec<_> =
            cluster.firms.values().filter(|firm| firm.record.active && self.current(firm).is_none()).cloned().collect();
        stream::iter(changed).for_each_concurrent(AT_ONCE, async |firm| drop(self.service(&firm).await)).await;
    }

    fn current(&self, firm: &Arc<LiveFirm>) -> Option<Arc<Service>> {
        self.services.load().get(&firm.record.id).filter(|service| Arc::ptr_eq(&service.firm, firm)).cloned()
    }

    async fn install(&self, firm: Arc<LiveFirm>) -> Arc<Service> {
        let record = &firm.record;
        let kept = self.services.load().get(&record.id).map(|old| old.balancer.clone());
        let balancer = match kept.filter(|balancer| balancer.upstreams() == record.upstreams.0) {
            Some(balancer) => balancer,
            None => Arc::new(Balancer::new(record.id, &record.upstreams.0, self.probe.clone()).await),
        };
        let millis = |own: Option<i64>| own.map(|ms| Duration::from_millis(ms.unsigned_abs()));
        let service = |old: Option<&Arc<Service>>| Service {
            firm: firm.clone(),
            connect_timeout: millis(record.connect_timeout_ms).unwrap_or(self.config.connect_timeout_seconds.get()),
            response_timeout: millis(record.response_timeout_ms).unwrap_or(self.config.response_timeout_seconds.get()),
            max_in_flight: record
                .max_in_flight
                .and_then(|max| max.try_into().ok())
                .unwrap_or(self.config.max_in_flight.get()),
            in_flight: old.map(|old| old.in_flight.clone()).unwrap_or_default(),
            balancer: balancer.clone(),
        };
        let before = self.services.rcu(|old| {
            let mut new = HashMap::clone(old);
            new.insert(record.id, Arc::new(service(old.get(&record.id))));
            new
        });
        self.current(&firm).unwrap_or_else(|| Arc::new(service(before.get(&record.id))))
    }
}
