//! The routes that the gateway answers itself.

mod bridge;

use std::sync::Arc;

use axum::{Extension, Router};
use cba_admin_api::console::SharedHealth;
use cba_directory::Directory;
use pingora::{protocols::Stream, server::ShutdownWatch};

pub(crate) use self::bridge::{Routes, declared_length, read_chunk, respond};
use crate::{
    auth,
    metrics::Recorder,
    pages,
    proxy::{Arrival, Tally},
    server::{Core, Line, Site, Unread},
};

/// The public listener's own routes. Only paths for which [`is_own_path`] holds reach them.
#[derive(Clone)]
pub(crate) struct OwnRoutes {
    pub sign_in_host: Routes,
    pub firm_host: Routes,
}

impl OwnRoutes {
    pub fn new(core: &Core) -> Self {
        let finished = |router| Routes::new(cba_web::api::finish(router, core.app.clone()), &core.config);
        Self {
            sign_in_host: finished(pages::routes().merge(auth::routes())),
            firm_host: finished(pages::firm_host::routes().merge(auth::firm_host_routes())),
        }
    }
}

pub(crate) fn admin_router(core: &Core) -> Router {
    let health: SharedHealth = core.upstreams.clone();
    cba_admin_api::router(core.app.clone(), auth::routes(), pages::account::screens()).layer(Extension(health))
}

/// Whether a canonical path is the gateway's. Case is ignored, so that a mistyped sign-in reaches no service.
pub(crate) fn is_own_path(path: &str, firm_host: Option<i64>, directory: &Directory) -> bool {
    let is_under = |own: &str| {
        path.split_at_checked(own.len())
            .is_some_and(|(start, rest)| start.eq_ignore_ascii_case(own) && (rest.is_empty() || rest.starts_with('/')))
    };
    let are_services = |firm| directory.cluster().firms.get(&firm).is_some_and(|firm| firm.record.forward_auth_paths);
    is_under("/.well-known/jwks.json")
        || (firm_host.is_some() && is_under(pages::firm_host::ROOT))
        || ((is_under("/api/auth") || is_under("/auth")) && !firm_host.is_some_and(are_services))
}

/// A listener that proxies nothing.
pub(crate) struct LocalSite {
    core: Arc<Core>,
    routes: Routes,
    recorder: Arc<Recorder>,
    /// What stands for the rule in metrics and logs. Without it, requests appear in neither.
    label: Option<&'static str>,
}

impl LocalSite {
    pub fn new(core: Arc<Core>, routes: Routes, label: Option<&'static str>) -> Arc<Self> {
        Arc::new(Self { recorder: Arc::new(core.metrics.recorder()), core, routes, label })
    }
}

impl Site for LocalSite {
    async fn serve(&self, request: Unread, draining: &ShutdownWatch) -> Option<Stream> {
        let mut session = request.into_session();
        if !matches!(session.read_request().await, Ok(true)) {
            let _ = session.respond_error(400).await;
            return None;
        }
        if *draining.borrow() {
            session.set_keepalive(None);
        }
        let config = &self.core.config;
        let arrival = Arrival::of(&mut session, &Line::current()?.peer, config);
        let mut tally = self.label.map(|label| Tally::new(self.recorder.clone(), label));
        if let Some(tally) = tally.as_mut().filter(|_| config.log.access) {
            tally.log(session.req_header(), &arrival);
        }

        let mut request = arrival.local_request(session.req_header());
        // AuthZEN requires that a client gets its own id back. Nothing here forwards or logs it.
        if let Some(own) = session.req_header().headers.get("x-request-id") {
            request.headers.insert("x-request-id", own.clone());
        }
        let response = self.routes.call(&mut session, request).await;
        if let Some(tally) = &mut tally {
            tally.status = response.status().as_u16();
        }
        respond(&mut session, response).await.ok()?;
        drop(tally);
        Some(session.finish().await.ok()??.into_parts().0)
    }
}
