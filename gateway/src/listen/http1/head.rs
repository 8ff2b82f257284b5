//! Gathers a request's head. pingora would take 1 MiB of headers at any pace, so it gets them whole.

use bytes::{Buf, BytesMut};

#[derive(Debug, PartialEq)]
pub(super) enum Progress {
    Partial,
    Complete,
    TooLarge,
}

/// The bytes of a request so far: its line, its headers, and perhaps the start of its body.
pub(super) struct Head {
    pub bytes: BytesMut,
    searched: usize,
    limit: usize,
}

impl Head {
    /// `early` is what arrived behind the request before.
    pub fn new(limit: usize, early: Option<BytesMut>) -> Self {
        let mut bytes = early.unwrap_or_default();
        if bytes.capacity() < 2048 {
            bytes.reserve(2048);
        }
        Self { bytes, searched: 0, limit }
    }

    pub fn progress(&mut self) -> Progress {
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
        let mut head = Head::new(limit, None);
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
