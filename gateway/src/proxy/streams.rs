//! WebSockets and server-sent events: open for as long as the access that opened them lasts.

use std::{net::IpAddr, sync::Arc, time::Duration};

use bytes::Bytes;
use cba_directory::{Error, Result, access::routes::RequestPath};
use cba_gate::{Caller, Permit};
use cba_web::App;
use http::{
    HeaderMap, HeaderValue, Method, StatusCode, Version,
    header::{ACCEPT, CONTENT_TYPE, UPGRADE},
    request, response,
};
use tokio::task::AbortHandle;

use super::{admission::facts, forwarding::Access};
use crate::listen::Line;

/// A change wakes the check at once. This is for what merely runs out, such as a grant's last day.
const CHECK_EVERY: Duration = Duration::from_millis(500);
const UNDECIDED_FOR: Duration = Duration::from_secs(5);
const EVENT_STREAM: &[u8] = b"text/event-stream";

/// No other upgrade is passed on: inside `h2c`, say, requests would reach the service unchecked.
pub(super) fn asks_for_websocket(request: &request::Parts) -> bool {
    request.headers.get(UPGRADE).is_some_and(|protocol| protocol.as_bytes().eq_ignore_ascii_case(b"websocket"))
        && (&request.method, request.version) == (&Method::GET, Version::HTTP_11)
}

pub(super) fn asks_for_events(request: &HeaderMap) -> bool {
    request.get(ACCEPT).is_some_and(is_event_stream)
}

pub(super) fn has_begun(response: &response::Parts) -> bool {
    response.status == StatusCode::SWITCHING_PROTOCOLS
        || response.headers.get(CONTENT_TYPE).is_some_and(is_event_stream)
}

fn is_event_stream(media_type: &HeaderValue) -> bool {
    media_type.as_bytes().get(..EVENT_STREAM.len()).is_some_and(|start| start.eq_ignore_ascii_case(EVENT_STREAM))
}

/// A task that ends when this is dropped.
pub(super) struct Task(AbortHandle);

impl Task {
    fn spawn(work: impl Future<Output = ()> + Send + 'static) -> Self {
        Self(tokio::spawn(work).abort_handle())
    }
}

impl Drop for Task {
    fn drop(&mut self) {
        self.0.abort();
    }
}

/// The request that opened a stream, kept so that it can be decided again.
pub(super) struct Watch {
    pub app: App,
    pub access: Access,
    pub request: request::Parts,
    pub body: Option<Bytes>,
    pub client: IpAddr,
}

impl Watch {
    pub fn start(mut self, line: Arc<Line>) -> Task {
        Task::spawn(async move {
            let mut changes = self.app.directory.changes();
            let ended = loop {
                // A check that hangs, as it does when the database is away, has not shown that access lasts.
                match tokio::time::timeout(UNDECIDED_FOR, self.check()).await {
                    Ok(Ok(())) => drop(tokio::time::timeout(CHECK_EVERY, changes.changed()).await),
                    Ok(Err(error)) => break error.code,
                    Err(_) => break "undecided",
                }
            };
            tracing::debug!(firm = self.access.firm().record.id, cause = ended, "closing a stream");
            line.hang_up();
        })
    }

    async fn check(&mut self) -> Result<()> {
        match &self.access {
            Access::Member(caller, permit) => {
                self.access = Access::Member(self.check_member(caller, permit).await?, permit.clone());
                Ok(())
            }
            Access::Public(permit) => {
                let cluster = self.app.directory.cluster();
                let firm = cluster.firms.get(&permit.firm().record.id).ok_or_else(Error::forbidden)?;
                let path = RequestPath::read(self.request.uri.path(), firm.path_mode())?;
                let permit = self.app.gate.permit_public(firm, self.request.method.as_str(), &path)?;
                permit.map(drop).ok_or_else(Error::forbidden)
            }
        }
    }

    /// Gives the caller as they stand now.
    async fn check_member(&self, caller: &Arc<Caller>, first: &Permit) -> Result<Arc<Caller>> {
        let gate = &self.app.gate;
        let caller = gate.reauthenticate(caller).await?;
        let path = RequestPath::read(self.request.uri.path(), caller.principal.firm.path_mode())?;
        let matched = gate.route(&caller, self.request.method.as_str(), &path)?;
        let permit = gate.reauthorize(&caller, &matched, facts(&self.request, self.body.as_ref(), self.client)).await?;
        // The service goes on filtering by what it was told at the start.
        let told = |permit: &Permit| permit.headers().iter().find(|(name, _)| name == "x-cba-korid").cloned();
        let is_same = permit.obligations() == first.obligations() && told(&permit) == told(first);
        if is_same { Ok(caller) } else { Err(Error::forbidden()) }
    }
}
