//! The requests of one HTTP/1 connection, answered in order.

mod exchange;
mod head;
mod target;

use std::{pin::pin, sync::Arc, time::Duration};

use bytes::BytesMut;
use http::Version;
use pingora::server::ShutdownWatch;
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    time::{Instant, sleep, timeout},
};

pub(super) use self::exchange::Exchange;
use self::{
    exchange::Afterwards,
    head::{Head, Progress},
};
use super::{
    Link, Rules, Session, Site,
    head_fault::HeadFault,
    linger::{self, LINGER},
    session::Transport,
};

/// How long an idle connection outlives the start of draining. A request that is already on its way
/// arrives within it, and is answered with `Connection: close`.
const DRAIN_GRACE: Duration = Duration::from_secs(1);

pub(super) async fn serve(mut link: Link, site: Arc<impl Site>, rules: &Rules, draining: ShutdownWatch) {
    let mut signal = draining.clone();
    let mut drain_began = pin!(async move {
        let _ = signal.wait_for(|draining| *draining).await;
    });
    let mut is_draining = false;
    let mut deadline = pin!(sleep(rules.header_timeout));
    // The first request's time runs from the accept, a later one's from its first byte.
    let mut is_timed = true;
    let mut head = Head::new(rules.header_bytes, None);
    loop {
        match head.progress() {
            Progress::TooLarge => {
                Box::pin(refuse(link.clone(), HeadFault::TooLarge, rules)).await;
                return Box::pin(linger::close(&mut link, LINGER)).await;
            }
            Progress::Complete => {
                let early = match answer(&link, head.bytes, &*site, rules, &draining).await {
                    Afterwards::Reuse(early) => early,
                    Afterwards::Close => return Box::pin(linger::close(&mut link, LINGER)).await,
                    Afterwards::Reset => return link.reset(),
                };
                (head, is_timed) = (Head::new(rules.header_bytes, early), false);
                deadline.as_mut().reset(Instant::now() + if is_draining { DRAIN_GRACE } else { rules.keepalive });
                continue;
            }
            Progress::Partial if is_timed || head.bytes.is_empty() => {}
            Progress::Partial => {
                is_timed = true;
                deadline.as_mut().reset(Instant::now() + rules.header_timeout);
            }
        }
        tokio::select! {
            biased;
            read = link.read_buf(&mut head.bytes) => if !matches!(read, Ok(1..)) { return },
            () = &mut deadline => return,
            () = &mut drain_began, if !is_draining => {
                is_draining = true;
                if head.bytes.is_empty() {
                    is_timed = false;
                    deadline.as_mut().reset(Instant::now() + DRAIN_GRACE);
                }
            }
        }
    }
}

async fn answer(
    link: &Link,
    received: BytesMut,
    site: &impl Site,
    rules: &Rules,
    draining: &ShutdownWatch,
) -> Afterwards {
    let Some(exchange) = Exchange::parse(link, target::tidy(received), rules.body_timeout).await else {
        Box::pin(refuse(link.clone(), HeadFault::Malformed, rules)).await;
        return Afterwards::Close;
    };
    let mut session = Session::new(Transport::Http1(exchange), rules.body_timeout);
    if *draining.borrow() {
        session.close_afterwards();
    }
    site.serve(&mut session).await;
    match (session.is_answered(), session.transport) {
        (true, Transport::Http1(exchange)) => exchange.finish().await,
        (false, Transport::Http1(exchange)) if exchange.head().version == Version::HTTP_10 => Afterwards::Reset,
        _ => Afterwards::Close,
    }
}

/// Written by hand, since there is no parsed request to answer through.
async fn refuse(mut link: Link, fault: HeadFault, rules: &Rules) {
    let (head, body) = fault.answer(rules).into_parts();
    let mut answer = format!("HTTP/1.1 {}\r\nconnection: close\r\n", head.status).into_bytes();
    for (name, value) in &head.headers {
        answer.extend([name.as_ref(), &b": "[..], value.as_bytes(), b"\r\n"].concat());
    }
    answer.extend([&b"\r\n"[..], &body].concat());
    let _ = timeout(LINGER, link.write_all(&answer)).await;
}
