//! The streams of one HTTP/2 connection.

mod exchange;

use std::{pin::pin, sync::Arc, time::Duration};

use bytes::Bytes;
use h2::server::Connection;
use pingora::{
    protocols::{Stream, http::v2::server::default_h2_options},
    server::ShutdownWatch,
};
use tokio::{
    task::JoinSet,
    time::{Instant, sleep_until, timeout},
};

pub(super) use self::exchange::Exchange;
use super::{
    Line, Peer, Rules, Session, Site,
    head_fault::HeadFault,
    linger::{self, LINGER},
    session::Transport,
};

const MAX_STREAMS: u32 = 128;
/// A stream that the client has reset no longer counts for HTTP/2, though its work may still be running.
const MAX_RUNNING: usize = 4 * MAX_STREAMS as usize;
const MAX_MALFORMED: u32 = 32;
/// How long a client that was told to go away may take to do so.
const DRAIN_GRACE: Duration = Duration::from_secs(2);
/// With more than this sent, the kernel may still hold some of it for a slow client.
const MUCH_SENT: usize = 128 * 1024;

pub(super) async fn serve(
    mut stream: Stream,
    peer: Peer,
    site: Arc<impl Site>,
    rules: &Rules,
    draining: ShutdownWatch,
) {
    let mut options = default_h2_options();
    options
        .max_header_list_size(u32::try_from(rules.header_bytes).unwrap_or(u32::MAX))
        .max_concurrent_streams(MAX_STREAMS)
        // The protocol's 64 KiB would hold an upload to 64 KiB per round trip.
        .initial_window_size(512 * 1024)
        .initial_connection_window_size(2 * 1024 * 1024);
    let Ok(Ok(connection)) = timeout(rules.header_timeout, options.handshake(&mut stream)).await else { return };
    let bytes_sent = serve_streams(connection, peer, site, rules, draining.clone()).await;
    // A client acknowledges what it reads, and on a closed socket that would reset the rest of its download.
    linger::close(&mut stream, if bytes_sent > MUCH_SENT { rules.body_timeout } else { LINGER }).await;
}

/// Returns how many bytes of bodies it has sent.
async fn serve_streams(
    mut connection: Connection<&mut Stream, Bytes>,
    peer: Peer,
    site: Arc<impl Site>,
    rules: &Rules,
    mut draining: ShutdownWatch,
) -> usize {
    let mut running = JoinSet::new();
    let (mut last_ended, mut idle_until) = (Instant::now(), Instant::now() + rules.header_timeout);
    let (mut is_draining, mut malformed, mut bytes_sent) = (false, 0, 0);
    let mut drain_began = pin!(async move { drop(draining.wait_for(|draining| *draining).await) });
    let mut alarm = pin!(sleep_until(idle_until));
    while malformed < MAX_MALFORMED && running.len() < MAX_RUNNING {
        if running.is_empty() && alarm.deadline() != idle_until {
            alarm.as_mut().reset(idle_until);
        }
        tokio::select! {
            biased;
            Some(ended) = running.join_next() => {
                bytes_sent += ended.ok().flatten().unwrap_or(0);
                last_ended = Instant::now();
                idle_until = last_ended + if is_draining { DRAIN_GRACE } else { rules.keepalive };
            }
            () = &mut drain_began, if !is_draining => {
                is_draining = true;
                idle_until = Instant::now() + DRAIN_GRACE;
                connection.graceful_shutdown();
            }
            accepted = connection.accept() => {
                let Some(Ok((request, responder))) = accepted else { break };
                let mut exchange = Exchange::new(request, responder, rules.body_timeout);
                if exchange.is_sound() {
                    // Each wrapper would hold room for a copy of this large future, and spawning would move them all.
                    let answering = Box::pin(answer(exchange, site.clone(), rules.body_timeout));
                    running.spawn(Line::run(peer.clone(), answering));
                    continue;
                }
                malformed += 1;
                let (head, body) = HeadFault::Malformed.answer(rules).into_parts();
                running.spawn(async move {
                    exchange.write_head(head, false).await.ok()?;
                    exchange.write_body(&body, true).await.ok().map(|()| exchange.bytes_sent)
                });
            }
            () = &mut alarm, if running.is_empty() => {
                // A stream whose handler has ended stays open until `h2` has sent what it holds.
                if !connection.has_streams() || last_ended.elapsed() > rules.body_timeout {
                    break;
                }
                idle_until = Instant::now() + DRAIN_GRACE;
            }
        }
    }
    bytes_sent
}

async fn answer(exchange: Exchange, site: Arc<impl Site>, patience: Duration) -> usize {
    let mut session = Session::new(Transport::Http2(exchange), patience);
    site.serve(&mut session).await;
    let is_answered = session.is_answered();
    let Transport::Http2(exchange) = &mut session.transport else { return 0 };
    if is_answered {
        exchange.discard_body().await
    } else {
        exchange.reset()
    }
    exchange.bytes_sent
}
