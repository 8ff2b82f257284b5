//! The public listener. A request is admitted, forwarded, and its answer made fit for the browser.
//!
//! [`exchange`] has those steps. pingora's proxy drives them through [`hooks`], except for a small request, which
//! [`small`] relays for less.

mod admission;
mod arrival;
mod client;
mod credentials;
mod entity_tags;
mod exchange;
mod forward;
mod headers;
mod home;
mod hooks;
mod origins;
mod own_routes;
mod refusal;
mod renewal;
mod small;
mod streams;
mod tally;
mod trace;

use std::sync::Arc;

use pingora::{
    apps::HttpServerApp,
    protocols::Stream,
    proxy::{HttpProxy, http_proxy},
    server::{ShutdownWatch, configuration::ServerConf},
};

pub use self::client::Client;
pub(crate) use self::{
    arrival::Arrival,
    refusal::headers_too_large,
    renewal::{Renewal, token_cookies},
    tally::{ACCESS_LOG, Tally},
};
use self::{exchange::Exchange, origins::Origins};
use crate::{
    local::OwnRoutes,
    metrics::Recorder,
    server::{Core, Site, Unread},
    upstreams::Connections,
};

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
