//! The public listener. [`exchange`] takes a request through these steps:
//!
//! 1. [`admission`]: the canonical path, the token, the origin check, and the gate's permit; or else a [`refusal`].
//! 2. [`forwarding`]: the address and the headers that the firm's service gets, and those that come back.
//! 3. [`relay`]: the bytes, both ways.
//! 4. [`streams`]: a WebSocket or an event stream is decided again for as long as it is open.

mod admission;
mod exchange;
mod forwarding;
mod origins;
mod refusal;
mod relay;
mod streams;

use std::sync::Arc;

use cba_web::App;
use pingora::{
    apps::HttpServerApp,
    protocols::Stream,
    proxy::{HttpProxy, http_proxy},
    server::{ShutdownWatch, configuration::ServerConf},
};

pub(crate) use self::{admission::own_routes::OwnRoutes, refusal::headers_too_large};
use self::{exchange::Exchange, origins::Origins, relay::small};
use crate::{
    config::Config,
    listen::{Site, Unread},
    metrics::{Metrics, Recorder},
    upstreams::{Connections, Upstreams},
};

/// What all threads share.
pub(crate) struct Core {
    pub config: Config,
    pub app: App,
    pub upstreams: Arc<Upstreams>,
    pub metrics: Metrics,
}

const MAX_ATTEMPTS: usize = 8;

#[derive(Clone)]
struct Proxy {
    core: Arc<Core>,
    own: OwnRoutes,
    origins: Origins,
    recorder: Arc<Recorder>,
}

/// One proxy thread's.
pub(crate) struct PublicSite {
    proxy: Proxy,
    connections_for_small: Arc<Connections>,
    pingora: Arc<HttpProxy<Proxy>>,
}

impl PublicSite {
    pub fn for_thread(core: Arc<Core>, own: OwnRoutes) -> Arc<Self> {
        let conf = ServerConf {
            max_retries: MAX_ATTEMPTS,
            upstream_keepalive_pool_size: core.config.upstream.idle_connections.get(),
            ca_file: core.config.upstream.ca_file_name(),
            ..ServerConf::default()
        };
        let connections_for_small = core.upstreams.connections();
        let origins = Origins::new(core.config.cors.origins.clone(), core.app.directory.clone());
        let recorder = Arc::new(core.metrics.recorder());
        let proxy = Proxy { core, own, origins, recorder };
        Arc::new(Self { pingora: Arc::new(http_proxy(&Arc::new(conf), proxy.clone())), proxy, connections_for_small })
    }
}

impl Site for PublicSite {
    async fn serve(&self, request: Unread, draining: &ShutdownWatch) -> Option<Stream> {
        let mut session = match request.read_if(small::is_small).await {
            Ok(session) => session,
            Err(other) => {
                return Some(self.pingora.process_new_http(other.into_session(), draining).await?.consume().0);
            }
        };
        if *draining.borrow() {
            session.set_keepalive(None);
        }
        self.proxy.serve_small(&mut session, &self.connections_for_small).await?;
        Some(session.finish().await.ok()??.into_parts().0)
    }
}
