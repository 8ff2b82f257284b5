//! The public listener: pingora's hooks, in the order in which it calls them.

mod admission;
mod arrival;
mod client;
mod credentials;
mod entity_tags;
mod forward;
mod headers;
mod origins;
mod own_routes;
mod refusal;
mod renewal;
mod streams;
mod tally;
mod trace;

use std::{os::fd::RawFd, sync::Arc, time::Duration};

use async_trait::async_trait;
use axum::response::Response;
use bytes::Bytes;
use cba_admin_api::http::Problem;
use http::{HeaderMap, HeaderValue, Method, StatusCode};
use pingora::{
    Error, ErrorSource, ErrorType, OkOrErr, Result,
    http::{RequestHeader, ResponseHeader},
    modules::http::HttpModules,
    protocols::{Digest, http::ServerSession},
    proxy::{FailToProxy, HttpProxy, ProxyHttp, Session},
    server::configuration::ServerConf,
    upstreams::peer::HttpPeer,
};

pub use self::client::Client;
use self::{
    admission::Verdict,
    forward::Forward,
    origins::Origins,
    streams::{Stall, Watch},
};
pub(crate) use self::{
    arrival::Arrival,
    refusal::headers_too_large,
    renewal::Renewal,
    tally::{ACCESS_LOG, Tally},
};
use crate::{
    local::{self, Routes},
    metrics::{NONE, Recorder},
    server::{Core, Line},
};

const MAX_ATTEMPTS: usize = 8;
const BODY_TOO_LARGE: ErrorType = ErrorType::HTTPStatus(413);

pub(crate) struct Proxy {
    core: Arc<Core>,
    own: Routes,
    origins: Origins,
    recorder: Arc<Recorder>,
}

/// One request, from its headers to the end of its answer.
pub(crate) struct Exchange {
    tally: Tally,
    arrival: Option<Arrival>,
    renewal: Option<Box<Renewal>>,
    forward: Option<Forward>,
}

impl Exchange {
    fn note_progress(&self) {
        if let Some(Forward { stall: Some(stall), .. }) = &self.forward {
            stall.note_progress();
        }
    }
}

impl Proxy {
    pub fn for_thread(core: Arc<Core>, own: Routes) -> Arc<HttpProxy<Self>> {
        let conf = ServerConf {
            max_retries: MAX_ATTEMPTS,
            upstream_keepalive_pool_size: core.config.upstream.idle_connections.get(),
            ca_file: core.config.upstream.ca_file_name(),
            ..ServerConf::default()
        };
        let (origins, recorder) = (Origins::new(core.config.cors.origins.clone()), Arc::new(core.metrics.recorder()));
        Arc::new(pingora::proxy::http_proxy(&Arc::new(conf), Self { core, own, origins, recorder }))
    }

    async fn renewed_cookies(&self, exchange: &mut Exchange) -> Vec<HeaderValue> {
        match exchange.renewal.take() {
            Some(renewal) => Box::pin(renewal.cookies_for_answer(&self.core.app.directory)).await,
            None => Vec::new(),
        }
    }

    /// What every answer gets, whoever made it.
    fn finish_headers(
        &self,
        request: &HeaderMap,
        response: &mut HeaderMap,
        exchange: &Exchange,
        cookies: &[HeaderValue],
    ) {
        self.origins.mark(request, response);
        if let Some(arrival) = &exchange.arrival {
            response.insert(trace::REQUEST_ID, arrival.trace.request_id.clone());
        }
        headers::set_cookies(response, cookies);
    }

    async fn answer(&self, session: &mut ServerSession, mut response: Response, exchange: &mut Exchange) -> Result<()> {
        exchange.tally.status = response.status().as_u16();
        let cookies = self.renewed_cookies(exchange).await;
        self.finish_headers(&session.req_header().headers, response.headers_mut(), exchange, &cookies);
        local::respond(session, response).await
    }

    async fn refuse(&self, session: &mut ServerSession, problem: Problem, exchange: &mut Exchange) -> Result<()> {
        exchange.tally.refusal = Some(problem.error.code);
        let arrival = exchange.arrival.as_ref().or_err(ErrorType::InternalError, "no request")?;
        let response = refusal::answer(problem, session.req_header(), arrival, &self.core.app);
        self.answer(session, response, exchange).await
    }

    fn watch(&self, session: &Session, exchange: &mut Exchange) -> Option<()> {
        let forward = exchange.forward.as_mut()?;
        let watch = Watch {
            app: self.core.app.clone(),
            caller: exchange.tally.caller.clone()?,
            permit: forward.permit.clone(),
            request: session.req_header().as_owned_parts(),
            body: forward.body.clone(),
            client: exchange.arrival.as_ref()?.client.address,
        };
        forward.watch = Some(watch.start(Line::current()?));
        exchange.tally.becomes_stream();
        Some(())
    }
}

/// The later hooks run only for a request that was admitted. Should that ever change, they fail closed.
fn admitted<T>(part: Option<T>) -> Result<T> {
    part.or_err(ErrorType::InternalError, "the request was not admitted")
}

fn has_answered(session: &Session) -> bool {
    session.was_upgraded() || session.response_written().is_some_and(|written| !written.status.is_informational())
}

#[async_trait]
impl ProxyHttp for Proxy {
    type CTX = Exchange;

    fn new_ctx(&self) -> Exchange {
        Exchange { tally: Tally::new(self.recorder.clone(), NONE), arrival: None, renewal: None, forward: None }
    }

    /// Leaves out the idle compression module, which would cost every request.
    fn init_downstream_modules(&self, _: &mut HttpModules) {}

    async fn request_filter(&self, session: &mut Session, exchange: &mut Exchange) -> Result<bool> {
        let arrival = Arrival::of(session, &admitted(Line::current())?.peer, &self.core.config);
        if self.core.config.log.access {
            exchange.tally.log(session.req_header(), &arrival);
        }
        let verdict = self.admit(session, &arrival, exchange).await;
        exchange.arrival = Some(arrival);
        match verdict {
            Ok(Verdict::Forward(forward)) => exchange.forward = Some(forward),
            Ok(Verdict::Answer(response)) => Box::pin(self.answer(session, *response, exchange)).await?,
            Err(problem) => Box::pin(self.refuse(session, problem, exchange)).await?,
        }
        Ok(exchange.forward.is_none())
    }

    async fn upstream_peer(&self, _: &mut Session, exchange: &mut Exchange) -> Result<Box<HttpPeer>> {
        let peer = admitted(exchange.forward.as_mut())?.choose_peer(self.core.config.upstream.idle_seconds.get());
        peer.map(Box::new).or_err(ErrorType::ConnectNoRoute, "the firm has no upstream with an address")
    }

    /// Nothing has been sent yet, so any method may go to the next target.
    fn fail_to_connect(
        &self,
        _: &mut Session,
        _: &HttpPeer,
        exchange: &mut Exchange,
        mut error: Box<Error>,
    ) -> Box<Error> {
        error.set_retry(exchange.forward.as_mut().is_some_and(Forward::give_up_on_target));
        error
    }

    async fn connected_to_upstream(
        &self,
        _: &mut Session,
        _reused: bool,
        _: &HttpPeer,
        socket: RawFd,
        _: Option<&Digest>,
        exchange: &mut Exchange,
    ) -> Result<()> {
        admitted(exchange.forward.as_mut()).map(|forward| forward.connected(socket))
    }

    /// pingora has removed the headers that the client named in `Connection` by now, so ours cannot be named there.
    async fn upstream_request_filter(
        &self,
        _: &mut Session,
        request: &mut RequestHeader,
        exchange: &mut Exchange,
    ) -> Result<()> {
        let (forward, arrival) = admitted(exchange.forward.as_ref().zip(exchange.arrival.as_ref()))?;
        admitted(headers::edit_request(request, |request| forward.prepare_request(&mut request.headers, arrival)))
    }

    /// The service sees a broken request, never a shortened one that looks whole.
    async fn request_body_filter(
        &self,
        session: &mut Session,
        _: &mut Option<Bytes>,
        _: bool,
        exchange: &mut Exchange,
    ) -> Result<()> {
        exchange.note_progress();
        let is_over = session.body_bytes_read() as u64 > self.core.config.http.proxied_body_bytes;
        if is_over && !session.was_upgraded() { Error::err(BODY_TOO_LARGE) } else { Ok(()) }
    }

    async fn response_filter(
        &self,
        session: &mut Session,
        response: &mut ResponseHeader,
        exchange: &mut Exchange,
    ) -> Result<()> {
        let is_final = !response.status.is_informational() || response.status == StatusCode::SWITCHING_PROTOCOLS;
        let cookies = if is_final { self.renewed_cookies(exchange).await } else { Vec::new() };
        let request = session.req_header();
        admitted(headers::edit_response(response, |response| {
            let forward = exchange.forward.as_mut()?;
            forward.prepare_response(&mut response.headers, request.uri.path())?;
            if is_final {
                forward.deadline.disarm();
                exchange.tally.status = response.status.as_u16();
                self.finish_headers(&request.headers, &mut response.headers, exchange, &cookies);
            }
            Some(())
        }))?;
        if is_final && streams::has_begun(response) {
            session.set_read_timeout(None);
            admitted(self.watch(session, exchange))?;
        } else if is_final {
            let forward = admitted(exchange.forward.as_mut())?;
            // pingora times neither an answer that was expected to be a stream, nor an HTTP/2 request's body.
            if forward.is_stream || session.is_http2() && !session.is_body_done() {
                let patience = forward.response_timeout().max(self.core.config.http.body_timeout_seconds.get());
                forward.stall = Some(Stall::hang_up_after(patience, admitted(Line::current())?));
            }
        }
        Ok(())
    }

    fn response_body_filter(
        &self,
        _: &mut Session,
        _: &mut Option<Bytes>,
        _: bool,
        exchange: &mut Exchange,
    ) -> Result<Option<Duration>> {
        exchange.note_progress();
        Ok(None)
    }

    /// pingora would also repeat a PUT or a DELETE when a kept connection turns out to be dead.
    fn error_while_proxy(
        &self,
        _: &HttpPeer,
        session: &mut Session,
        mut error: Box<Error>,
        exchange: &mut Exchange,
        reused: bool,
    ) -> Box<Error> {
        let is_late = exchange.forward.as_mut().is_some_and(|forward| {
            forward.deadline.disarm();
            forward.deadline.has_passed()
        });
        let only_reads = matches!(session.req_header().method, Method::GET | Method::HEAD);
        if only_reads && !is_late && !has_answered(session) && !session.retry_buffer_truncated() {
            error.retry.decide_reuse(reused);
        } else {
            error.set_retry(false);
        }
        error
    }

    async fn fail_to_proxy(&self, session: &mut Session, error: &Error, exchange: &mut Exchange) -> FailToProxy {
        let problem = match (error.etype(), error.esource(), &exchange.forward) {
            (&BODY_TOO_LARGE, ..) => Some(refusal::body_too_large(&self.core.config)),
            (
                ErrorType::InvalidHTTPHeader | ErrorType::ReadTimedout | ErrorType::Custom(_),
                ErrorSource::Downstream,
                _,
            ) => Some(refusal::unreadable_request()),
            // The client has left.
            (_, ErrorSource::Downstream, _) | (.., None) => None,
            (.., Some(forward)) => Some(forward.explain(error)),
        };
        exchange.forward = None;
        if let Some(problem) = problem.filter(|_| !has_answered(session)) {
            session.set_keepalive(None);
            let _ = self.refuse(session, problem, exchange).await;
        }
        FailToProxy { error_code: exchange.tally.status, can_reuse_downstream: false }
    }

    /// pingora's own line would hold the query.
    fn suppress_error_log(&self, _: &Session, _: &Exchange, _: &Error) -> bool {
        true
    }
}
