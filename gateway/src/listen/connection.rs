//! One accepted socket, from the TLS handshake to the choice of HTTP version.

use std::{
    net::{IpAddr, SocketAddr},
    os::fd::AsRawFd,
    sync::Arc,
    time::Duration,
};

use cba_directory::Language;
use futures_util::future::{AbortHandle, Abortable};
use http::HeaderValue;
use nix::sys::socket::{setsockopt, sockopt};
use pingora::{
    listeners::tls::Acceptor,
    protocols::{ALPN, GetSocketDigest, SocketDigest, Stream, l4},
    server::ShutdownWatch,
};
use tokio::{net::TcpStream, time::timeout};

use super::{Link, Site, http1, http2};

/// The other end of a connection.
#[derive(Clone)]
pub(crate) struct Peer {
    pub address: IpAddr,
    /// `address`, ready for `X-Forwarded-For`.
    pub address_header: HeaderValue,
    pub tls: bool,
}

/// What a request can know and do about its HTTP/1 connection or HTTP/2 stream.
pub(crate) struct Line {
    pub peer: Peer,
    hang_up: AbortHandle,
}

tokio::task_local! {
    // Only the connection's task can hand out the means to end it, so that travels beside the request.
    static LINE: Arc<Line>;
}

impl Line {
    pub fn current() -> Option<Arc<Self>> {
        LINE.try_with(Arc::clone).ok()
    }

    /// Drops the request wherever it is, which closes both of its sides.
    pub fn hang_up(&self) {
        self.hang_up.abort();
    }

    pub(crate) async fn run<T>(peer: Peer, work: impl Future<Output = T>) -> Option<T> {
        let (hang_up, registration) = AbortHandle::new_pair();
        LINE.scope(Arc::new(Self { peer, hang_up }), Abortable::new(work, registration)).await.ok()
    }
}

/// How a listener treats its connections.
pub(crate) struct Rules {
    pub tls: Option<Arc<Acceptor>>,
    pub header_bytes: usize,
    pub header_timeout: Duration,
    pub body_timeout: Duration,
    pub keepalive: Duration,
    /// For refusing a request whose own wish cannot be read.
    pub language: Language,
}

pub(crate) async fn serve(
    socket: std::net::TcpStream,
    from: SocketAddr,
    site: Arc<impl Site>,
    rules: Arc<Rules>,
    draining: ShutdownWatch,
) {
    let Some(socket) = prepare(socket, &rules) else { return };
    let address = from.ip().to_canonical();
    let Ok(address_header) = HeaderValue::try_from(address.to_string()) else { return };
    let peer = Peer { address, address_header, tls: rules.tls.is_some() };
    let link = match &rules.tls {
        None => Link::buffered(socket),
        Some(tls) => {
            let Some(stream) = Box::pin(shake_hands(socket, tls, rules.header_timeout)).await else { return };
            if matches!(stream.selected_alpn_proto(), Some(ALPN::H2)) {
                return Box::pin(http2::serve(stream, peer, site, &rules, draining)).await;
            }
            Link::buffered(stream)
        }
    };
    // Boxed once, or each wrapper would hold room for a copy of this large future.
    Line::run(peer, Box::pin(http1::serve(link, site, &rules, draining))).await;
}

fn prepare(socket: std::net::TcpStream, rules: &Rules) -> Option<TcpStream> {
    socket.set_nodelay(true).ok()?;
    // A silent WebSocket has no timeout, so only the kernel can notice that its client has vanished.
    setsockopt(&socket, sockopt::KeepAlive, &true).ok()?;
    #[cfg(target_os = "linux")]
    setsockopt(&socket, sockopt::TcpKeepIdle, &60).ok()?;
    // pingora does not time the sending of a head, which blocks once a client has stopped reading.
    #[cfg(target_os = "linux")]
    setsockopt(
        &socket,
        sockopt::TcpUserTimeout,
        &rules.body_timeout.as_millis().min(i32::MAX as u128).try_into().ok()?,
    )
    .ok()?;
    TcpStream::from_std(socket).ok()
}

async fn shake_hands(socket: TcpStream, tls: &Acceptor, patience: Duration) -> Option<Stream> {
    let mut stream = l4::stream::Stream::from(socket);
    stream.set_socket_digest(SocketDigest::from_raw_fd(stream.as_raw_fd()));
    Some(Box::new(timeout(patience, tls.tls_handshake(stream)).await.ok()?.ok()?))
}
