//! A listener that proxies nothing: the admin listener, and the ops listener.

use std::sync::Arc;

use crate::{
    listen::{Line, REQUEST_ID, Session, Site},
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
    async fn serve(&self, session: &mut Session) {
        let (config, Some(line)) = (&self.core.config, Line::current()) else { return };
        let arrival = Arrival::of(session.head(), &line.peer, config);
        let mut tally = self.label.map(|label| Tally::new(self.recorder.clone(), label));
        if let Some(tally) = tally.as_mut().filter(|_| config.log.access) {
            tally.log(session.head(), &arrival);
        }
        let mut request = arrival.local_request(session.head());
        // AuthZEN requires that a client gets its own id back. Nothing here forwards or logs it.
        if let Some(own) = session.head().headers.get(REQUEST_ID) {
            request.headers.insert(REQUEST_ID, own.clone());
        }
        let response = self.routes.call(session, request).await;
        if let Some(tally) = &mut tally {
            tally.status = response.status().as_u16();
        }
        let _ = respond(session, response).await;
    }
}
