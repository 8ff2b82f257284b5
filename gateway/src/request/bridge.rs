//! Serves a session with an axum router, streaming both bodies.

use std::io;

use axum::{
    Router,
    body::{Body, HttpBody},
    response::Response,
};
use bytes::Bytes;
use cba_directory::{Error, Language};
use cba_web::api::Problem;
use futures_util::stream;
use http::{Method, StatusCode, header::CONTENT_LENGTH, request::Parts};
use http_body_util::BodyExt;
use pingora::{ErrorType, OrErr, Result};
use tokio::{runtime::Handle, sync::mpsc};
use tower::ServiceExt;

use crate::listen::Session;

/// A router, and the runtime that keeps its work off the proxy's threads.
#[derive(Clone)]
pub(crate) struct Routes {
    router: Router,
    runtime: Handle,
}

impl Routes {
    /// The routes will run on the current runtime.
    pub fn new(router: Router) -> Self {
        Self { router, runtime: Handle::current() }
    }

    /// The handler runs as a task of its own, so a client that leaves cannot cut it short between two steps.
    pub async fn call(&self, session: &mut Session, request: Parts) -> Response {
        let (chunks, mut receiver) = mpsc::channel(1);
        let body = if session.is_body_done() {
            Body::empty()
        } else {
            Body::from_stream(stream::poll_fn(move |context| receiver.poll_recv(context)))
        };
        // A failure shows at the first read.
        let _ = session.invite_body().await;
        let mut handler = self.runtime.spawn(self.router.clone().oneshot(http::Request::from_parts(request, body)));
        let outcome = tokio::select! {
            biased;
            () = pump(session, chunks) => (&mut handler).await,
            outcome = &mut handler => outcome,
        };
        match outcome {
            Ok(Ok(response)) => response,
            Err(panic) => Problem::from(Error::internal(panic)).render(Language::English).map(Body::from),
        }
    }
}

/// Sends the handler an error, never a plain end, when the body is cut short.
async fn pump(session: &mut Session, chunks: mpsc::Sender<io::Result<Bytes>>) {
    while !session.is_body_done()
        && let Ok(slot) = chunks.reserve().await
    {
        match session.read_chunk().await {
            Ok(Some(chunk)) => slot.send(Ok(chunk)),
            Ok(None) => return,
            Err(_) => return slot.send(Err(io::ErrorKind::UnexpectedEof.into())),
        }
    }
}

/// Writes an answer that was made here.
pub(crate) async fn respond(session: &mut Session, response: Response) -> Result<()> {
    let (mut head, mut body) = response.into_parts();
    let is_empty = matches!(head.status, StatusCode::NO_CONTENT | StatusCode::NOT_MODIFIED);
    if is_empty {
        head.headers.remove(CONTENT_LENGTH);
    } else if let Some(length) = body.size_hint().exact() {
        head.headers.entry(CONTENT_LENGTH).or_insert(length.into());
    }
    if is_empty || session.head().method == Method::HEAD {
        return session.write_head(head, true).await;
    }
    session.write_head(head, false).await?;
    while let Some(frame) = body.frame().await {
        if let Ok(data) = frame.or_err(ErrorType::InternalError, "producing the answer")?.into_data() {
            session.write_body(&data, false).await?;
        }
    }
    session.write_body(&[], true).await
}
