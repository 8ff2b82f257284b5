//! A request on its way to a firm's service. Only a permit of the gate's makes one.

mod entity_tags;
pub(super) mod headers;
pub(super) mod home;
mod urls;

use std::{net::SocketAddr, sync::Arc, time::Duration};

use bytes::Bytes;
use cba_directory::live::LiveFirm;
use cba_gate::{Caller, Permit, PublicPermit};
use cba_web::api::Problem;
use http::{
    HeaderMap, HeaderName, HeaderValue,
    header::{COOKIE, HOST},
    request::Parts,
};
use pingora::{Error, ErrorType, OkOrErr};

use self::{home::Home, urls::InternalNames};
use crate::{
    proxy::{
        admission::credentials,
        refusal,
        streams::{self, Task},
    },
    request::{Arrival, Client},
    upstreams::{Lane, Slot, Target, describe},
};

#[derive(Clone)]
pub(in crate::proxy) enum Access {
    Member(Arc<Caller>, Permit),
    Public(PublicPermit),
}

pub(in crate::proxy) struct Forward {
    pub access: Access,
    slot: Slot,
    home: Home,
    /// Whether `Authorization` is the gateway's, and so not for the service.
    pub has_own_authorization: bool,
    /// Requests with the same one go to the same upstream.
    pub affinity: Option<u128>,
    /// Present when the rule reads it.
    pub body: Option<Bytes>,
    pub asks_for_websocket: bool,
    target: Option<Arc<Target>>,
    unreachable: Vec<SocketAddr>,
    pub may_have_arrived: bool,
    pub watch: Option<Task>,
}

impl Access {
    pub fn firm(&self) -> &Arc<LiveFirm> {
        match self {
            Self::Member(_, permit) => permit.firm(),
            Self::Public(permit) => permit.firm(),
        }
    }

    pub fn lane(&self) -> Lane {
        if matches!(self, Self::Public(_)) { Lane::Public } else { Lane::Members }
    }
}

impl Forward {
    pub fn new(access: Access, slot: Slot, request: &Parts, arrival: &Arrival) -> Self {
        Self {
            access,
            slot,
            home: Home::of(arrival.jar),
            has_own_authorization: false,
            affinity: None,
            body: None,
            asks_for_websocket: streams::asks_for_websocket(request),
            target: None,
            unreachable: Vec::new(),
            may_have_arrived: false,
            watch: None,
        }
    }

    pub fn firm_id(&self) -> i64 {
        self.access.firm().record.id
    }

    pub fn response_timeout(&self) -> Duration {
        self.slot.service.response_timeout
    }

    pub fn choose_target(&mut self) -> pingora::Result<Arc<Target>> {
        self.target = self.slot.service.pick(self.affinity, &self.unreachable);
        self.target.clone().or_err(ErrorType::ConnectNoRoute, "the firm has no upstream with an address")
    }

    pub fn target(&self) -> Option<&Arc<Target>> {
        self.target.as_ref()
    }

    pub fn connect_timeout(&self) -> Duration {
        self.slot.service.connect_timeout
    }

    /// Returns whether another target is left to try.
    pub fn give_up_on(&mut self, target: &Target) -> bool {
        self.unreachable.push(target.address);
        self.slot.service.has_target_beside(&self.unreachable)
    }

    /// Names each header that the service gets. Of those that the client `sent`, only the `eligible` are looked at.
    pub fn request_headers(
        &self,
        sent: &HeaderMap,
        eligible: impl Fn(&HeaderName) -> bool,
        arrival: &Arrival,
        mut emit: impl FnMut(&HeaderName, &HeaderValue),
    ) {
        // Where firms share a server, the client's Host would otherwise choose among them.
        let public_host = self.slot.service.public_host();
        if let Some(host) = public_host.or(self.target.as_ref().map(|target| &target.host)) {
            emit(&HOST, host);
        }
        let mut has_cookies = false;
        for (name, value) in sent.iter().filter(|(name, _)| eligible(name)) {
            match name.as_str() {
                "host" => {}
                "cookie" => has_cookies = true,
                "authorization" if self.has_own_authorization || credentials::is_gateways(value) => {}
                "if-none-match" | "if-match" | "if-range" if self.home == Home::SharedOrigin => {
                    emit(name, &entity_tags::unmark(value, self.firm_id()));
                }
                other if headers::is_unwanted(other, arrival.client.is_behind_trusted_proxy) => {}
                other if self.access.firm().is_identity_header(other) => {}
                _ => emit(name, value),
            }
        }
        if let Some(cookies) = has_cookies.then(|| self.home.cookies_for_service(sent, self.firm_id())).flatten() {
            emit(&COOKIE, &cookies);
        }
        arrival.describe(public_host, &mut emit);
        if let Access::Member(_, permit) = &self.access {
            permit.headers().iter().for_each(|(name, value)| emit(name, value));
        }
    }

    pub fn prepare_response(&self, headers: &mut HeaderMap, request: &Parts, client: &Client) {
        headers::keep_firms_apart(headers, self.firm_id(), self.home, request.uri.path(), client);
        if self.home == Home::OwnHost && self.access.lane() == Lane::Members {
            headers::have_page_revalidated(&request.headers, headers);
        }
        InternalNames { service: &self.slot.service, client }.hide_in(headers);
    }

    /// Logs a failure of the service, and says what to tell the client.
    pub fn explain(&self, error: &Error) -> Problem {
        let (service, upstream) = (&self.slot.service, self.target.as_ref().map(|target| target.upstream.as_str()));
        tracing::warn!(firm = self.firm_id(), upstream, "forwarding failed: {}", describe(error));
        match error.etype() {
            ErrorType::ConnectTimedout | ErrorType::TLSHandshakeTimedout => refusal::connect_timed_out(service),
            _ if !self.may_have_arrived => refusal::upstream_unavailable(),
            ErrorType::ReadTimedout => refusal::upstream_timed_out(service),
            _ => refusal::upstream_failed(),
        }
    }
}
