//! Where connections run.
//!
//! Each proxy thread has a runtime and an upstream pool of its own, so a request never wakes another
//! thread, and the threads share nothing that is written on every request but counters.

use std::{
    io,
    net::{SocketAddr, TcpStream},
    sync::Arc,
    thread::JoinHandle,
};

use tokio::{
    runtime::{Builder, Handle},
    sync::{oneshot, watch},
};

use super::{
    Site,
    connection::{self, Rules},
};

/// A runtime, with the means to drain the connections that were given to it.
#[derive(Clone)]
pub(crate) struct Worker {
    runtime: Handle,
    draining: watch::Sender<bool>,
}

/// Dropping it ends the thread, and every connection on it.
pub(crate) struct ProxyThread(Option<(oneshot::Sender<()>, JoinHandle<()>)>);

impl Drop for ProxyThread {
    fn drop(&mut self) {
        if let Some((alive, thread)) = self.0.take() {
            drop(alive);
            let _ = thread.join();
        }
    }
}

impl Worker {
    pub fn on(runtime: Handle) -> Self {
        Self { runtime, draining: watch::Sender::new(false) }
    }

    pub fn on_new_thread() -> io::Result<(Self, ProxyThread)> {
        let runtime = Builder::new_current_thread().enable_all().build()?;
        let (alive, dropped) = oneshot::channel::<()>();
        let worker = Self::on(runtime.handle().clone());
        let thread = std::thread::Builder::new().name("cba-proxy".into()).spawn(move || {
            let _ = runtime.block_on(dropped);
            runtime.shutdown_background();
        })?;
        Ok((worker, ProxyThread(Some((alive, thread)))))
    }

    pub fn serve(&self, socket: TcpStream, from: SocketAddr, site: &Arc<impl Site>, rules: &Arc<Rules>) {
        self.runtime.spawn(connection::serve(socket, from, site.clone(), rules.clone(), self.watch()));
    }

    /// Whoever holds this is waited for by [`Self::drained`].
    pub fn watch(&self) -> watch::Receiver<bool> {
        self.draining.subscribe()
    }

    pub fn begin_draining(&self) {
        self.draining.send_replace(true);
    }

    pub async fn drained(&self) {
        self.draining.closed().await;
    }
}
