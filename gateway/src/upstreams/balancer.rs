//! One firm's upstreams behind pingora's load balancer.

use std::{
    collections::{BTreeSet, HashMap},
    net::SocketAddr,
    sync::Arc,
};

use async_trait::async_trait;
use pingora::{
    lb::{
        Backend, Backends, Extensions, LoadBalancer, discovery::ServiceDiscovery, health_check::HealthCheck,
        selection::RoundRobin,
    },
    protocols::l4,
};

use super::{Manner, Probe, Target, addresses::Addresses, probe::describe};

const MAX_SELECT_STEPS: usize = 256;

pub(super) struct Balancer {
    pool: Pool,
    inner: LoadBalancer<RoundRobin>,
}

/// The targets, as pingora's discovery and health check see them.
#[derive(Clone)]
struct Pool {
    firm: i64,
    addresses: Arc<Addresses>,
    manner: Manner,
    probe: Arc<Probe>,
}

impl Balancer {
    pub async fn new(firm: i64, addresses: Addresses, manner: Manner, probe: Arc<Probe>) -> Self {
        let pool = Pool { firm, addresses: Arc::new(addresses), manner, probe };
        let mut inner = LoadBalancer::from_backends(Backends::new(Box::new(pool.clone())));
        inner.set_health_check(Box::new(pool.clone()));
        let balancer = Self { pool, inner };
        balancer.resolve().await;
        balancer
    }

    pub fn upstreams(&self) -> &[String] {
        self.pool.addresses.upstreams()
    }

    pub fn manner(&self) -> &Manner {
        &self.pool.manner
    }

    pub fn addresses(&self) -> &Addresses {
        &self.pool.addresses
    }

    pub async fn resolve(&self) {
        // Discovery never fails: a name that does not resolve has its last addresses, or none.
        let _ = self.inner.update().await;
    }

    pub async fn check_health(&self) {
        self.inner.backends().run_health_check(true).await;
    }

    /// Each upstream, and whether one of its addresses passed its last check.
    pub fn health(&self) -> Vec<(&str, bool)> {
        let backends = self.inner.backends();
        let ready: Vec<_> = backends.get_backend().iter().filter(|b| backends.ready(b)).filter_map(address).collect();
        let targets = self.pool.addresses.targets();
        let is_ready = |upstream| targets.iter().any(|t| t.upstream == upstream && ready.contains(&t.address));
        self.upstreams().iter().map(|upstream| (upstream.as_str(), is_ready(upstream.as_str()))).collect()
    }

    /// A healthy target not among `failed`: the session's own, or else the next in turn. With none, an unhealthy one,
    /// which may be back by now.
    pub fn pick(&self, session: Option<u128>, failed: &[SocketAddr]) -> Option<Arc<Target>> {
        let targets = self.pool.addresses.targets();
        if targets.len() == 1 {
            return self.untried(failed);
        }
        if let Some(session) = session {
            let is_healthy = |target: &Target| self.inner.backends().ready(&backend(target.address));
            let untried = targets.iter().filter(|target| !failed.contains(&target.address));
            return untried.max_by_key(|target| (is_healthy(target), target.affinity(session))).cloned();
        }
        let usable = |backend: &Backend, healthy| healthy && address(backend).is_some_and(|at| !failed.contains(&at));
        self.inner
            .select_with(b"", MAX_SELECT_STEPS, usable)
            .and_then(|b| self.pool.target(&b))
            .or_else(|| self.untried(failed))
    }

    pub fn untried(&self, failed: &[SocketAddr]) -> Option<Arc<Target>> {
        self.pool.addresses.targets().iter().find(|target| !failed.contains(&target.address)).cloned()
    }
}

fn backend(address: SocketAddr) -> Backend {
    Backend { addr: l4::socket::SocketAddr::Inet(address), weight: 1, ext: Extensions::new() }
}

fn address(backend: &Backend) -> Option<SocketAddr> {
    backend.addr.as_inet().copied()
}

impl Pool {
    fn target(&self, backend: &Backend) -> Option<Arc<Target>> {
        self.addresses.targets().iter().find(|target| Some(target.address) == address(backend)).cloned()
    }
}

#[async_trait]
impl ServiceDiscovery for Pool {
    async fn discover(&self) -> pingora::Result<(BTreeSet<Backend>, HashMap<u64, bool>)> {
        self.addresses.look_up().await;
        let backends = self.addresses.targets().iter().map(|target| backend(target.address)).collect();
        Ok((backends, HashMap::new()))
    }
}

#[async_trait]
impl HealthCheck for Pool {
    async fn check(&self, backend: &Backend) -> pingora::Result<()> {
        let Some(target) = self.target(backend) else { return Ok(()) };
        self.probe.check(&target, &self.manner).await.inspect_err(|error| {
            tracing::debug!(firm = self.firm, upstream = target.upstream, "health check: {}", describe(error));
        })
    }

    async fn health_status_change(&self, backend: &Backend, healthy: bool) {
        let (firm, address) = (self.firm, backend.addr.to_string());
        if healthy {
            tracing::info!(firm, address, "an upstream is healthy again");
        } else {
            tracing::warn!(firm, address, "an upstream failed its health check");
        }
    }

    fn health_threshold(&self, _success: bool) -> usize {
        1
    }
}
