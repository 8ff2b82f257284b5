//! Each firm's service: where it is, whether it answers, and how much it may be sent at once.

mod addresses;
mod balancer;
mod check;
mod connections;
mod probe;
mod service;
mod target;

use std::{sync::Arc, time::Duration};

use arc_swap::ArcSwap;
use cba_directory::{Directory, live::LiveFirm};
use foldhash::{HashMap, HashSet};
use futures_util::{StreamExt, stream};
use tokio::sync::Notify;

use self::{addresses::Addresses, balancer::Balancer};
pub(crate) use self::{
    connections::Connections,
    probe::{Manner, Probe, describe},
    service::{Lane, Service, Slot},
    target::Target,
};
use crate::config::UpstreamConfig;

/// Firms that are resolved or checked at the same time.
const AT_ONCE: usize = 128;

/// For how many look-up intervals a name that does not resolve keeps its last addresses.
const INTERVALS_OF_GRACE: u32 = 10;

pub(crate) struct Upstreams {
    config: UpstreamConfig,
    probe: Arc<Probe>,
    directory: Directory,
    services: ArcSwap<HashMap<i64, Arc<Service>>>,
    /// A new upstream may have an address that another firm still holds.
    look_up_now: Notify,
}

impl Upstreams {
    pub fn new(config: &UpstreamConfig, directory: Directory) -> Self {
        Self {
            config: config.clone(),
            probe: Arc::new(Probe::new(config)),
            directory,
            services: ArcSwap::default(),
            look_up_now: Notify::new(),
        }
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
                let _ =
                    tokio::time::timeout(self.config.resolve_interval_seconds.get(), self.look_up_now.notified()).await;
                self.look_up_names().await;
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

    async fn look_up_names(&self) {
        stream::iter(self.all()).for_each_concurrent(AT_ONCE, async |s| s.balancer.resolve().await).await;
        // Only after the whole round: when DNS is down for all, nobody claims anything.
        let services = self.all();
        let claimed: HashSet<_> = services.iter().flat_map(|service| service.balancer.addresses().claimed()).collect();
        for service in &services {
            service.balancer.addresses().drop_old_ones(|address| claimed.contains(&address));
        }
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
        let manner = Manner::of(record, self.directory.hosts());
        let kept = kept.filter(|balancer| balancer.upstreams() == record.upstreams.0 && *balancer.manner() == manner);
        let is_new = kept.is_none();
        let balancer = match kept {
            Some(balancer) => balancer,
            None => {
                let grace = self.config.resolve_interval_seconds.get() * INTERVALS_OF_GRACE;
                let addresses = Addresses::new(record.id, &record.upstreams.0, grace);
                Arc::new(Balancer::new(record.id, addresses, manner, self.probe.clone()).await)
            }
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
        if is_new {
            self.look_up_now.notify_one();
        }
        self.current(&firm).unwrap_or_else(|| Arc::new(service(before.get(&record.id))))
    }
}
