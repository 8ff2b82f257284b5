//! One HTTP/1 request, on pingora's session.

use std::time::Duration;

use bytes::{Bytes, BytesMut};
use http::{
    HeaderValue, StatusCode, Uri, Version,
    header::{CONTENT_LENGTH, TRANSFER_ENCODING},
    request, response,
};
use pingora::{ErrorType, OrErr, Result, protocols::http::v1::server::HttpSession};
use tokio::io::AsyncWriteExt;

use crate::listen::{Link, declared_length, head_fault::names_a_host, linger::LINGER};

/// Reading an unwanted body of this size costs less than a new connection would.
const WORTH_DRAINING: u64 = 64 * 1024;

pub(in crate::listen) struct Exchange {
    /// Boxed, since it is large and would be copied at each step.
    session: Box<HttpSession>,
    link: Link,
    is_flushed: bool,
}

/// What becomes of the connection.
pub(super) enum Afterwards {
    /// With what has arrived of the next request.
    Reuse(Option<BytesMut>),
    Close,
    /// The answer broke off. In HTTP/1.0, an orderly close would pass for its end.
    Reset,
}

impl Exchange {
    /// `received` holds a whole head. `None` if that is not one.
    pub(super) async fn parse(link: &Link, received: BytesMut, patience: Duration) -> Option<Self> {
        let mut session = Box::new(HttpSession::new(link.for_session()));
        session.set_pipelining_enabled(true);
        session.set_pipelined_prefix(received);
        session.set_read_timeout(Some(LINGER));
        session.read_request().await.ok()??;
        session.set_read_timeout(None);
        session.set_write_timeout(Some(patience));
        let head = session.req_header();
        // For any other target, pingora's `uri` is not what the client sent.
        let has_target =
            head.method == http::Method::CONNECT || (head.raw_path().starts_with(b"/") && head.raw_path_is_utf8());
        // A service would get the body with another coding still on it, and not be told.
        let mut codings = head.headers.get_all(TRANSFER_ENCODING).iter();
        let is_only_chunked = codings.next().is_none_or(|coding| coding.as_bytes().eq_ignore_ascii_case(b"chunked"));
        let is_sound = has_target
            && is_only_chunked
            && codings.next().is_none()
            && (head.version == Version::HTTP_10 || names_a_host(head));
        is_sound.then(|| Self { session, link: link.clone(), is_flushed: true })
    }

    pub fn head(&self) -> &request::Parts {
        self.session.req_header()
    }

    pub fn set_uri(&mut self, uri: Uri) {
        self.session.req_header_mut().set_uri(uri);
    }

    pub fn is_body_done(&mut self) -> bool {
        self.session.is_body_done()
    }

    pub async fn read(&mut self) -> Result<Option<Bytes>> {
        self.session.read_body_bytes().await
    }

    pub async fn departure(&mut self) {
        // Looking would take a byte of the body.
        if !self.session.is_body_done() {
            return std::future::pending().await;
        }
        let _ = self.session.read_body_or_idle(true).await;
    }

    pub async fn write_interim(&mut self, head: response::Parts) -> Result<()> {
        self.session.set_close_on_response_before_downstream_finish(false);
        self.session.write_response_header(Box::new(head.into())).await
    }

    pub async fn write_head(&mut self, mut head: response::Parts, is_last: bool) -> Result<()> {
        // Without chunks, as in HTTP/1.0, closing the connection ends the body.
        let needs_chunks =
            !is_last && head.status != StatusCode::SWITCHING_PROTOCOLS && !head.headers.contains_key(CONTENT_LENGTH);
        if needs_chunks && self.head().version == Version::HTTP_11 {
            head.headers.insert(TRANSFER_ENCODING, HeaderValue::from_static("chunked"));
        } else if needs_chunks {
            self.close_afterwards();
        }
        let closes = !self.session.is_body_done()
            && declared_length(&self.head().headers).is_none_or(|length| length > WORTH_DRAINING);
        self.session.set_close_on_response_before_downstream_finish(closes);
        self.session.write_response_header(Box::new(head.into())).await?;
        self.write_body(&[], is_last).await
    }

    pub async fn write_body(&mut self, chunk: &[u8], is_last: bool) -> Result<()> {
        // An empty chunk would end the body.
        if !chunk.is_empty() {
            self.session.write_body(chunk).await?;
        }
        self.is_flushed = is_last;
        if is_last { self.session.finish_body().await.map(drop) } else { Ok(()) }
    }

    pub async fn flush(&mut self) -> Result<()> {
        if !self.is_flushed {
            self.link.flush().await.or_err(ErrorType::WriteError, "flushing the answer")?;
            self.is_flushed = true;
        }
        Ok(())
    }

    pub fn close_afterwards(&mut self) {
        self.session.set_server_keepalive(None);
    }

    /// After a whole answer. Reads what is left of the body, so that it cannot pass for the next request.
    pub(super) async fn finish(mut self) -> Afterwards {
        if !self.session.will_keepalive() {
            return Afterwards::Close;
        }
        self.session.set_total_drain_timeout(Some(LINGER));
        match self.session.reuse().await {
            Ok(Some(reusable)) => Afterwards::Reuse(reusable.into_parts().1),
            _ => Afterwards::Close,
        }
    }
}
