//! Joins an answer's head and its first bytes into one send, which costs more than all of a request's checks.

use std::{
    io::{self, IoSlice},
    pin::Pin,
    task::{Context, Poll, ready},
};

use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};

/// Room for a head, and for the 4 KiB that pingora reads together with one.
const MAX_HELD_BYTES: usize = 8 * 1024;

/// Holds small writes until a flush. Unlike tokio's `BufWriter`, it sends them together with a large one.
#[derive(Debug)]
pub(super) struct Gathering<T> {
    io: T,
    held: Vec<u8>,
}

impl<T: AsyncWrite + Unpin> Gathering<T> {
    pub fn new(io: T) -> Self {
        Self { io, held: Vec::new() }
    }

    /// Sends all that is held, and says how much of `more` went with it.
    fn poll_send_held(&mut self, context: &mut Context<'_>, more: &[u8]) -> Poll<io::Result<usize>> {
        while !self.held.is_empty() {
            let io = Pin::new(&mut self.io);
            let sent = ready!(if more.is_empty() {
                io.poll_write(context, &self.held)
            } else {
                io.poll_write_vectored(context, &[IoSlice::new(&self.held), IoSlice::new(more)])
            })?;
            if sent == 0 {
                return Poll::Ready(Err(io::ErrorKind::WriteZero.into()));
            }
            let of_held = self.held.drain(..sent.min(self.held.len())).len();
            if sent > of_held {
                return Poll::Ready(Ok(sent - of_held));
            }
        }
        Poll::Ready(Ok(0))
    }
}

impl<T: AsyncRead + Unpin> AsyncRead for Gathering<T> {
    fn poll_read(mut self: Pin<&mut Self>, context: &mut Context<'_>, into: &mut ReadBuf<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.io).poll_read(context, into)
    }
}

impl<T: AsyncWrite + Unpin> AsyncWrite for Gathering<T> {
    fn poll_write(mut self: Pin<&mut Self>, context: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        if self.held.len() + bytes.len() <= MAX_HELD_BYTES {
            self.held.extend_from_slice(bytes);
            return Poll::Ready(Ok(bytes.len()));
        }
        match ready!(self.poll_send_held(context, bytes))? {
            0 => Pin::new(&mut self.io).poll_write(context, bytes),
            sent => Poll::Ready(Ok(sent)),
        }
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        ready!(self.poll_send_held(context, &[]))?;
        Pin::new(&mut self.io).poll_flush(context)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        ready!(self.poll_send_held(context, &[]))?;
        Pin::new(&mut self.io).poll_shutdown(context)
    }
}

#[cfg(test)]
mod tests {
    use tokio::io::{AsyncReadExt, AsyncWriteExt, duplex};

    use super::*;

    #[tokio::test]
    async fn every_byte_arrives_once_and_in_order_however_little_the_socket_takes() {
        let sizes = [300, 4000, 60_000, 1, MAX_HELD_BYTES, MAX_HELD_BYTES + 1, 0, 5000, 5000, 7];
        let mut random = fastrand::Rng::with_seed(1);
        let pieces = sizes.map(|size| std::iter::repeat_with(|| random.u8(..)).take(size).collect::<Vec<_>>());
        for room in [1, 299, 300, 4300, 4301, 100_000] {
            let (near, mut far) = duplex(room);
            let (mut writer, mut received) = (Gathering::new(near), Vec::new());
            let write = async {
                for piece in &pieces {
                    writer.write_all(piece).await.unwrap();
                }
                writer.shutdown().await.unwrap();
            };
            tokio::join!(write, far.read_to_end(&mut received)).1.unwrap();
            assert!(received == pieces.concat(), "with room for {room} bytes");
        }
    }
}
