//! The three listening sockets.

use std::{
    io,
    net::{SocketAddr, TcpListener},
    time::Duration,
};

use anyhow::{Context, Result};
use nix::sys::{
    resource::{Resource, getrlimit, setrlimit},
    socket::{Backlog, listen},
};
use pingora::server::ShutdownWatch;

use crate::config::Config;

/// One value for each listener.
#[derive(Clone, Copy, Debug)]
pub struct Listeners<T> {
    pub public: T,
    pub admin: T,
    pub ops: T,
}

impl Listeners<TcpListener> {
    /// Binds the configured addresses, except those that one of `inherited` already listens on.
    pub fn bind(config: &Config, mut inherited: Vec<TcpListener>) -> Result<Self> {
        let mut bind = |address: SocketAddr, flag: &str| {
            let held = inherited.iter().position(|socket| socket.local_addr().is_ok_and(|local| local == address));
            held.map_or_else(|| bind_new(address), |at| Ok(inherited.swap_remove(at)))
                .with_context(|| format!("cannot listen on {address} ({flag})"))
        };
        Ok(Self {
            public: bind(config.listen, "--listen")?,
            admin: bind(config.admin_listen, "--admin-listen")?,
            ops: bind(config.ops_listen, "--ops-listen")?,
        })
    }

    pub fn addresses(&self) -> io::Result<Listeners<SocketAddr>> {
        Ok(Listeners {
            public: self.public.local_addr()?,
            admin: self.admin.local_addr()?,
            ops: self.ops.local_addr()?,
        })
    }

    pub fn try_clone(&self) -> io::Result<Self> {
        Ok(Self { public: self.public.try_clone()?, admin: self.admin.try_clone()?, ops: self.ops.try_clone()? })
    }
}

fn bind_new(address: SocketAddr) -> io::Result<TcpListener> {
    let socket = TcpListener::bind(address)?;
    listen(&socket, Backlog::MAXCONN)?;
    socket.set_nonblocking(true)?;
    Ok(socket)
}

/// The usual soft limit of 1,024 descriptors would not even cover one firm's requests in flight.
pub(crate) fn raise_descriptor_limit() {
    if let Ok((_, most)) = getrlimit(Resource::RLIMIT_NOFILE) {
        let _ = setrlimit(Resource::RLIMIT_NOFILE, most, most);
    }
}

/// Hands each new connection to `serve`, until draining begins.
pub(crate) async fn accept(
    socket: tokio::net::TcpListener,
    mut draining: ShutdownWatch,
    mut serve: impl FnMut(std::net::TcpStream, SocketAddr),
) {
    loop {
        let accepted = tokio::select! {
            biased;
            _ = draining.wait_for(|draining| *draining) => return,
            accepted = socket.accept() => accepted,
        };
        match accepted.and_then(|(stream, from)| Ok((stream.into_std()?, from))) {
            Ok((stream, from)) => serve(stream, from),
            Err(error) if error.kind() == io::ErrorKind::ConnectionAborted => {}
            Err(error) => {
                // Most likely the process is out of descriptors, which trying at once would not cure.
                tracing::error!(%error, "cannot accept a connection");
                tokio::time::sleep(Duration::from_millis(250)).await;
            }
        }
    }
}
