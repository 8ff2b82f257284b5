//! One firm's service, and how much it may be sent at once.

use std::{
    net::SocketAddr,
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
    },
    time::Duration,
};

use cba_directory::live::LiveFirm;
use http::HeaderValue;

use super::{Target, balancer::Balancer};

/// Or the firm's own limit, if that is lower.
const MAX_PUBLIC_IN_FLIGHT: usize = 128;

pub(crate) struct Service {
    pub firm: Arc<LiveFirm>,
    pub connect_timeout: Duration,
    pub response_timeout: Duration,
    pub(super) max_in_flight: usize,
    /// Both carry over when the firm's record changes, the balancer only if its upstreams do not.
    pub(super) in_flight: Arc<InFlight>,
    pub(super) balancer: Arc<Balancer>,
}

/// Strangers are counted apart, so that they cannot use up the firm's limit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Lane {
    Members,
    Public,
}

#[derive(Default)]
pub(super) struct InFlight {
    members: AtomicUsize,
    public: AtomicUsize,
}

/// One request's share of a limit.
pub(crate) struct Slot {
    pub service: Arc<Service>,
    lane: Lane,
}

impl Service {
    /// Fails with the limit.
    pub fn take_slot(self: Arc<Self>, lane: Lane) -> Result<Slot, usize> {
        let limit = match lane {
            Lane::Members => self.max_in_flight,
            Lane::Public => self.max_in_flight.min(MAX_PUBLIC_IN_FLIGHT),
        };
        let is_free = self.counter(lane).fetch_add(1, Ordering::Relaxed) < limit;
        let slot = Slot { service: self, lane };
        if is_free { Ok(slot) } else { Err(limit) }
    }

    pub fn in_flight(&self) -> usize {
        [Lane::Members, Lane::Public].map(|lane| self.counter(lane).load(Ordering::Relaxed)).iter().sum()
    }

    /// With `preserveHost`, the firm's public name.
    pub fn public_host(&self) -> Option<&HeaderValue> {
        self.balancer.manner().host.as_ref()
    }

    pub fn pick(&self, session: Option<u128>, failed: &[SocketAddr]) -> Option<Arc<Target>> {
        self.balancer.pick(session, failed)
    }

    pub fn targets(&self) -> Arc<Vec<Arc<Target>>> {
        self.balancer.addresses().targets().clone()
    }

    pub fn has_target_beside(&self, failed: &[SocketAddr]) -> bool {
        self.balancer.untried(failed).is_some()
    }

    pub fn health(&self) -> Vec<(&str, bool)> {
        self.balancer.health()
    }

    fn counter(&self, lane: Lane) -> &AtomicUsize {
        match lane {
            Lane::Members => &self.in_flight.members,
            Lane::Public => &self.in_flight.public,
        }
    }
}

impl Drop for Slot {
    fn drop(&mut self) {
        self.service.counter(self.lane).fetch_sub(1, Ordering::Relaxed);
    }
}
