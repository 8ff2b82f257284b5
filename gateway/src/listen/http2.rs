//! The streams of one HTTP/2 connection.

use std::{sync::Arc, time::Duration};

use pingora::{
    protocols::{
        Digest, Stream,
        http::{
            ServerSession,
            v2::server::{H2Accept, HttpSession, default_h2_options, handshake},
        },
    },
    server::ShutdownWatch,
};
use tokio::{
    task::JoinSet,
    time::{Instant, sleep_until, timeout},
};

use super::{
    Site, Unread,
    connection::{Line, Peer, Rules},
};

const MAX_STREAMS: u32 = 128;
/// A stream that the client has reset no longer counts for HTTP/2, though its work may still be running.
const MAX_RUNNING: usize = 4 * MAX_STREAMS as usize;
const MAX_MALFORMED: u32 = 32;
/// How long a client that was told to go away may take to do so.
const DRAIN_GRACE: Duration = Duration::from_secs(2);

pub(super) async fn serve(stream: Stream, peer: Peer, site: Arc<impl Site>, rules: &Rules, draining: ShutdownWatch) {
    let digest = Arc::new(Digest { socket_digest: stream.get_socket_digest(), ..Digest::default() });
    let mut options = default_h2_options();
    options
        .max_header_list_size(u32::try_from(rules.header_bytes).unwrap_or(u32::MAX))
        .max_concurrent_streams(MAX_STREAMS)
        // The protocol's 64 KiB would hold an upload to 64 KiB per round trip.
        .initial_window_size(512 * 1024)
        .initial_connection_window_size(2 * 1024 * 1024);
    let Ok(Ok(mut connection)) = timeout(rules.header_timeout, handshake(stream, Some(options))).await else { return };

    let mut running = JoinSet::new();
    let mut idle_until = Instant::now() + rules.header_timeout;
    let mut signal = draining.clone();
    let mut is_draining = false;
    let mut malformed = 0;
    while malformed < MAX_MALFORMED && running.len() < MAX_RUNNING {
        tokio::select! {
            biased;
            Some(_) = running.join_next() => {
                idle_until = Instant::now() + if is_draining { DRAIN_GRACE } else { rules.keepalive };
            }
            () = async { drop(signal.wait_for(|draining| *draining).await) }, if !is_draining => {
                is_draining = true;
                idle_until = Instant::now() + DRAIN_GRACE;
                connection.graceful_shutdown();
            }
            accepted = HttpSession::from_h2_conn(&mut connection, digest.clone()) => match accepted {
                Ok(Some(H2Accept::Session(session))) => {
                    let (site, draining) = (site.clone(), draining.clone());
                    running.spawn(Line::run(peer.clone(), async move {
                        site.serve(Unread::Http2(Box::new(ServerSession::new_http2(session))), &draining).await;
                    }));
                }
                Ok(Some(H2Accept::Rejected)) => malformed += 1,
                Ok(None) | Err(_) => return,
            },
            () = sleep_until(idle_until), if running.is_empty() => return,
        }
    }
}
