//! The requests of one HTTP/1 connection.
//!
//! pingora would take 1 MiB of headers at any pace, so they are gathered here and handed over whole.

use std::{pin::pin, sync::Arc, time::Duration};

use bytes::{Buf, BytesMut};
use pingora::{protocols::Stream, server::ShutdownWatch};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    time::{Instant, sleep, timeout},
};

use super::{Site, Unread, connection::Rules};

/// How long an idle connection outlives the start of draining. A request that is already on its way
/// arrives within it, and is answered with `Connection: close`.
const DRAIN_GRACE: Duration = Duration::from_secs(1);
/// Closing a socket with unread input resets it, and the client may then never see the refusal.
pub(crate) const LINGER: Duration = Duration::from_secs(2);

pub(super) async fn serve(mut stream: Stream, site: Arc<impl Site>, rules: &Rules, draining: ShutdownWatch) {
    let mut signal = draining.clone();
    let mut drain_began = pin!(async move {
        let _ = signal.wait_for(|draining| *draining).await;
    });
    let mut is_draining = false;
    let mut deadline = pin!(sleep(rules.header_timeout));
    let mut is_first = true;

    loop {
        let mut head = Head::new(rules.header_bytes);
        // The first request's time runs from the accept, a later one's from its first byte.
        let mut is_timed = is_first;
        loop {
            tokio::select! {
                biased;
                read = stream.read_buf(&mut head.bytes) => if !matches!(read, Ok(1..)) { return },
                () = &mut deadline => return,
                () = &mut drain_began, if !is_draining => {
                    is_draining = true;
                    if head.bytes.is_empty() {
                        is_timed = false;
                        deadline.as_mut().reset(Instant::now() + DRAIN_GRACE);
                    }
                    continue;
                }
            }
            match head.progress() {
                Progress::Complete => break,
                Progress::TooLarge => return refuse(stream, &rules.headers_too_large).await,
                Progress::Partial if is_timed => {}
                Progress::Partial => {
                    is_timed = true;
                    deadline.as_mut().reset(Instant::now() + rules.header_timeout);
                }
            }
        }

        let request = Unread::Http1 { stream, received: head.bytes, patience: rules.header_timeout };
        let Some(reused) = site.serve(request, &draining).await else { return };
        stream = reused;
        is_first = false;
        deadline.as_mut().reset(Instant::now() + if is_draining { DRAIN_GRACE } else { rules.keepalive });
    }
}

async fn refuse(mut stream: Stream, answer: &[u8]) {
    let _ = timeout(LINGER, async {
        stream.write_all(answer).await?;
        stream.flush().await?;
        AsyncWriteExt::shutdown(&mut stream).await?;
        tokio::io::copy(&mut stream, &mut tokio::io::sink()).await
    })
    .await;
}

#[derive(Debug, PartialEq)]
enum Progress {
    Partial,
    Complete,
    TooLarge,
}

/// The bytes of a request so far: its line, its headers, and perhaps the start of its body.
struct Head {
    bytes: BytesMut,
    searched: usize,
    limit: usize,
}

impl Head {
    fn new(limit: usize) -> Self {
        Self { bytes: BytesMut::with_capacity(2048), searched: 0, limit }
    }

    fn progress(&mut self) -> Progress {
        // Empty lines before a request are allowed, and must not pass for the end of its headers.
        self.bytes.advance(self.bytes.iter().take_while(|byte| matches!(byte, b'\r' | b'\n')).count());
        let allowed = self.bytes.get(..self.limit).unwrap_or(&self.bytes);
        let unsearched = allowed.get(self.searched.saturating_sub(2)..).unwrap_or_default();
        // What cannot be HTTP, such as a TLS greeting, goes to the parser for its 400 at once.
        let is_not_http = allowed.first().is_some_and(|byte| !byte.is_ascii_graphic());
        if allowed.ends_with(b"\r\n\r\n") || has_empty_line(unsearched) || is_not_http {
            return Progress::Complete;
        }
        self.searched = allowed.len();
        if allowed.len() == self.limit { Progress::TooLarge } else { Progress::Partial }
    }
}

fn has_empty_line(bytes: &[u8]) -> bool {
    memchr::memchr_iter(b'\n', bytes).any(|at| matches!(bytes.get(at + 1..), Some([b'\n', ..] | [b'\r', b'\n', ..])))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn feed(request: &[u8], step: usize, limit: usize) -> Progress {
        let mut head = Head::new(limit);
        let mut outcomes = request.chunks(step).map(|chunk| {
            head.bytes.extend_from_slice(chunk);
            head.progress()
        });
        outcomes.find(|outcome| *outcome != Progress::Partial).unwrap_or(Progress::Partial)
    }

    #[test]
    fn the_limit_counts_the_head_alone_however_it_arrives() {
        let head = b"POST / HTTP/1.1\r\nHost: a\r\n\r\n";
        let request = [b"\r\n\r\n", &head[..], b"a body\r\n\r\n"].concat();
        for step in 1..=request.len() {
            assert_eq!(feed(&request, step, head.len()), Progress::Complete, "step {step}");
            assert_eq!(feed(&request, step, head.len() - 1), Progress::TooLarge, "step {step}");
            assert_eq!(feed(b"\r\n\r\nGET / HTTP/1.1\r\n", step, 99), Progress::Partial, "step {step}");
            assert_eq!(feed(b"GET / HTTP/1.1\nHost: a\n\n", step, 99), Progress::Complete, "step {step}");
        }
    }
}
