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

pub(crate) use self::admission::own_routes::OwnRoutes;
use self::{exchange::Exchange, origins::Origins};
use crate::{
    config::Config,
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

/// One proxy thread's.
pub(crate) struct Proxy {
    core: Arc<Core>,
    own: OwnRoutes,
    origins: Origins,
    recorder: Arc<Recorder>,
    connections: Arc<Connections>,
}

impl Proxy {
    pub fn for_thread(core: Arc<Core>, own: OwnRoutes) -> Arc<Self> {
        let origins = Origins::new(core.config.cors.origins.clone(), core.app.directory.clone());
        let (recorder, connections) = (Arc::new(core.metrics.recorder()), core.upstreams.connections());
        Arc::new(Self { core, own, origins, recorder, connections })
    }
}
