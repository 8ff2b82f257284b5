//! One HTTP/2 stream. pingora's session over the same `h2` stream discards 1xx answers, without which a client that
//! sends `Expect: 100-continue` waits for ever.

use std::{future::poll_fn, time::Duration};

use bytes::Bytes;
use h2::{Reason, RecvStream, SendStream, server::SendResponse};
use http::{
    HeaderValue, Request, Response, Uri,
    header::{CONTENT_LENGTH, DATE, Entry},
    request, response,
};
use jiff::{Timestamp, fmt::rfc2822::DateTimePrinter};
use pingora::{
    ErrorType, OkOrErr, OrErr, Result,
    http::RequestHeader,
    protocols::http::{authority::validate_request_authority, v2::write_body},
};
use tokio::time::timeout;

use crate::listen::{
    REQUEST_ID, declared_length,
    head_fault::names_a_host,
    linger::{LINGER, MAX_LINGER},
};

pub(in crate::listen) struct Exchange {
    head: RequestHeader,
    body: RecvStream,
    /// Of a declared length, which `h2` holds the client to.
    unread: Option<u64>,
    responder: SendResponse<Bytes>,
    answer: Option<SendStream<Bytes>>,
    patience: Duration,
    pub(super) bytes_sent: usize,
}

impl Exchange {
    pub(super) fn new(request: Request<RecvStream>, responder: SendResponse<Bytes>, patience: Duration) -> Self {
        let (head, body) = request.into_parts();
        let unread = declared_length(&head.headers);
        Self { head: head.into(), body, unread, responder, answer: None, patience, bytes_sent: 0 }
    }

    /// Whether it can be said in HTTP/1 with one meaning.
    pub(super) fn is_sound(&self) -> bool {
        let is_the_length = |value: &HeaderValue| {
            let digits = value.to_str().ok().filter(|text| text.bytes().all(|byte| byte.is_ascii_digit()));
            self.unread.is_some() && digits.and_then(|digits| digits.parse().ok()) == self.unread
        };
        names_a_host(&self.head)
            && validate_request_authority(&self.head).is_ok()
            && self.head.raw_path().iter().all(|byte| *byte > b' ')
            && self.head.headers.get_all(CONTENT_LENGTH).iter().all(is_the_length)
    }

    pub fn head(&self) -> &request::Parts {
        &self.head
    }

    pub fn set_uri(&mut self, uri: Uri) {
        self.head.set_uri(uri);
    }

    pub fn is_body_done(&mut self) -> bool {
        self.unread.map_or_else(|| self.body.is_end_stream(), |unread| unread == 0)
    }

    pub async fn read(&mut self) -> Result<Option<Bytes>> {
        let chunk = self.body.data().await.transpose().or_err(ErrorType::ReadError, "reading the body")?;
        if let Some(chunk) = &chunk {
            self.unread = self.unread.map(|unread| unread.saturating_sub(chunk.len() as u64));
            let _ = self.body.flow_control().release_capacity(chunk.len());
        }
        Ok(chunk)
    }

    pub async fn departure(&mut self) {
        let _ = poll_fn(|context| match &mut self.answer {
            Some(answer) => answer.poll_reset(context),
            None => self.responder.poll_reset(context),
        })
        .await;
    }

    pub async fn write_interim(&mut self, head: response::Parts) -> Result<()> {
        self.responder.send_informational(Response::from_parts(head, ())).or_err(ErrorType::WriteError, "sending a 1xx")
    }

    pub async fn write_head(&mut self, mut head: response::Parts, is_last: bool) -> Result<()> {
        if let Entry::Vacant(date) = head.headers.entry(DATE)
            && let Some(now) = http_date()
        {
            date.insert(now);
        }
        // It never comes again, and in the table of HPACK it would push out the headers that do.
        head.headers.get_mut(REQUEST_ID).into_iter().for_each(|id| id.set_sensitive(true));
        let answer = self.responder.send_response(Response::from_parts(head, ()), is_last);
        self.answer = Some(answer.or_err(ErrorType::WriteError, "sending the head")?);
        Ok(())
    }

    pub async fn write_body(&mut self, chunk: &[u8], is_last: bool) -> Result<()> {
        if chunk.is_empty() && !is_last {
            return Ok(());
        }
        self.bytes_sent += chunk.len();
        let answer = self.answer.as_mut().or_err(ErrorType::InternalError, "a body before its head")?;
        write_body(answer, Bytes::copy_from_slice(chunk), is_last, Some(self.patience)).await
    }

    /// After a whole answer. Dropping a stream whose body is still coming resets it, and curl and Java's client then
    /// forget the answer.
    pub(super) async fn discard_body(&mut self) {
        if !self.body.is_end_stream() {
            let discard = async { while matches!(timeout(LINGER, self.read()).await, Ok(Ok(Some(_)))) {} };
            let _ = Box::pin(timeout(MAX_LINGER, discard)).await;
        }
    }

    pub(super) fn reset(&mut self) {
        self.responder.send_reset(Reason::INTERNAL_ERROR);
    }
}

fn http_date() -> Option<HeaderValue> {
    DateTimePrinter::new().timestamp_to_rfc9110_string(&Timestamp::now()).ok()?.try_into().ok()
}
