//! Counts and logs a request as it is dropped, so that one that was cut off is counted too.

use std::{
    net::IpAddr,
    sync::Arc,
    time::{Duration, Instant},
};

use cba_directory::access::routes::Route;
use cba_gate::Caller;
use http::{HeaderValue, Method, Uri, request::Parts};

use super::Arrival;
use crate::metrics::Recorder;

pub(crate) const ACCESS_LOG: &str = "cba::access";
/// As nginx has it: the client left before there was an answer.
const UNANSWERED: u16 = 499;

pub(crate) struct Tally {
    recorder: Arc<Recorder>,
    started: Instant,
    /// Stands for the rule until there is one.
    pub label: &'static str,
    pub caller: Option<Arc<Caller>>,
    /// For a public path, which has no caller.
    pub firm: Option<i64>,
    pub route: Option<Arc<Route>>,
    pub status: u16,
    /// The code of the gateway's own refusal.
    pub refusal: Option<&'static str>,
    until_stream: Option<Duration>,
    line: Option<Box<LogLine>>,
}

struct LogLine {
    method: Method,
    uri: Uri,
    client: IpAddr,
    request_id: HeaderValue,
}

impl Tally {
    pub fn new(recorder: Arc<Recorder>, label: &'static str) -> Self {
        let (caller, firm, route, refusal, until_stream, line) = Default::default();
        Self {
            recorder,
            started: Instant::now(),
            label,
            caller,
            firm,
            route,
            status: UNANSWERED,
            refusal,
            until_stream,
            line,
        }
    }

    pub fn log(&mut self, request: &Parts, arrival: &Arrival) {
        let (client, request_id) = (arrival.client.address, arrival.trace.request_id.clone());
        self.line =
            Some(Box::new(LogLine { method: request.method.clone(), uri: request.uri.clone(), client, request_id }));
    }

    /// A stream that stays open for hours was not a slow request.
    pub fn becomes_stream(&mut self) {
        self.until_stream = Some(self.started.elapsed());
    }
}

impl Drop for Tally {
    fn drop(&mut self) {
        let elapsed = self.started.elapsed();
        let firm = self.caller.as_ref().map(|caller| caller.firm_id()).or(self.firm);
        let rule = self.route.as_ref().map_or(self.label, |route| &route.label);
        self.recorder.record(firm, rule, self.status, self.until_stream.unwrap_or(elapsed));
        if let Some(line) = &self.line {
            tracing::info!(
                target: ACCESS_LOG,
                request_id = line.request_id.to_str().ok(),
                client = %line.client,
                method = line.method.as_str(),
                // What follows a `;` is often a session id.
                path = line.uri.path().split(';').next(),
                status = self.status,
                duration_ms = elapsed.as_micros() as f64 / 1000.0,
                firm,
                user = self.caller.as_ref().map(|caller| caller.principal.subject.username.as_str()),
                rule,
                refusal = self.refusal,
                "request"
            );
        }
    }
}
