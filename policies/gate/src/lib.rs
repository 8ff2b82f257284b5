//! The steps between a request and a firm's service: token, live principal, route rule, policies, permit.
//!
//! Each step returns what the next one needs, and only the last makes a [`Permit`]. A warm request reads two
//! caches and a few counters. Whatever needs the database runs on the runtime that started the gate, never on a
//! proxy thread.

mod caller;
mod decide;
mod evaluate;
pub mod host;
mod metrics;
mod permit;
mod public;
mod route;
mod step_up;

use std::{
    sync::{Arc, Weak},
    time::Duration,
};

use cba_directory::{Directory, Error, Result};
use prometheus::Registry;
use tokio::{runtime::Handle, sync::watch};

use crate::host::{DecisionLog, PolicyHost, Shadows};

pub use caller::Caller;
pub use evaluate::{Evaluated, Purpose};
pub use metrics::Metrics;
pub use permit::Permit;
pub use public::PublicPermit;
pub use route::{Matched, RequestFacts};
pub(crate) use route::{NO_RULE, Unroutable, find_route};

pub struct Gate {
    directory: Directory,
    policies: Arc<PolicyHost>,
    pub metrics: Metrics,
    callers: Arc<caller::Cache>,
    decisions: decide::Cache,
    permits: permit::Cache,
    log: DecisionLog,
    evaluations_logged: evaluate::Logged,
    shadows: Shadows,
    home: Handle,
}

impl Gate {
    /// Installs the shipped policy, compiles the active ones, and starts background work on the current runtime.
    pub async fn start(directory: Directory, registry: &Registry) -> Result<Arc<Self>> {
        let metrics = Metrics::register(registry, directory.clone()).map_err(Error::internal)?;
        let log = DecisionLog::start(directory.clone(), metrics.clone());
        let gate = Arc::new(Self {
            policies: PolicyHost::start(directory.clone(), metrics.clone()).await?,
            shadows: Shadows::start(log.clone(), metrics.clone())?,
            callers: caller::cache()?,
            decisions: decide::cache(),
            permits: permit::cache(),
            evaluations_logged: evaluate::logged(),
            home: Handle::current(),
            directory,
            metrics,
            log,
        });
        tokio::spawn(sweep(Arc::downgrade(&gate), gate.directory.changes()));
        Ok(gate)
    }

    /// For questions that come without a request, as AuthZEN's do.
    pub async fn policies_in_force(&self) -> Result<Arc<host::PolicySet>> {
        self.policies.current().await
    }
}

/// Frees what the caches hold for nothing: soon after a change, and otherwise now and then.
async fn sweep(gate: Weak<Gate>, mut changes: watch::Receiver<i64>) {
    loop {
        let _ = tokio::time::timeout(Duration::from_secs(120), changes.changed()).await;
        tokio::time::sleep(Duration::from_secs(10)).await;
        let Some(gate) = gate.upgrade() else { return };
        let now = gate.directory.now();
        gate.forget_stale_callers(now);
        gate.forget_unused_decisions(now);
        gate.permits.retain(|_, permit| permit.is_young(now));
    }
}
