//! The proxy's metrics. Those of tokens, policies and sign-ins are registered where they arise.

use std::{
    sync::{Mutex, PoisonError},
    time::Duration,
};

use cba_directory::Directory;
use foldhash::HashMap;
use prometheus::{
    Gauge, Histogram, HistogramOpts, HistogramVec, IntCounter, IntCounterVec, IntGauge, IntGaugeVec, Opts, Registry,
    TextEncoder, core::Collector,
};

use crate::upstreams::Upstreams;

/// The label of a request that never got as far as a firm or a rule.
pub(crate) const NONE: &str = "none";
const BUCKETS: [f64; 13] = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 10.0, 60.0];
const CLASSES: [&str; 5] = ["1xx", "2xx", "3xx", "4xx", "5xx"];

pub(crate) struct Metrics {
    registry: Registry,
    requests: IntCounterVec,
    durations: HistogramVec,
    /// Filled anew at each scrape, one scrape at a time.
    readings: Mutex<Readings>,
}

struct Readings {
    upstream_healthy: IntGaugeVec,
    in_flight: IntGaugeVec,
    state_age: Gauge,
    clock_offset: IntGauge,
    write_failures: IntCounter,
}

impl Metrics {
    pub fn register(registry: &Registry) -> prometheus::Result<Self> {
        fn add<C: Collector + Clone + 'static>(registry: &Registry, collector: C) -> prometheus::Result<C> {
            registry.register(Box::new(collector.clone())).map(|()| collector)
        }
        #[cfg(target_os = "linux")]
        registry.register(Box::new(prometheus::process_collector::ProcessCollector::for_self()))?;

        let requests = Opts::new("cba_requests_total", "Requests by firm, route rule and status class");
        let durations =
            HistogramOpts::new("cba_request_duration_seconds", "From a request's headers to the end of its answer");
        let healthy = Opts::new("cba_upstream_healthy", "1 if the upstream passed its last health check");
        let in_flight = Opts::new("cba_requests_in_flight", "Requests and streams that the firm's service has now");
        let state_age = Gauge::new("cba_state_age_seconds", "Since this gateway last knew that it had every change")?;
        let clock_offset =
            IntGauge::new("cba_clock_offset_seconds", "The clock less the time that upkeep has counted")?;
        let write_failures =
            IntCounter::new("cba_database_write_failures_total", "Writes refused by a full or read-only database")?;
        Ok(Self {
            registry: registry.clone(),
            requests: add(registry, IntCounterVec::new(requests, &["firm", "rule", "status"])?)?,
            durations: add(registry, HistogramVec::new(durations.buckets(BUCKETS.to_vec()), &["firm"])?)?,
            readings: Mutex::new(Readings {
                upstream_healthy: add(registry, IntGaugeVec::new(healthy, &["firm", "upstream"])?)?,
                in_flight: add(registry, IntGaugeVec::new(in_flight, &["firm"])?)?,
                state_age: add(registry, state_age)?,
                clock_offset: add(registry, clock_offset)?,
                write_failures: add(registry, write_failures)?,
            }),
        })
    }

    pub fn scrape(&self, directory: &Directory, upstreams: &Upstreams) -> prometheus::Result<String> {
        let readings = self.readings.lock().unwrap_or_else(PoisonError::into_inner);
        readings.state_age.set(directory.state_age().as_secs_f64());
        readings.clock_offset.set(directory.clock_offset_seconds());
        readings.write_failures.inc_by(directory.write_failures().saturating_sub(readings.write_failures.get()));
        readings.upstream_healthy.reset();
        readings.in_flight.reset();
        for service in upstreams.all() {
            let firm = service.firm.record.id.to_string();
            readings.in_flight.with_label_values(&[&firm]).set(service.in_flight().try_into().unwrap_or(i64::MAX));
            for (upstream, is_healthy) in service.health() {
                readings.upstream_healthy.with_label_values(&[&firm, upstream]).set(is_healthy.into());
            }
        }
        TextEncoder::new().encode_to_string(&self.registry.gather())
    }

    pub fn recorder(&self) -> Recorder {
        Recorder { requests: self.requests.clone(), durations: self.durations.clone(), series: Mutex::default() }
    }
}

/// Keeps the series that it has used, which spares each request the registry's shared lock and its labels'
/// formatting. Every proxy thread has its own, so nobody ever waits for this lock.
pub(crate) struct Recorder {
    requests: IntCounterVec,
    durations: HistogramVec,
    series: Mutex<HashMap<Option<i64>, FirmSeries>>,
}

struct FirmSeries {
    label: String,
    durations: Histogram,
    by_rule: HashMap<Box<str>, [Option<IntCounter>; CLASSES.len()]>,
}

impl Recorder {
    pub fn record(&self, firm: Option<i64>, rule: &str, status: u16, duration: Duration) {
        let mut series = self.series.lock().unwrap_or_else(PoisonError::into_inner);
        let FirmSeries { label, durations, by_rule } = series.entry(firm).or_insert_with(|| {
            let label = firm.map_or_else(|| NONE.to_owned(), |id| id.to_string());
            FirmSeries { durations: self.durations.with_label_values(&[&label]), label, by_rule: HashMap::default() }
        });
        durations.observe(duration.as_secs_f64());

        let counters = match by_rule.get_mut(rule) {
            Some(counters) => counters,
            None => by_rule.entry(rule.into()).or_default(),
        };
        let class = usize::from(status / 100).clamp(1, CLASSES.len()) - 1;
        if let Some((counter, class)) = counters.iter_mut().zip(CLASSES).nth(class) {
            counter.get_or_insert_with(|| self.requests.with_label_values(&[label, rule, class])).inc();
        }
    }
}
