//! What the gateway is measured against, built with its profile and its allocator.
//!
//! - `cba-baselines proxy LISTEN UPSTREAM` forwards everything, and checks nothing.
//! - `cba-baselines argon2 SECONDS` prints how many hashes a second one thread makes at the default cost.

use std::{net::SocketAddr, time::Instant};

use anyhow::{anyhow, bail};
use argon2::{Argon2, PasswordHasher};
use async_trait::async_trait;
use pingora::{
    proxy::{ProxyHttp, Session, http_proxy_service},
    server::Server,
    upstreams::peer::HttpPeer,
};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

struct Bare(SocketAddr);

#[async_trait]
impl ProxyHttp for Bare {
    type CTX = ();

    fn new_ctx(&self) {}

    async fn upstream_peer(&self, _: &mut Session, (): &mut ()) -> pingora::Result<Box<HttpPeer>> {
        Ok(Box::new(HttpPeer::new(self.0, false, String::new())))
    }
}

fn main() -> anyhow::Result<()> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>().as_slice() {
        ["proxy", listen, upstream] => {
            let mut server = Server::new(None)?;
            server.bootstrap();
            let mut service = http_proxy_service(&server.configuration, Bare(upstream.parse()?));
            service.add_tcp(listen);
            server.add_service(service);
            server.run_forever()
        }
        ["argon2", seconds] => {
            let (seconds, started, mut hashes) = (seconds.parse::<f64>()?, Instant::now(), 0.0);
            while started.elapsed().as_secs_f64() < seconds {
                std::hint::black_box(
                    Argon2::default().hash_password(b"Lozinka123").map_err(|cause| anyhow!("{cause}"))?,
                );
                hashes += 1.0;
            }
            println!("{}", hashes / started.elapsed().as_secs_f64());
            Ok(())
        }
        _ => bail!("usage: cba-baselines proxy LISTEN UPSTREAM | argon2 SECONDS"),
    }
}
