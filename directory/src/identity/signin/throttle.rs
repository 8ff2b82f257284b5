//! Limits failed sign-ins from one address over the last minute.

use std::{
    collections::VecDeque,
    net::{IpAddr, Ipv6Addr},
    sync::{Arc, Mutex, PoisonError},
    time::Duration,
};

use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use crate::{Origin, Time};

const WINDOW_SECONDS: u32 = 60;
/// A failure counts only once it is known, so an address can pass its limit by at most this many.
const PARALLEL_ATTEMPTS: usize = 16;

pub struct Throttle {
    limit: usize,
    addresses: moka::sync::Cache<IpAddr, Arc<Attempts>>,
}

struct Attempts {
    /// The times of the latest failures, at most `limit` of them.
    failures: Mutex<VecDeque<Time>>,
    turns: Arc<Semaphore>,
}

impl Throttle {
    pub fn new(failures_per_minute: u32) -> Self {
        let addresses = moka::sync::Cache::builder()
            .max_capacity(100_000)
            .eviction_policy(moka::policy::EvictionPolicy::lru())
            .time_to_idle(Duration::from_secs(600))
            .build();
        Self { limit: failures_per_minute as usize, addresses }
    }

    /// To be held for the whole of an attempt.
    pub async fn turn(&self, origin: &Origin) -> Option<OwnedSemaphorePermit> {
        self.attempts(origin)?.turns.clone().acquire_owned().await.ok()
    }

    /// The seconds until the address is heard again, if it is past the limit.
    pub fn wait(&self, origin: &Origin, now: Time) -> Option<u32> {
        let attempts = self.attempts(origin)?;
        let times = attempts.failures.lock().unwrap_or_else(PoisonError::into_inner);
        let oldest = times.front().filter(|_| times.len() >= self.limit)?;
        let left_ms = u32::try_from(oldest.plus_seconds(WINDOW_SECONDS).0 - now.0).ok()?;
        // More than the window is left only when the clock has gone back.
        (1..=WINDOW_SECONDS * 1000).contains(&left_ms).then(|| left_ms.div_ceil(1000))
    }

    pub fn count_failure(&self, origin: &Origin, now: Time) {
        let Some(attempts) = self.attempts(origin) else { return };
        let mut times = attempts.failures.lock().unwrap_or_else(PoisonError::into_inner);
        times.push_back(now);
        if times.len() > self.limit {
            times.pop_front();
        }
    }

    fn attempts(&self, origin: &Origin) -> Option<Arc<Attempts>> {
        let none =
            || Arc::new(Attempts { failures: Mutex::default(), turns: Arc::new(Semaphore::new(PARALLEL_ATTEMPTS)) });
        Some(self.addresses.get_with(network(origin.address?), none))
    }
}

/// One IPv6 subscriber has a whole /64 to draw addresses from.
pub fn network(address: IpAddr) -> IpAddr {
    match address.to_canonical() {
        IpAddr::V6(address) => IpAddr::V6(Ipv6Addr::from_bits(address.to_bits() >> 64 << 64)),
        v4 => v4,
    }
}
