//! One firm's upstreams behind pingora's load balancer.

use std::{
    collections::{BTreeSet, HashMap},
    net::SocketAddr,
    sync::Arc,
};

use arc_swap::ArcSwap;
use async_trait::async_trait;
use futures_util::future::join_all;
use pingora::{
    lb::{
        Backend, Backends, Extensions, LoadBalancer, discovery::ServiceDiscovery, health_check::HealthCheck,
        selection::RoundRobin,
    },
    protocols::l4,
};

use super::{Probe, Target, probe::describe};

const MAX_SELECT_STEPS: usize = 256;

pub(super) struct Balancer {
    pool: Pool,
    inner: LoadBalancer<RoundRobin>,
}

/// The targets, as pingora's discovery and health check see them.
#[derive(Clone)]
struct Pool {
    firm: i64,
    upstreams: Arc<[String]>,
    targets: Arc<ArcSwap<Vec<Arc<Target>>>>,
    probe: Arc<Probe>,
}

impl Balancer {
    pub async fn new(firm: i64, upstreams: &[String], probe: Arc<Probe>) -> Self {
        let pool = Pool { firm, upstreams: upstreams.into(), targets: Arc::default(), probe };
        let mut inner = LoadBalancer::from_backends(Backends::new(Box::new(pool.clone())));
        inner.set_health_check(Box::new(pool.clone()));
        let balancer = Self { pool, inner };
        balancer.resolve().await;
        balancer
    }

    pub fn upstreams(&self) -> &[String] {
        &self.pool.upstreams
    }

    pub async fn resolve(&self) {
        // Discovery keeps a name's last addresses instead of failing.
        let _ = self.inner.update().await;
    }

    pub async fn check_health(&self) {
        self.inner.backends().run_health_check(true).await;
    }

    /// Each upstream, and whether one of its addresses passed its last check.
    pub fn health(&self) -> Vec<(&str, bool)> {
        let backends = self.inner.backends();
        let ready: Vec<_> = backends.get_backend().iter().filter(|b| backends.ready(b)).filter_map(address).collect();
        let targets = self.pool.targets.load();
        let is_ready = |upstream| targets.iter().any(|t| t.upstream == upstream && ready.contains(&t.address));
        self.upstreams().iter().map(|upstream| (upstream.as_str(), is_ready(upstream.as_str()))).collect()
    }

    /// The next healthy target not among `failed`. With none, an unhealthy one: it may be back by now.
    pub fn pick(&self, failed: &[SocketAddr]) -> Option<Arc<Target>> {
        if self.pool.targets.load().len() == 1 {
            return self.untried(failed);
        }
        let usable = |backend: &Backend, healthy| healthy && address(backend).is_some_and(|at| !failed.contains(&at));
        self.inner
            .select_with(b"", MAX_SELECT_STEPS, usable)
            .and_then(|b| self.pool.target(&b))
            .or_else(|| self.untried(failed))
    }

    pub fn untried(&self, failed: &[SocketAddr]) -> Option<Arc<Target>> {
        self.pool.targets.load().iter().find(|target| !failed.contains(&target.address)).cloned()
    }
}

fn address(backend: &Backend) -> Option<SocketAddr> {
    backend.addr.as_inet().copied()
}

impl Pool {
    fn target(&self, backend: &Backend) -> Option<Arc<Target>> {
        self.targets.load().iter().find(|target| Some(target.address) == address(backend)).cloned()
    }

    async fn resolve(&self, upstream: &str) -> Vec<Arc<Target>> {
        match Target::resolve(upstream).await {
            Ok(targets) => targets.into_iter().map(Arc::new).collect(),
            Err(error) => {
                tracing::warn!(firm = self.firm, upstream, "cannot resolve an upstream: {error:#}");
                self.targets.load().iter().filter(|target| target.upstream == upstream).cloned().collect()
            }
        }
    }
}

#[async_trait]
impl ServiceDiscovery for Pool {
    async fn discover(&self) -> pingora::Result<(BTreeSet<Backend>, HashMap<u64, bool>)> {
        let targets = join_all(self.upstreams.iter().map(|upstream| self.resolve(upstream))).await.concat();
        let backend = |at| Backend { addr: l4::socket::SocketAddr::Inet(at), weight: 1, ext: Extensions::new() };
        let backends = targets.iter().map(|target| backend(target.address)).collect();
        self.targets.store(Arc::new(targets));
        Ok((backends, HashMap::new()))
    }
}

#[async_trait]
impl HealthCheck for Pool {
    async fn check(&self, backend: &Backend) -> pingora::Result<()> {
        let Some(target) = self.target(backend) else { return Ok(()) };
        self.probe.check(&target).await.inspect_err(|error| {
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
