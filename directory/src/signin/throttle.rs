//! Limits failed sign-ins from one address over the last minute.

use std::{
    collections::VecDeque,
    net::{IpAddr, Ipv6Addr},
    sync::{Arc, Mutex, PoisonError},
    time::Duration,
};

use crate::{Origin, Time};

const WINDOW_SECONDS: u32 = 60;

pub struct Throttle {
    limit: usize,
    /// The times of each address's latest failures, at most `limit` of them.
    failures: moka::sync::Cache<IpAddr, Arc<Mutex<VecDeque<Time>>>>,
}

impl Throttle {
    pub fn new(failures_per_minute: u32) -> Self {
        let failures = moka::sync::Cache::builder()
            .max_capacity(100_000)
            .eviction_policy(moka::policy::EvictionPolicy::lru())
            .time_to_idle(Duration::from_secs(600))
            .build();
        Self { limit: failures_per_minute as usize, failures }
    }

    /// The seconds until the address is heard again, if it is past the limit.
    pub fn wait(&self, origin: &Origin, now: Time) -> Option<u32> {
        let times = self.failures.get(&network(origin.address?))?;
        let times = times.lock().unwrap_or_else(PoisonError::into_inner);
        let oldest = times.front().filter(|_| times.len() >= self.limit)?;
        let left_ms = u32::try_from(oldest.plus_seconds(WINDOW_SECONDS).0 - now.0).ok()?;
        (left_ms > 0).then(|| left_ms.div_ceil(1000))
    }

    pub fn count_failure(&self, origin: &Origin, now: Time) {
        let Some(address) = origin.address else { return };
        let times = self.failures.get_with(network(address), Arc::default);
        let mut times = times.lock().unwrap_or_else(PoisonError::into_inner);
        times.push_back(now);
        if times.len() > self.limit {
            times.pop_front();
        }
    }
}

/// One IPv6 subscriber has a whole /64 to draw addresses from.
fn network(address: IpAddr) -> IpAddr {
    match address.to_canonical() {
        IpAddr::V6(address) => IpAddr::V6(Ipv6Addr::from_bits(address.to_bits() >> 64 << 64)),
        v4 => v4,
    }
}
