//! The pieces of a request that wait for its service. They go out together, and are not copied.

use std::{
    collections::VecDeque,
    io::{self, IoSlice},
};

use bytes::{Buf, Bytes};
use tokio::io::AsyncWriteExt;

use crate::listen::Link;

const MAX_PIECES: usize = 16;
/// With this much waiting, no more is read from the client.
const ENOUGH_BYTES: usize = 128 * 1024;

#[derive(Default)]
pub(super) struct Unsent {
    pieces: VecDeque<Bytes>,
    needs_flush: bool,
}

impl Unsent {
    pub fn is_empty(&self) -> bool {
        self.pieces.is_empty() && !self.needs_flush
    }

    pub fn has_room(&self) -> bool {
        self.pieces.len() < MAX_PIECES && self.pieces.iter().map(Bytes::len).sum::<usize>() < ENOUGH_BYTES
    }

    pub fn push(&mut self, piece: Bytes) {
        self.needs_flush = true;
        if !piece.is_empty() {
            self.pieces.push_back(piece);
        }
    }

    /// One write, or else the flush. It can be cancelled.
    pub async fn send_some(&mut self, link: &mut Link) -> io::Result<()> {
        let sent = match self.pieces.make_contiguous() {
            [] => return link.flush().await.map(|()| self.needs_flush = false),
            [only] => link.write(only).await?,
            several => {
                link.write_vectored(&several.iter().map(|piece| IoSlice::new(piece)).collect::<Vec<_>>()).await?
            }
        };
        self.forget(sent);
        if sent == 0 { Err(io::ErrorKind::WriteZero.into()) } else { Ok(()) }
    }

    fn forget(&mut self, mut sent: usize) {
        while let Some(whole) = self.pieces.pop_front_if(|piece| piece.len() <= sent) {
            sent -= whole.len();
        }
        if let Some(begun) = self.pieces.front_mut() {
            begun.advance(sent);
        }
    }
}
