//! A listener that proxies nothing: the admin listener, and the ops listener.

use std::sync::Arc;

use pingora::{protocols::Stream, server::ShutdownWatch};

use crate::{
    listen::{Line, Site, Unread},
    metrics::Recorder,
    proxy::Core,
    request::{Arrival, Routes, Tally, respond},
};

pub(crate) struct RouterSite {
    core: Arc<Core>,
    routes: Routes,
    recorder: Arc<Recorder>,
    /// What stands for the rule in metrics and logs. Without it, requests appear in neither.
    label: Option<&'static str>,
}

impl RouterSite {
    pub fn new(core: Arc<Core>, routes: Routes, label: Option<&'static str>) -> Arc<Self> {
        Arc::new(Self { recorder: Arc::new(core.metrics.recorder()), core, routes, label })
    }
}

impl Site for RouterSite {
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
