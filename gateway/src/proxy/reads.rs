//! Relays a GET that has no body and asks for no stream, which most requests are.
//!
//! pingora's proxy runs two loops joined by channels, so that both bodies can move at once, and a task for each idle
//! connection. With nothing to send, one loop over the same pingora sessions does, at far less cost.

use bytes::Bytes;
use http::{
    HeaderMap, HeaderName, HeaderValue, Version,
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

use super::{
    Exchange, MAX_ATTEMPTS, Proxy,
    exchange::{admitted, has_answered},
    streams,
};
use crate::upstreams::Connections;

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

pub(super) fn is_plain(session: &mut ServerSession) -> bool {
    let request = session.req_header();
    let is_plain_header = |(name, value): (&HeaderName, &HeaderValue)| match name.as_str() {
        "content-length" | "transfer-encoding" | "upgrade" => false,
        // Any other value names headers that must not be forwarded.
        "connection" => [&b"keep-alive"[..], b"close"].iter().any(|word| value.as_bytes().eq_ignore_ascii_case(word)),
        _ => true,
    };
    matches!(request.version, Version::HTTP_11 | Version::HTTP_2)
        && request.headers.iter().all(is_plain_header)
        && !streams::is_asked_for(&request.headers)
        && session.is_body_done()
}

impl Proxy {
    /// `None` if it failed, which leaves the client's connection unfit for another request.
    pub(super) async fn serve_read(&self, session: &mut ServerSession, connections: &Connections) -> Option<()> {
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
        let sent = pingora_timeout::timeout(patience, send(&mut stream, head)).await;
        sent.or_err(ErrorType::WriteTimedout, "sending the request").map_err(Error::into_up)?.map_err(
            |mut error| {
                error.set_retry(is_reused);
                error.into_up()
            },
        )?;

        let mut service = ServiceSession::new(stream);
        service.read_timeout = Some(patience);
        if let Err(mut error) = self.relay_answer(session, &mut service, exchange).await {
            error.retry.decide_reuse(is_reused && !has_answered(session));
            return Err(error);
        }
        service.respect_keepalive();
        if let Some(stream) = service.reuse().await {
            connections.keep(firm, target, stream);
        }
        Ok(())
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
    for part in ["GET ", request.uri.path_and_query()?.as_str(), " HTTP/1.1\r\n"] {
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

async fn send(stream: &mut Stream, head: Vec<u8>) -> Result<()> {
    stream.write_all(&head).await.or_err(ErrorType::WriteError, "sending the request")?;
    stream.flush().await.or_err(ErrorType::WriteError, "sending the request")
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
