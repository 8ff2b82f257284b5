//! A request on its way to a firm's service. Only a [`Permit`] makes one.

use std::{net::SocketAddr, sync::Arc, time::Duration};

use bytes::Bytes;
use cba_admin_api::{gate::Permit, http::Problem};
use http::{
    HeaderMap,
    header::{AUTHORIZATION, EXPECT},
};
use pingora::{Error, ErrorSource, ErrorType, upstreams::peer::HttpPeer};

use super::{
    Arrival, headers, refusal,
    streams::{Deadline, Stall, Task},
};
use crate::upstreams::{Slot, Target, describe};

pub(super) struct Forward {
    pub permit: Permit,
    slot: Slot,
    has_bearer: bool,
    /// Present when the rule reads it.
    pub body: Option<Bytes>,
    /// A WebSocket or an event stream, which may be silent for as long as it likes once it is open.
    pub is_stream: bool,
    target: Option<Arc<Target>>,
    unreachable: Vec<SocketAddr>,
    may_have_arrived: bool,
    pub deadline: Deadline,
    pub watch: Option<Task>,
    pub stall: Option<Stall>,
}

impl Forward {
    pub fn new(permit: Permit, slot: Slot, has_bearer: bool, body: Option<Bytes>, is_stream: bool) -> Self {
        let (target, unreachable, may_have_arrived, deadline, watch, stall) = Default::default();
        Self {
            permit,
            slot,
            has_bearer,
            body,
            is_stream,
            target,
            unreachable,
            may_have_arrived,
            deadline,
            watch,
            stall,
        }
    }

    fn firm_id(&self) -> i64 {
        self.permit.firm().record.id
    }

    pub fn response_timeout(&self) -> Duration {
        self.slot.0.response_timeout
    }

    pub fn choose_peer(&mut self, idle_timeout: Duration) -> Option<HttpPeer> {
        let service = &self.slot.0;
        let target = self.target.insert(service.pick(&self.unreachable)?);
        let mut peer = target.peer(service.connect_timeout);
        // Even where firms share a server, they never share a connection.
        peer.group_key = self.firm_id().unsigned_abs();
        peer.options.read_timeout = (!self.is_stream).then_some(service.response_timeout);
        peer.options.write_timeout = Some(service.response_timeout);
        peer.options.idle_timeout = Some(idle_timeout);
        Some(peer)
    }

    /// Returns whether another target is left to try.
    pub fn give_up_on_target(&mut self) -> bool {
        self.unreachable.extend(self.target.as_ref().map(|target| target.address));
        self.slot.0.has_target_beside(&self.unreachable)
    }

    pub fn connected(&mut self, socket: std::os::fd::RawFd) {
        self.may_have_arrived = true;
        if self.is_stream {
            self.deadline.arm(socket, self.slot.0.response_timeout);
        }
    }

    pub fn prepare_request(&self, headers: &mut HeaderMap, arrival: &Arrival) -> Option<()> {
        if self.has_bearer {
            headers.remove(AUTHORIZATION);
        }
        if self.body.is_some() {
            headers.remove(EXPECT);
        }
        headers::prepare_request(headers, arrival, self.firm_id(), self.target.as_ref()?);
        for (name, value) in self.permit.headers() {
            headers.insert(name, value.clone());
        }
        Some(())
    }

    pub fn prepare_response(&self, headers: &mut HeaderMap, request_path: &str) -> Option<()> {
        headers::prepare_response(headers, self.firm_id(), request_path, self.target.as_ref()?);
        Some(())
    }

    /// Logs a failure of the service, and says what to tell the client.
    pub fn explain(&self, error: &Error) -> Problem {
        let (service, upstream) = (&self.slot.0, self.target.as_ref().map(|target| target.upstream.as_str()));
        tracing::warn!(firm = self.firm_id(), upstream, "forwarding failed: {}", describe(error));
        match error.etype() {
            _ if self.deadline.has_passed() => refusal::upstream_timed_out(service),
            ErrorType::ConnectTimedout | ErrorType::TLSHandshakeTimedout => refusal::connect_timed_out(service),
            _ if !self.may_have_arrived => refusal::upstream_unavailable(),
            ErrorType::ReadTimedout | ErrorType::WriteTimedout if error.esource == ErrorSource::Upstream => {
                refusal::upstream_timed_out(service)
            }
            _ => refusal::upstream_failed(),
        }
    }
}
