//! One proxy thread's idle connections to the services. Firms never share one, even to the same server.

use std::{
    io,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use foldhash::HashMap;
use futures_util::FutureExt;
use pingora::{Error, ErrorType, OrErr, connectors::TransportConnector};
use tokio::{io::AsyncReadExt, net::TcpStream, task::unconstrained, time::timeout};

use super::Target;
use crate::{config::UpstreamConfig, listen::Link};

const SWEEP_EVERY: Duration = Duration::from_millis(500);

pub(crate) struct Connections {
    connector: Arc<TransportConnector>,
    idle: Mutex<Idle>,
    most: usize,
}

#[derive(Default)]
struct Idle {
    /// The latest last.
    by_firm: HashMap<i64, Vec<Kept>>,
    count: usize,
}

struct Kept {
    target: Arc<Target>,
    stream: Link,
    /// Counted by the sweeps, which spares each request a look at the clock.
    idle_for: Duration,
}

impl Connections {
    /// Its sweeps run on the current runtime.
    pub(super) fn start(connector: Arc<TransportConnector>, config: &UpstreamConfig) -> Arc<Self> {
        let connections = Arc::new(Self { connector, idle: Mutex::default(), most: config.idle_connections.get() });
        let (weak, idle_timeout) = (Arc::downgrade(&connections), config.idle_seconds.get());
        tokio::spawn(async move {
            while weak.upgrade().map(|connections| connections.sweep(idle_timeout)).is_some() {
                tokio::time::sleep(SWEEP_EVERY).await;
            }
        });
        connections
    }

    pub async fn open(&self, target: &Target, patience: Duration) -> pingora::Result<Link> {
        if target.has_tls() {
            return self.connector.new_stream(&target.peer(patience)).await.map(Link::new);
        }
        let connected = timeout(patience, TcpStream::connect(target.address)).await;
        let socket = connected.or_err(ErrorType::ConnectTimedout, "connecting")?.map_err(connect_error)?;
        socket.set_nodelay(true).map_err(connect_error)?;
        Ok(Link::new(socket))
    }

    pub fn take(&self, firm: i64, target: &Arc<Target>) -> Option<Link> {
        let Idle { by_firm, count } = &mut *self.idle();
        let kept = by_firm.get_mut(&firm)?;
        loop {
            let index = kept.iter().rposition(|kept| Arc::ptr_eq(&kept.target, target) || kept.target == *target)?;
            let mut stream = kept.remove(index).stream;
            *count -= 1;
            // The service has closed it, or has sent something that would pass for the next request's answer.
            if unconstrained(stream.read(&mut [0])).now_or_never().is_none() {
                return Some(stream);
            }
        }
    }

    pub fn keep(&self, firm: i64, target: Arc<Target>, stream: Link) {
        let mut idle = self.idle();
        if idle.count < self.most {
            idle.count += 1;
            idle.by_firm.entry(firm).or_default().push(Kept { target, stream, idle_for: Duration::ZERO });
        }
    }

    fn sweep(&self, idle_timeout: Duration) {
        let mut idle = self.idle();
        let mut closing = Vec::new();
        for kept in idle.by_firm.values_mut() {
            kept.iter_mut().for_each(|kept| kept.idle_for += SWEEP_EVERY);
            closing.extend(kept.extract_if(.., |kept| kept.idle_for >= idle_timeout));
        }
        idle.count -= closing.len();
        // The proxy thread is not to wait while they close.
        drop(idle);
    }

    fn idle(&self) -> MutexGuard<'_, Idle> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn connect_error(cause: io::Error) -> Box<Error> {
    let kind = match cause.kind() {
        io::ErrorKind::TimedOut => ErrorType::ConnectTimedout,
        io::ErrorKind::ConnectionRefused => ErrorType::ConnectRefused,
        _ => ErrorType::ConnectError,
    };
    Error::because(kind, "connecting", cause)
}
