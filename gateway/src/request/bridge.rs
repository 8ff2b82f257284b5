//! Serves a pingora session with an axum router, streaming both bodies.

use std::{io, time::Duration};

use axum::{Router, body::Body, response::Response};
use bytes::Bytes;
use cba_directory::{Error, Language};
use cba_web::api::Problem;
use futures_util::stream;
use http::{
    HeaderValue, Method, StatusCode, Version,
    header::{CONTENT_LENGTH, TRANSFER_ENCODING},
    request::Parts,
};
use http_body_util::BodyExt;
use pingora::{
    ErrorType, OrErr, Result,
    protocols::http::{ServerSession, v1::common::is_expect_continue_req},
};
use tokio::{runtime::Handle, sync::mpsc, time::timeout};
use tower::ServiceExt;

use crate::{config::Config, listen::LINGER};

/// Reading an unwanted body of this size costs less than a new connection would.
const WORTH_DRAINING: u64 = 64 * 1024;

/// A router, and the runtime that keeps its work off the proxy's threads.
#[derive(Clone)]
pub(crate) struct Routes {
    router: Router,
    runtime: Handle,
    read_timeout: Duration,
}

impl Routes {
    /// The routes will run on the current runtime.
    pub fn new(router: Router, config: &Config) -> Self {
        Self { router, runtime: Handle::current(), read_timeout: config.http.body_timeout_seconds.get() }
    }

    /// The handler runs as a task of its own, so a client that leaves cannot cut it short between two steps.
    pub async fn call(&self, session: &mut ServerSession, request: Parts) -> Response {
        let (chunks, mut receiver) = mpsc::channel(1);
        let body = if session.is_body_empty() {
            Body::empty()
        } else {
            Body::from_stream(stream::poll_fn(move |context| receiver.poll_recv(context)))
        };
        let mut handler = self.runtime.spawn(self.router.clone().oneshot(http::Request::from_parts(request, body)));
        let outcome = tokio::select! {
            biased;
            () = pump(session, chunks, self.read_timeout) => (&mut handler).await,
            outcome = &mut handler => outcome,
        };
        match outcome {
            Ok(Ok(response)) => response,
            Err(panic) => Problem::from(Error::internal(panic)).render(Language::English).map(Body::from),
        }
    }
}

/// Sends the handler an error, never a plain end, when the body is cut short.
async fn pump(session: &mut ServerSession, chunks: mpsc::Sender<io::Result<Bytes>>, read_timeout: Duration) {
    while let Ok(slot) = chunks.reserve().await {
        match read_chunk(session, read_timeout).await {
            Ok(Some(chunk)) => slot.send(Ok(chunk)),
            Ok(None) => return,
            Err(_) => return slot.send(Err(io::ErrorKind::UnexpectedEof.into())),
        }
    }
}

/// The next piece of the request's body. pingora times no HTTP/2 read, and invites no waiting client.
pub(crate) async fn read_chunk(session: &mut ServerSession, read_timeout: Duration) -> Result<Option<Bytes>> {
    if is_expect_continue_req(session.req_header()) {
        session.write_continue_response().await?;
    }
    let read = timeout(read_timeout, session.read_request_body()).await;
    read.or_err(ErrorType::ReadTimedout, "reading the body").flatten().map_err(|error| {
        session.set_keepalive(None);
        error.into_down()
    })
}

pub(crate) fn declared_length(request: &Parts) -> Option<u64> {
    request.headers.get(CONTENT_LENGTH)?.to_str().ok()?.parse().ok()
}

/// Writes an answer that was made here, and disposes of what is left of the request's body.
pub(crate) async fn respond(session: &mut ServerSession, response: Response) -> Result<()> {
    let (mut head, mut body) = response.into_parts();
    let request = session.req_header();
    let is_empty = matches!(head.status, StatusCode::NO_CONTENT | StatusCode::NOT_MODIFIED);
    let is_head = request.method == Method::HEAD;
    if !is_empty && !head.headers.contains_key(CONTENT_LENGTH) {
        match axum::body::HttpBody::size_hint(&body).exact() {
            Some(length) => drop(head.headers.insert(CONTENT_LENGTH, length.into())),
            None if request.version == Version::HTTP_11 => {
                head.headers.insert(TRANSFER_ENCODING, HeaderValue::from_static("chunked"));
            }
            None => {}
        }
    }
    if !is_expect_continue_req(request) && declared_length(request).is_some_and(|length| length <= WORTH_DRAINING) {
        session.set_close_on_response_before_downstream_finish(false);
    }

    session.write_response_header(Box::new(head.into())).await?;
    while !is_empty
        && !is_head
        && let Some(frame) = body.frame().await
    {
        if let Ok(data) = frame.or_err(ErrorType::InternalError, "producing the answer")?.into_data() {
            session.write_response_body(data, false).await?;
        }
    }
    session.finish_body().await?;

    if !session.is_http2() {
        session.set_total_drain_timeout(Some(LINGER));
        if session.drain_request_body().await.is_err() {
            session.set_keepalive(None);
        }
    }
    Ok(())
}
