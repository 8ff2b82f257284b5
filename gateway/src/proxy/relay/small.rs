//! Relays a request that has a small body or none and asks for no stream, which most requests are.
//!
//! pingora's proxy runs two loops joined by channels, so that both bodies can move at once, and a task for each idle
//! connection. When the request can be sent before its answer is read, one loop over the same pingora sessions does,
//! at far less cost.

use std::time::Duration;

use bytes::Bytes;
use futures_util::FutureExt;
use http::{
    HeaderMap, HeaderName, HeaderValue, Method, Version,
    header::{CONTENT_LENGTH, TRANSFER_ENCODING},
    response,
};
use pingora::{
    Error, ErrorType, OrErr, Result,
    protocols::{
        Stream,
        http::{ServerSession, v1::client::HttpSession as ServiceSession},
    },
};
use tokio::io::AsyncWriteExt;

use crate::{
    proxy::{
        Exchange, MAX_ATTEMPTS, Proxy,
        exchange::{admitted, is_repeatable},
        streams,
    },
    request::{declared_length, read_chunk},
    upstreams::Connections,
};

/// A socket's buffers take this much, so sending it never waits for a service that is busy answering.
const MAX_BODY_BYTES: u64 = 16 * 1024;

/// These are about the client's own connection.
const HOP_BY_HOP: [&str; 8] = [
    "connection",
    "keep-alive",
    "proxy-connection",
    "proxy-authenticate",
    "proxy-authorization",
    "te",
    "trailer",
    "http2-settings",
];

pub(in crate::proxy) fn is_small(session: &mut ServerSession) -> bool {
    let request = session.req_header();
    let length = declared_length(request);
    let is_plain_header = |(name, value): (&HeaderName, &HeaderValue)| match name.as_str() {
        "transfer-encoding" | "upgrade" | "expect" => false,
        "content-length" => {
            let is_only_one = request.headers.get_all(name).iter().count() == 1;
            is_only_one && length.is_some() && value.as_bytes().iter().all(u8::is_ascii_digit)
        }
        // Any other value names headers that must not be forwarded.
        "connection" => [&b"keep-alive"[..], b"close"].iter().any(|word| value.as_bytes().eq_ignore_ascii_case(word)),
        _ => true,
    };
    matches!(request.version, Version::HTTP_11 | Version::HTTP_2)
        && matches!(request.method, Method::GET | Method::POST | Method::PUT | Method::PATCH | Method::DELETE)
        && request.headers.iter().all(is_plain_header)
        && !streams::is_asked_for(&request.headers)
        && length.map_or_else(|| session.is_body_done(), |length| length <= MAX_BODY_BYTES)
}

impl Proxy {
    /// `None` if it failed, which leaves the client's connection unfit for another request.
    pub(in crate::proxy) async fn serve_small(
        &self,
        session: &mut ServerSession,
        connections: &Connections,
    ) -> Option<()> {
        let mut exchange = self.new_exchange();
        let mut outcome = self.receive(session, &mut exchange).await;
        if outcome.is_ok() && exchange.forward.is_some() {
            for _ in 0..MAX_ATTEMPTS {
                outcome = self.attempt(session, connections, &mut exchange).await;
                if !outcome.as_ref().is_err_and(|error| error.retry()) {
                    break;
                }
            }
        }
        if let Err(error) = &outcome {
            Box::pin(self.fail(session, error, &mut exchange)).await;
        }
        outcome.ok()
    }

    async fn attempt(
        &self,
        session: &mut ServerSession,
        connections: &Connections,
        exchange: &mut Exchange,
    ) -> Result<()> {
        let forward = admitted(exchange.forward.as_mut())?;
        let (firm, target, patience) = (forward.firm_id(), forward.choose_target()?, forward.response_timeout());
        let kept = connections.take(firm, &target);
        let is_reused = kept.is_some();
        let mut stream = match kept {
            Some(stream) => stream,
            None => Box::pin(async { connections.open(&forward.peer(&target)).await }).await.map_err(|mut error| {
                error.set_retry(forward.give_up_on_target());
                error.into_up()
            })?,
        };
        forward.connected(stream.id());

        let head = admitted(request_head(session, exchange))?;
        let is_sent = self.send_request(session, &mut stream, head, patience).await?;

        let mut service = ServiceSession::new(stream);
        service.read_timeout = Some(patience);
        if let Err(mut error) = self.relay_answer(session, &mut service, exchange).await {
            let may_repeat = is_reused && is_repeatable(session);
            error.retry.decide_reuse(may_repeat);
            error.set_retry(may_repeat && (error.retry() || !is_sent));
            return Err(error);
        }
        service.respect_keepalive();
        if is_sent && let Some(stream) = service.reuse().await {
            connections.keep(firm, target, stream);
        }
        Ok(())
    }

    /// `false` if the service closed first. It may have answered all the same.
    async fn send_request(
        &self,
        session: &mut ServerSession,
        stream: &mut Stream,
        mut unsent: Vec<u8>,
        patience: Duration,
    ) -> Result<bool> {
        let Some(length) = declared_length(session.req_header()) else {
            return send(stream, &unsent, patience).await;
        };
        // This holds what a rule, or an earlier attempt, has read.
        session.enable_retry_buffering();
        unsent.extend_from_slice(&session.get_retry_buffer().unwrap_or_default());
        while !session.is_body_done() {
            let chunk = match session.read_request_body().now_or_never() {
                Some(arrived) => arrived.map_err(Error::into_down)?,
                None if send(stream, &std::mem::take(&mut unsent), patience).await? => {
                    Box::pin(read_chunk(session, self.core.config.http.body_timeout_seconds.get())).await?
                }
                None => return Ok(false),
            };
            let Some(chunk) = chunk.filter(|_| session.body_bytes_read() as u64 <= length) else { break };
            unsent.extend_from_slice(&chunk);
        }
        // The service would take a part of this request for the next one, or of the next for this.
        if session.body_bytes_read() as u64 != length {
            return Err(Error::explain(ErrorType::InvalidHTTPHeader, "the body is not of its length").into_down());
        }
        send(stream, &unsent, patience).await
    }

    async fn relay_answer(
        &self,
        session: &mut ServerSession,
        service: &mut ServiceSession,
        exchange: &mut Exchange,
    ) -> Result<()> {
        let mut is_final = false;
        while !is_final {
            tokio::select! {
                biased;
                read = service.read_response() => read.map_err(Error::into_up)?,
                error = departure(session) => return Err(error),
            };
            let mut response = response_head(service)?;
            is_final = !response.status.is_informational();
            self.pass_on(session, &mut response, exchange).await?;
            let written = match session {
                // A 304 may declare a length, and would be taken for a body cut short if its stream went on.
                ServerSession::H2(stream) => {
                    stream.write_response_header(Box::new(response.into()), is_final && service.is_body_done())
                }
                _ => session.write_response_header(Box::new(response.into())).await,
            };
            written.map_err(Error::into_down)?;
        }
        while !service.is_body_done() {
            let chunk = tokio::select! {
                biased;
                read = service.read_body_ref() => read.map_err(Error::into_up)?.map(Bytes::copy_from_slice),
                error = departure(session) => return Err(error),
            };
            let is_last = service.is_body_done();
            session.write_response_body(chunk.unwrap_or_default(), is_last).await.map_err(Error::into_down)?;
        }
        Ok(())
    }
}

fn request_head(session: &ServerSession, exchange: &Exchange) -> Option<Vec<u8>> {
    let (request, mut head) = (session.req_header(), Vec::with_capacity(2048));
    for part in [request.method.as_str(), " ", request.uri.path_and_query()?.as_str(), " HTTP/1.1\r\n"] {
        head.extend_from_slice(part.as_bytes());
    }
    exchange.forward.as_ref()?.request_headers(&request.headers, exchange.arrival.as_ref()?, |name, value| {
        if !HOP_BY_HOP.contains(&name.as_str()) {
            for part in [name.as_ref(), &b": "[..], value.as_bytes(), b"\r\n"] {
                head.extend_from_slice(part);
            }
        }
    })?;
    head.extend_from_slice(b"\r\n");
    Some(head)
}

/// `false` if the connection is closed.
async fn send(stream: &mut Stream, bytes: &[u8], patience: Duration) -> Result<bool> {
    let write = async { stream.write_all(bytes).await.is_ok() && stream.flush().await.is_ok() };
    let sent = pingora_timeout::timeout(patience, write).await;
    sent.or_err(ErrorType::WriteTimedout, "sending the request").map_err(Error::into_up)
}

fn response_head(service: &mut ServiceSession) -> Result<response::Parts> {
    let (mut head, has_body) = (http::Response::new(()).into_parts().0, !service.is_body_done());
    let read = admitted(service.resp_header())?;
    (head.status, head.headers) = (read.status, HeaderMap::with_capacity(read.headers.len() + 4));
    for (name, value) in &read.headers {
        head.headers.append(name, value.clone());
    }
    // The service ends such a body by closing its connection, and the client's is to stay open.
    if has_body && !read.status.is_informational() && !read.headers.contains_key(CONTENT_LENGTH) {
        head.headers.entry(TRANSFER_ENCODING).or_insert(HeaderValue::from_static("chunked"));
    }
    Ok(head)
}

/// Waits for the client to leave, so that nobody goes on waiting for the service on its behalf.
async fn departure(session: &mut ServerSession) -> Box<Error> {
    let error = session.read_body_or_idle(true).await.err();
    error.unwrap_or_else(|| Error::new(ErrorType::ConnectionClosed)).into_down()
}
