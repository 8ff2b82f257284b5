//! The steps of one request, from its headers to the end of its answer.

use axum::response::Response;
use cba_web::api::Problem;
use futures_util::FutureExt;
use http::{
    HeaderMap, HeaderValue, Method, StatusCode, Version,
    header::{CONTENT_LENGTH, TRANSFER_ENCODING},
    request, response,
};
use pingora::{Error, ErrorSource, ErrorType, OkOrErr, Result, protocols::http::ServerSession};

use super::{
    Proxy,
    admission::Verdict,
    refusal,
    streams::{self, Stall, Watch},
};
use crate::{
    listen::{LINGER, Line},
    metrics::NONE,
    proxy::forwarding::{Forward, headers},
    request::{Arrival, Tally, respond, trace},
    signin::renewal::Renewal,
};

pub(super) const BODY_TOO_LARGE: ErrorType = ErrorType::HTTPStatus(413);

pub(super) struct Exchange {
    pub tally: Tally,
    pub arrival: Option<Arrival>,
    pub renewal: Option<Box<Renewal>>,
    pub forward: Option<Forward>,
}

impl Proxy {
    pub(super) fn new_exchange(&self) -> Exchange {
        Exchange { tally: Tally::new(self.recorder.clone(), NONE), arrival: None, renewal: None, forward: None }
    }

    /// Either answers the request, or leaves a `forward` in the exchange.
    pub(super) async fn receive(&self, session: &mut ServerSession, exchange: &mut Exchange) -> Result<()> {
        let arrival = Arrival::of(session, &admitted(Line::current())?.peer, &self.core.config);
        let arrival = arrival.locate(&self.core.app.directory);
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
        Ok(())
    }

    /// Makes the head of a service's answer ready for the client, and starts whatever must watch its body.
    pub(super) async fn pass_on(
        &self,
        session: &mut ServerSession,
        response: &mut response::Parts,
        exchange: &mut Exchange,
    ) -> Result<()> {
        let forward = admitted(exchange.forward.as_mut())?;
        admitted(forward.prepare_response(&mut response.headers, session.req_header().uri.path()))?;
        match response.status {
            StatusCode::SWITCHING_PROTOCOLS if session.is_upgrade_req() => {}
            StatusCode::SWITCHING_PROTOCOLS => {
                return Err(Error::explain(ErrorType::InvalidHTTPHeader, "an upgrade that nobody asked for").into_up());
            }
            status if status.is_informational() => return Ok(()),
            _ => {}
        }
        forward.deadline.disarm();
        if streams::has_begun(response) {
            session.set_read_timeout(None);
            admitted(self.watch(session, exchange))?;
        } else if forward.is_stream || session.is_http2() && !session.is_body_done() {
            // pingora times neither an answer that was expected to be a stream, nor an HTTP/2 request's body.
            let patience = forward.response_timeout().max(self.core.config.http.body_timeout_seconds.get());
            forward.stall = Some(Stall::hang_up_after(patience, admitted(Line::current())?));
        }
        exchange.tally.status = response.status.as_u16();
        let cookies = self.renewed_cookies(session, exchange).await;
        if !cookies.is_empty() {
            send_head_at_once(session.req_header(), response);
        }
        self.finish_headers(&session.req_header().headers, &mut response.headers, exchange, &cookies);
        Ok(())
    }

    /// Tells the client, if it can still be told. Its connection is not used again.
    pub(super) async fn fail(&self, session: &mut ServerSession, error: &Error, exchange: &mut Exchange) {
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
        if has_answered(session) {
            // Sends what is buffered. A browser that had heard nothing at all would repeat its request.
            let _ = tokio::time::timeout(LINGER, session.shutdown()).await;
        } else if let Some(problem) = problem {
            session.set_keepalive(None);
            let _ = self.refuse(session, problem, exchange).await;
        }
    }

    async fn answer(&self, session: &mut ServerSession, mut response: Response, exchange: &mut Exchange) -> Result<()> {
        exchange.tally.status = response.status().as_u16();
        let cookies = self.renewed_cookies(session, exchange).await;
        self.finish_headers(&session.req_header().headers, response.headers_mut(), exchange, &cookies);
        respond(session, response).await
    }

    async fn refuse(&self, session: &mut ServerSession, problem: Problem, exchange: &mut Exchange) -> Result<()> {
        exchange.tally.refusal = Some(problem.error.code);
        let arrival = exchange.arrival.as_ref().or_err(ErrorType::InternalError, "no request")?;
        let response = refusal::answer(problem, session.req_header(), arrival, &self.core.app);
        self.answer(session, response, exchange).await
    }

    async fn renewed_cookies(&self, session: &mut ServerSession, exchange: &mut Exchange) -> Vec<HeaderValue> {
        match exchange.renewal.take().filter(|_| !has_left(session)) {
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

    fn watch(&self, session: &ServerSession, exchange: &mut Exchange) -> Option<()> {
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

/// The later steps run only for a request that was admitted. Should that ever change, they fail closed.
pub(super) fn admitted<T>(part: Option<T>) -> Result<T> {
    part.or_err(ErrorType::InternalError, "the request was not admitted")
}

/// Whether a request that may have reached the service can be sent to it again.
pub(super) fn is_repeatable(session: &ServerSession) -> bool {
    let only_reads = matches!(session.req_header().method, Method::GET | Method::HEAD);
    only_reads && !has_answered(session) && !session.retry_buffer_truncated()
}

fn has_answered(session: &ServerSession) -> bool {
    session.was_upgraded() || session.response_written().is_some_and(|written| !written.status.is_informational())
}

fn has_left(session: &mut ServerSession) -> bool {
    let has_left = session.is_body_done() && session.read_body_or_idle(true).now_or_never().is_some();
    if has_left {
        // Or it has sent more, of which the look has taken a byte.
        session.set_keepalive(None);
    }
    has_left
}

/// A head that declares a length waits in the buffer for its body, however slow that is.
fn send_head_at_once(request: &request::Parts, response: &mut response::Parts) {
    let has_body = request.method != Method::HEAD && !matches!(response.status.as_u16(), 101 | 204 | 304);
    if request.version == Version::HTTP_11 && has_body && response.headers.remove(CONTENT_LENGTH).is_some() {
        response.version = Version::HTTP_11;
        response.headers.insert(TRANSFER_ENCODING, HeaderValue::from_static("chunked"));
    }
}
