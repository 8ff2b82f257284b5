//! One request and its answer, the same in both versions of HTTP.

use std::time::Duration;

use bytes::Bytes;
use http::{
    Method, StatusCode, Uri, Version,
    header::{CONTENT_LENGTH, EXPECT, USER_AGENT},
    request, response,
};
use pingora::{Error, ErrorType, OrErr, Result};

use super::{http1, http2};

/// What a listener hands its requests to.
pub(crate) trait Site: Send + Sync + 'static {
    /// An answer that is left unfinished reaches the client as a broken one.
    fn serve(&self, session: &mut Session) -> impl Future<Output = ()> + Send;
}

/// Its errors are all marked as the client's. Whatever waits for the client can be cancelled without losing anything.
pub(crate) struct Session {
    pub(super) transport: Transport,
    /// The longest pause of the client.
    patience: Duration,
    awaits_invitation: bool,
    progress: Progress,
}

#[expect(clippy::large_enum_variant, reason = "it is made once for a request, and stays in place")]
pub(super) enum Transport {
    Http1(http1::Exchange),
    Http2(http2::Exchange),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Progress {
    Unanswered,
    Answering,
    Answered,
}

macro_rules! either {
    ($transport:expr, $exchange:ident => $work:expr) => {
        match $transport {
            Transport::Http1($exchange) => $work,
            Transport::Http2($exchange) => $work,
        }
    };
}

/// The length of a request's or an answer's body. Repeats of it have been checked to agree.
pub(crate) fn declared_length(headers: &http::HeaderMap) -> Option<u64> {
    headers.get(CONTENT_LENGTH)?.to_str().ok()?.split(',').next()?.trim().parse().ok()
}

/// Java 17's own client never returns a final answer that came in place of the `100 Continue`.
fn hangs_unless_invited(request: &request::Parts) -> bool {
    request.headers.get(USER_AGENT).is_some_and(|agent| agent.as_bytes().starts_with(b"Java-http-client/"))
}

impl Session {
    pub(super) fn new(transport: Transport, patience: Duration) -> Self {
        let head = either!(&transport, exchange => exchange.head());
        let expects =
            head.headers.get(EXPECT).is_some_and(|value| value.as_bytes().eq_ignore_ascii_case(b"100-continue"));
        let awaits_invitation = expects && head.version != Version::HTTP_10;
        Self { transport, patience, awaits_invitation, progress: Progress::Unanswered }
    }

    pub fn head(&self) -> &request::Parts {
        either!(&self.transport, exchange => exchange.head())
    }

    pub fn set_uri(&mut self, uri: Uri) {
        either!(&mut self.transport, exchange => exchange.set_uri(uri));
    }

    pub fn is_body_done(&mut self) -> bool {
        either!(&mut self.transport, exchange => exchange.is_body_done())
    }

    /// Tells a client that waits for it to send its body.
    pub async fn invite_body(&mut self) -> Result<()> {
        if !std::mem::take(&mut self.awaits_invitation) || self.is_body_done() {
            return Ok(());
        }
        let mut invitation = http::Response::new(()).into_parts().0;
        invitation.status = StatusCode::CONTINUE;
        Box::pin(self.write_interim(invitation)).await
    }

    /// The next piece of the body, which may be empty.
    pub async fn read_chunk(&mut self) -> Result<Option<Bytes>> {
        let read = tokio::time::timeout(self.patience, self.read_untimed()).await;
        let read = read.or_err(ErrorType::ReadTimedout, "reading the body").map_err(Error::into_down).flatten();
        read.inspect_err(|_| self.close_afterwards())
    }

    /// For a WebSocket, which may be silent for any time.
    pub async fn read_untimed(&mut self) -> Result<Option<Bytes>> {
        either!(&mut self.transport, exchange => exchange.read().await).map_err(Error::into_down)
    }

    /// Waits for the client to leave, so that nobody goes on waiting on its behalf.
    pub async fn departure(&mut self) -> Box<Error> {
        either!(&mut self.transport, exchange => exchange.departure().await);
        Error::new_down(ErrorType::ConnectionClosed)
    }

    /// A 1xx answer other than 101. HTTP/1.0 has none.
    pub async fn write_interim(&mut self, head: response::Parts) -> Result<()> {
        if self.head().version == Version::HTTP_10 {
            return Ok(());
        }
        either!(&mut self.transport, exchange => exchange.write_interim(head).await).map_err(Error::into_down)
    }

    /// `head` has no header about its connection or its framing, but for `Content-Length`.
    pub async fn write_head(&mut self, mut head: response::Parts, is_last: bool) -> Result<()> {
        let could_have_body = self.head().method != Method::HEAD && !matches!(head.status.as_u16(), 101 | 204 | 304);
        if is_last && could_have_body {
            head.headers.insert(CONTENT_LENGTH, 0.into());
        }
        if self.awaits_invitation && hangs_unless_invited(self.head()) {
            self.invite_body().await?;
        }
        // Its body may never come, or may come after all.
        if self.awaits_invitation && !self.is_body_done() {
            self.close_afterwards();
        }
        self.progress = Progress::Answering;
        let written = either!(&mut self.transport, exchange => exchange.write_head(head, is_last).await);
        self.note(written, is_last)
    }

    pub async fn write_body(&mut self, chunk: &[u8], is_last: bool) -> Result<()> {
        let written = either!(&mut self.transport, exchange => exchange.write_body(chunk, is_last).await);
        self.note(written, is_last)
    }

    fn note(&mut self, written: Result<()>, is_last: bool) -> Result<()> {
        if written.is_ok() && is_last {
            self.progress = Progress::Answered;
        }
        written.map_err(Error::into_down)
    }

    /// Sends what was held back in the hope that more would follow at once.
    pub async fn flush(&mut self) -> Result<()> {
        match &mut self.transport {
            Transport::Http1(exchange) => exchange.flush().await.map_err(Error::into_down),
            Transport::Http2(_) => Ok(()),
        }
    }

    pub fn has_begun_answer(&self) -> bool {
        self.progress != Progress::Unanswered
    }

    pub fn is_answered(&self) -> bool {
        self.progress == Progress::Answered
    }

    /// In HTTP/1, no other request follows on this connection.
    pub fn close_afterwards(&mut self) {
        if let Transport::Http1(exchange) = &mut self.transport {
            exchange.close_afterwards();
        }
    }
}
