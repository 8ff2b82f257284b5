//! The request's way to the service. It moves whenever the answer does not, and it keeps the time: a pause is blamed on
//! whichever side is being waited for.

use std::{pin::pin, time::Duration};

use bytes::Bytes;
use futures_util::FutureExt;
use http::Method;
use pingora::{Error, ErrorType, OrErr, Result};

use super::unsent::Unsent;
use crate::{
    listen::{Link, Session, declared_length},
    proxy::forwarding::Forward,
};

pub(in crate::proxy) const BODY_TOO_LARGE: ErrorType = ErrorType::HTTPStatus(413);
const MAX_REPEATABLE_BYTES: usize = 64 * 1024;
/// How long a tunnel stays open for what a service still has to say, once it takes nothing more.
const LAST_WORDS: Duration = Duration::from_secs(2);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Framing {
    NoBody,
    Length(u64),
    Chunks,
    /// A WebSocket's bytes, until the client closes.
    Tunnel,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    /// The client has more.
    Reading,
    /// All of it is read, though perhaps not written.
    Read,
    /// The service has stopped taking it, and may have answered all the same.
    Rejected,
}

pub(super) struct Upload {
    framing: Framing,
    stage: Stage,
    unsent: Unsent,
    bytes_read: u64,
    max_bytes: u64,
    /// The body so far, for the next attempt: one that a rule has read, or that of a request that can be repeated.
    held: Option<Vec<u8>>,
    only_reads: bool,
    /// For the service. `None` once an open stream may be silent.
    patience: Option<Duration>,
}

impl Upload {
    pub fn new(session: &mut Session, forward: &Forward, max_bytes: u64) -> Self {
        let (is_read, head) = (session.is_body_done(), session.head());
        let held = forward.body.as_deref().unwrap_or_default().to_vec();
        let framing = match declared_length(&head.headers) {
            Some(length) => Framing::Length(length),
            None if !is_read && forward.body.is_none() => Framing::Chunks,
            // Some servers refuse these methods without a length.
            None if !held.is_empty() || matches!(head.method, Method::POST | Method::PUT | Method::PATCH) => {
                Framing::Length(held.len() as u64)
            }
            None => Framing::NoBody,
        };
        Self {
            framing,
            stage: if is_read || forward.body.is_some() { Stage::Read } else { Stage::Reading },
            unsent: Unsent::default(),
            bytes_read: held.len() as u64,
            max_bytes,
            held: Some(held),
            only_reads: matches!(head.method, Method::GET | Method::HEAD),
            patience: Some(forward.response_timeout()),
        }
    }

    pub fn framing(&self) -> Framing {
        self.framing
    }

    /// Starts an attempt with `head`, and with as much of the body as is at hand.
    pub fn begin(&mut self, mut head: Vec<u8>, session: &mut Session) -> Result<()> {
        let held = self.held.take().unwrap_or_default();
        self.frame(&held, &mut head);
        self.held = Some(held).filter(|_| self.only_reads);
        if self.stage == Stage::Rejected {
            self.stage = if session.is_body_done() { Stage::Read } else { Stage::Reading };
        }
        if self.stage == Stage::Read {
            self.frame_end(&mut head);
        }
        self.unsent = Unsent::default();
        self.unsent.push(head.into());
        self.take_what_is_at_hand(session)
    }

    /// Fewer and larger writes cost the kernel less.
    fn take_what_is_at_hand(&mut self, session: &mut Session) -> Result<()> {
        while self.stage == Stage::Reading
            && self.unsent.has_room()
            && let Some(arrived) = session.read_untimed().now_or_never()
        {
            let piece = self.take(arrived?, session)?;
            self.unsent.push(piece);
        }
        Ok(())
    }

    /// Goes on with the upload until the service's side has done `reading`.
    pub async fn beside<T>(
        &mut self,
        reading: impl Future<Output = Result<T>>,
        session: &mut Session,
        link: &mut Link,
    ) -> Result<T> {
        let mut reading = pin!(reading);
        // Before the first read, so that a request which fits into the socket costs no turn of the loop.
        while self.has_unsent() && self.write(link).now_or_never().is_some() {}
        loop {
            tokio::select! {
                biased;
                read = &mut reading => return read.map_err(Error::into_up),
                stepped = self.step(session, link) => stepped?,
            }
        }
    }

    pub async fn finish(&mut self, session: &mut Session, link: &mut Link) -> Result<()> {
        while !self.is_over() {
            self.step(session, link).await?;
        }
        Ok(())
    }

    pub fn is_sent(&self) -> bool {
        self.stage == Stage::Read && !self.has_unsent()
    }

    pub fn is_over(&self) -> bool {
        self.is_sent() || self.stage == Stage::Rejected
    }

    pub fn can_repeat(&self) -> bool {
        self.held.is_some()
    }

    pub fn allow_silence(&mut self) {
        self.patience = None;
    }

    pub fn become_tunnel(&mut self) {
        (self.framing, self.stage, self.held, self.patience) = (Framing::Tunnel, Stage::Reading, None, None);
    }

    fn has_unsent(&self) -> bool {
        !self.unsent.is_empty()
    }

    /// Does the one thing that is next. It can be cancelled at any point.
    async fn step(&mut self, session: &mut Session, link: &mut Link) -> Result<()> {
        session.flush().await?;
        match (self.stage, self.framing) {
            _ if self.has_unsent() => waiting_for_service(self.patience, self.write(link)).await?,
            (Stage::Reading, Framing::Tunnel) => {
                let bytes =
                    session.read_untimed().await?.ok_or_else(|| Error::new_down(ErrorType::ConnectionClosed))?;
                self.unsent.push(bytes);
            }
            (Stage::Reading, _) => {
                let arrived = session.read_chunk().await?;
                let piece = self.take(arrived, session)?;
                self.unsent.push(piece);
                self.take_what_is_at_hand(session)?;
            }
            (_, Framing::Tunnel) => waiting_for_service(Some(LAST_WORDS), std::future::pending::<()>()).await?,
            _ => return Err(waiting_for_service(self.patience, session.departure()).await?),
        }
        Ok(())
    }

    async fn write(&mut self, link: &mut Link) {
        if self.unsent.send_some(link).await.is_err() {
            (self.stage, self.unsent) = (Stage::Rejected, Unsent::default());
        }
    }

    /// What the service gets for a piece of the body. It sees a broken request, never a shortened one that looks whole.
    fn take(&mut self, arrived: Option<Bytes>, session: &mut Session) -> Result<Bytes> {
        let is_last = arrived.is_none() || session.is_body_done();
        let chunk = arrived.unwrap_or_default();
        self.bytes_read += chunk.len() as u64;
        if self.bytes_read > self.max_bytes {
            return Error::err(BODY_TOO_LARGE);
        }
        // The service would take a part of this request for the next one, or of the next for this.
        if matches!(self.framing, Framing::Length(length) if self.bytes_read > length || (is_last && self.bytes_read < length))
        {
            return Err(Error::explain(ErrorType::InvalidHTTPHeader, "the body is not of its length").into_down());
        }
        self.held = self.held.take().filter(|held| held.len() + chunk.len() <= MAX_REPEATABLE_BYTES);
        self.held.iter_mut().for_each(|held| held.extend_from_slice(&chunk));
        self.stage = if is_last { Stage::Read } else { Stage::Reading };
        if self.framing != Framing::Chunks {
            return Ok(chunk);
        }
        let mut framed = Vec::with_capacity(chunk.len() + 32);
        self.frame(&chunk, &mut framed);
        if is_last {
            self.frame_end(&mut framed);
        }
        Ok(framed.into())
    }

    fn frame(&self, chunk: &[u8], into: &mut Vec<u8>) {
        if self.framing == Framing::Chunks && !chunk.is_empty() {
            into.extend([format!("{:x}\r\n", chunk.len()).as_bytes(), chunk, b"\r\n"].concat());
        } else {
            into.extend_from_slice(chunk);
        }
    }

    fn frame_end(&self, into: &mut Vec<u8>) {
        if self.framing == Framing::Chunks {
            into.extend_from_slice(b"0\r\n\r\n");
        }
    }
}

async fn waiting_for_service<T>(patience: Option<Duration>, waiting: impl Future<Output = T>) -> Result<T> {
    let Some(patience) = patience else { return Ok(waiting.await) };
    let waited = tokio::time::timeout(patience, waiting).await;
    waited.or_err(ErrorType::ReadTimedout, "waiting for the service").map_err(Error::into_up)
}
