//! A connection that a pingora session and the gateway can both hold.
//!
//! A session owns its stream and does one thing at a time. With a second handle, a request's body can go out while its
//! answer is being read, what is buffered can be flushed, and a connection can be closed gently.

use std::{
    fmt::Debug,
    io::{self, IoSlice},
    os::fd::{AsRawFd, BorrowedFd},
    pin::Pin,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    task::{Context, Poll},
};

use async_trait::async_trait;
use nix::{
    libc::linger,
    sys::socket::{setsockopt, sockopt},
};
use pingora::protocols::{
    GetProxyDigest, GetSocketDigest, GetTimingDigest, Peek, Shutdown, SocketDigest, Ssl, Stream, TimingDigest,
    UniqueID, UniqueIDType, raw_connect::ProxyDigest,
};
use tokio::{
    io::{AsyncRead, AsyncWrite, ReadBuf},
    net::TcpStream,
};

use super::gathering::Gathering;

pub(crate) trait Io: AsyncRead + AsyncWrite + Debug + Send + Unpin {}
impl<T: AsyncRead + AsyncWrite + Debug + Send + Unpin> Io for T {}

/// Plain TCP goes without pingora's stream, which reads the clock around every wait.
pub(crate) trait Socket: Io + 'static {
    fn descriptor(&self) -> UniqueIDType;
}

impl Socket for TcpStream {
    fn descriptor(&self) -> UniqueIDType {
        self.as_raw_fd()
    }
}

impl Socket for Stream {
    fn descriptor(&self) -> UniqueIDType {
        self.id()
    }
}

/// All its handles belong to one task, so nobody ever waits for the lock.
#[derive(Clone, Debug)]
pub(crate) struct Link {
    io: Arc<Mutex<dyn Io>>,
    id: UniqueIDType,
    discards_writes: bool,
}

impl Link {
    pub fn new(socket: impl Socket) -> Self {
        Self { id: socket.descriptor(), io: Arc::new(Mutex::new(socket)), discards_writes: false }
    }

    /// Small writes wait for a flush.
    pub fn buffered(socket: impl Socket) -> Self {
        Self { id: socket.descriptor(), io: Arc::new(Mutex::new(Gathering::new(socket))), discards_writes: false }
    }

    pub fn for_session(&self) -> Stream {
        Box::new(self.clone())
    }

    /// What the session writes goes nowhere.
    pub fn for_reading_session(&self) -> Stream {
        Box::new(Self { discards_writes: true, ..self.clone() })
    }

    /// Ends the connection so that the other side sees an error, not the end of the data.
    pub fn reset(self) {
        #[expect(unsafe_code, reason = "pingora gives out only the number of its socket")]
        // SAFETY: the id is the descriptor of the stream, which `self` keeps open.
        let socket = unsafe { BorrowedFd::borrow_raw(self.id) };
        let _ = setsockopt(&socket, sockopt::Linger, &linger { l_onoff: 1, l_linger: 0 });
    }

    fn io(&self) -> MutexGuard<'_, dyn Io + 'static> {
        self.io.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl AsyncRead for Link {
    fn poll_read(self: Pin<&mut Self>, context: &mut Context<'_>, into: &mut ReadBuf<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut *self.io()).poll_read(context, into)
    }
}

impl AsyncWrite for Link {
    fn poll_write(self: Pin<&mut Self>, context: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        if self.discards_writes {
            Poll::Ready(Ok(bytes.len()))
        } else {
            Pin::new(&mut *self.io()).poll_write(context, bytes)
        }
    }

    fn poll_write_vectored(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
        pieces: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        if self.discards_writes {
            Poll::Ready(Ok(pieces.iter().map(|piece| piece.len()).sum()))
        } else {
            Pin::new(&mut *self.io()).poll_write_vectored(context, pieces)
        }
    }

    fn poll_flush(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        if self.discards_writes { Poll::Ready(Ok(())) } else { Pin::new(&mut *self.io()).poll_flush(context) }
    }

    fn poll_shutdown(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        if self.discards_writes { Poll::Ready(Ok(())) } else { Pin::new(&mut *self.io()).poll_shutdown(context) }
    }
}

#[async_trait]
impl Shutdown for Link {
    async fn shutdown(&mut self) {
        let _ = tokio::io::AsyncWriteExt::shutdown(self).await;
    }
}

impl UniqueID for Link {
    fn id(&self) -> UniqueIDType {
        self.id
    }
}

// pingora would copy these for each request. The gateway reads none of them: it has the connection's `Peer`.
impl Ssl for Link {}
impl Peek for Link {}

impl GetTimingDigest for Link {
    fn get_timing_digest(&self) -> Vec<Option<TimingDigest>> {
        Vec::new()
    }
}

impl GetProxyDigest for Link {
    fn get_proxy_digest(&self) -> Option<Arc<ProxyDigest>> {
        None
    }
}

impl GetSocketDigest for Link {
    fn get_socket_digest(&self) -> Option<Arc<SocketDigest>> {
        None
    }
}
