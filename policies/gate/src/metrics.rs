//! The metrics of sign-ins, caches and policies.

use cba_directory::Directory;
use prometheus::{IntCounter, IntCounterVec, IntGaugeVec, Opts, PullingGauge, Registry, core::Collector};

#[derive(Clone)]
pub struct Metrics {
    logins: IntCounterVec,
    pub(crate) token_hits: IntCounter,
    pub(crate) token_misses: IntCounter,
    pub(crate) decision_hits: IntCounter,
    pub(crate) decision_misses: IntCounter,
    pub(crate) policy_decisions: IntCounterVec,
    pub(crate) policy_failures: IntCounterVec,
    pub(crate) policy_version: IntGaugeVec,
    pub(crate) shadow_version: IntGaugeVec,
    pub(crate) shadow_requests: IntCounterVec,
    pub(crate) shadow_mismatches: IntCounterVec,
    pub(crate) log_dropped: IntCounterVec,
}

impl Metrics {
    pub(super) fn register(registry: &Registry, directory: Directory) -> prometheus::Result<Self> {
        let waiting = Box::new(move || directory.hashes_waiting() as f64);
        add(
            registry,
            PullingGauge::new("cba_password_hashes_waiting", "Passwords being hashed or waiting their turn.", waiting)?,
        )?;
        let counter = |name, help, labels: &[&str]| add(registry, IntCounterVec::new(Opts::new(name, help), labels)?);
        let gauge = |name, help| add(registry, IntGaugeVec::new(Opts::new(name, help), &["policy"])?);
        let tokens = counter("cba_token_cache_total", "Token look-ups by the proxy.", &["result"])?;
        let decisions = counter("cba_decision_cache_total", "Decision look-ups by the proxy.", &["result"])?;
        let metrics = Self {
            logins: counter("cba_logins_total", "Sign-in attempts.", &["result"])?,
            token_hits: tokens.with_label_values(&["hit"]),
            token_misses: tokens.with_label_values(&["miss"]),
            decision_hits: decisions.with_label_values(&["hit"]),
            decision_misses: decisions.with_label_values(&["miss"]),
            policy_decisions: counter(
                "cba_policy_decisions_total",
                "Answers of active policies, cached ones too.",
                &["policy", "decision"],
            )?,
            policy_failures: counter(
                "cba_policy_failures_total",
                "Requests that an active policy failed on.",
                &["policy"],
            )?,
            policy_version: gauge("cba_policy_version", "The active version of each policy.")?,
            shadow_version: gauge("cba_policy_shadow_version", "The version that each policy has in shadow.")?,
            shadow_requests: counter(
                "cba_policy_shadow_requests_total",
                "Requests offered to shadow versions.",
                &["policy", "result"],
            )?,
            shadow_mismatches: counter(
                "cba_policy_shadow_mismatches_total",
                "Requests that a shadow version would have changed.",
                &["policy"],
            )?,
            log_dropped: counter(
                "cba_decision_log_dropped_total",
                "Entries that the decision log did not keep.",
                &["reason"],
            )?,
        };
        // A series that exists from the start lets `rate()` see its first increase.
        metrics.logins.with_label_values(&["success"]);
        for reason in ["queue", "rate", "database"] {
            metrics.log_dropped.with_label_values(&[reason]);
        }
        Ok(metrics)
    }

    /// Counts a sign-in as `success`, or by the code of its refusal.
    pub fn count_login<T>(&self, outcome: &cba_directory::Result<T>) {
        self.logins.with_label_values(&[outcome.as_ref().map_or_else(|error| error.code, |_| "success")]).inc();
    }
}

fn add<C: Collector + Clone + 'static>(registry: &Registry, collector: C) -> prometheus::Result<C> {
    registry.register(Box::new(collector.clone())).map(|()| collector)
}
