//! A request on its way to a firm's service. Only a [`Permit`] makes one.

mod entity_tags;
pub(super) mod headers;
pub(super) mod home;

use std::{net::SocketAddr, sync::Arc, time::Duration};

use bytes::Bytes;
use cba_gate::Permit;
use cba_web::api::Problem;
use http::{
    HeaderMap, HeaderName, HeaderValue,
    header::{COOKIE, HOST},
};
use pingora::{Error, ErrorSource, ErrorType, OkOrErr, upstreams::peer::HttpPeer};

use crate::{
    proxy::{
        forwarding::home::Home,
        refusal,
        streams::{Deadline, Stall, Task},
    },
    request::Arrival,
    upstreams::{Slot, Target, describe},
};

pub(in crate::proxy) struct Forward {
    pub permit: Permit,
    slot: Slot,
    has_bearer: bool,
    home: Home,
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
    pub fn new(permit: Permit, slot: Slot, has_bearer: bool, home: Home, body: Option<Bytes>, is_stream: bool) -> Self {
        let (target, unreachable, may_have_arrived, deadline, watch, stall) = Default::default();
        Self {
            permit,
            slot,
            has_bearer,
            home,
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

    pub fn firm_id(&self) -> i64 {
        self.permit.firm().record.id
    }

    pub fn response_timeout(&self) -> Duration {
        self.slot.0.response_timeout
    }

    pub fn choose_target(&mut self) -> pingora::Result<Arc<Target>> {
        self.target = self.slot.0.pick(&self.unreachable);
        self.target.clone().or_err(ErrorType::ConnectNoRoute, "the firm has no upstream with an address")
    }

    pub fn peer(&self, target: &Target) -> HttpPeer {
        let service = &self.slot.0;
        let mut peer = target.peer(service.connect_timeout);
        // Even where firms share a server, they never share a connection.
        peer.group_key = self.firm_id().unsigned_abs();
        peer.options.read_timeout = (!self.is_stream).then_some(service.response_timeout);
        peer.options.write_timeout = Some(service.response_timeout);
        peer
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

    /// Names each header that the service gets, given those that the client `sent`.
    pub fn request_headers(
        &self,
        sent: &HeaderMap,
        arrival: &Arrival,
        mut emit: impl FnMut(&HeaderName, &HeaderValue),
    ) -> Option<()> {
        // Where firms share a server, the client's Host would otherwise choose among them.
        emit(&HOST, &self.target.as_ref()?.host);
        let mut has_cookies = false;
        for (name, value) in sent {
            match name.as_str() {
                "host" => {}
                "cookie" => has_cookies = true,
                "authorization" if self.has_bearer => {}
                "expect" if self.body.is_some() => {}
                "if-none-match" | "if-match" | "if-range" if self.home == Home::SharedOrigin => {
                    emit(name, &entity_tags::unmark(value, self.firm_id()))
                }
                other if headers::is_unwanted(other, arrival.client.is_behind_trusted_proxy) => {}
                _ => emit(name, value),
            }
        }
        if let Some(cookies) = has_cookies.then(|| self.home.cookies_for_service(sent, self.firm_id())).flatten() {
            emit(&COOKIE, &cookies);
        }
        arrival.describe(&mut emit);
        self.permit.headers().iter().for_each(|(name, value)| emit(name, value));
        Some(())
    }

    pub fn prepare_response(&self, headers: &mut HeaderMap, request_path: &str) -> Option<()> {
        headers::prepare_response(headers, self.firm_id(), self.home, request_path, self.target.as_ref()?);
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
