//! WebSockets and server-sent events: open for as long as the access that opened them lasts.

use std::{
    net::IpAddr,
    os::fd::RawFd,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    time::Duration,
};

use bytes::Bytes;
use cba_directory::{Error, Result, access::routes::RequestPath};
use cba_gate::{Caller, Permit};
use cba_web::App;
use http::{
    HeaderMap, HeaderValue, StatusCode,
    header::{ACCEPT, CONTENT_TYPE, UPGRADE},
    request, response,
};
use nix::sys::socket::{Shutdown, shutdown};
use tokio::{sync::Notify, task::AbortHandle};

use super::admission::facts;
use crate::listen::Line;

/// A change wakes the check at once. This is for what merely runs out, such as a grant's last day.
const CHECK_EVERY: Duration = Duration::from_millis(500);
const UNDECIDED_FOR: Duration = Duration::from_secs(5);
const EVENT_STREAM: &[u8] = b"text/event-stream";

pub(super) fn is_asked_for(request: &HeaderMap) -> bool {
    request.get(UPGRADE).is_some_and(|protocol| protocol.as_bytes().eq_ignore_ascii_case(b"websocket"))
        || request.get(ACCEPT).is_some_and(is_event_stream)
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

/// Bounds the wait for a stream's first answer. pingora's one read timeout would go on to end a silent stream.
#[derive(Default)]
pub(super) struct Deadline {
    timer: Option<Task>,
    passed: Option<Arc<AtomicBool>>,
}

impl Deadline {
    /// Must be disarmed before the thread yields with `upstream` closed, or its number may be another socket's.
    /// The timer runs on this same thread, so it cannot fire in between.
    pub fn arm(&mut self, upstream: RawFd, patience: Duration) {
        let passed = self.passed.insert(Arc::default()).clone();
        self.timer = Some(Task::spawn(async move {
            tokio::time::sleep(patience).await;
            passed.store(true, Ordering::Relaxed);
            let _ = shutdown(upstream, Shutdown::Both);
        }));
    }

    pub fn disarm(&mut self) {
        self.timer = None;
    }

    pub fn has_passed(&self) -> bool {
        self.passed.as_ref().is_some_and(|passed| passed.load(Ordering::Relaxed))
    }
}

/// Ends an exchange in which neither body moves.
pub(super) struct Stall {
    progress: Arc<Notify>,
    _timer: Task,
}

impl Stall {
    pub fn hang_up_after(patience: Duration, line: Arc<Line>) -> Self {
        let progress = Arc::new(Notify::new());
        let noted = progress.clone();
        let timer = Task::spawn(async move {
            while tokio::time::timeout(patience, noted.notified()).await.is_ok() {}
            line.hang_up();
        });
        Self { progress, _timer: timer }
    }

    pub fn note_progress(&self) {
        self.progress.notify_one();
    }
}

/// The request that opened a stream, kept so that it can be decided again.
pub(super) struct Watch {
    pub app: App,
    pub caller: Arc<Caller>,
    pub permit: Permit,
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
            tracing::debug!(firm = self.caller.firm_id(), cause = ended, "closing a stream");
            line.hang_up();
        })
    }

    async fn check(&mut self) -> Result<()> {
        let gate = &self.app.gate;
        self.caller = gate.reauthenticate(&self.caller).await?;
        let path = RequestPath::read(self.request.uri.path(), self.caller.principal.firm.path_mode())?;
        let matched = gate.route(&self.caller, self.request.method.as_str(), &path)?;
        let permit =
            gate.reauthorize(&self.caller, &matched, facts(&self.request, self.body.as_ref(), self.client)).await?;
        // The service goes on filtering by what it was told at the start.
        let told = |permit: &Permit| permit.headers().iter().find(|(name, _)| name == "x-cba-korid").cloned();
        let is_same = permit.obligations() == self.permit.obligations() && told(&permit) == told(&self.permit);
        if is_same { Ok(()) } else { Err(Error::forbidden()) }
    }
}
