//! pingora's hooks, in the order in which it calls them.

use std::{os::fd::RawFd, time::Duration};

use async_trait::async_trait;
use bytes::Bytes;
use http::HeaderMap;
use pingora::{
    Error, Result,
    http::{RequestHeader, ResponseHeader},
    modules::http::HttpModules,
    protocols::Digest,
    proxy::{FailToProxy, ProxyHttp, Session},
    upstreams::peer::HttpPeer,
};

use crate::proxy::{
    Exchange, Proxy,
    exchange::{BODY_TOO_LARGE, admitted, is_repeatable},
    forwarding::{Forward, headers},
};

#[async_trait]
impl ProxyHttp for Proxy {
    type CTX = Exchange;

    fn new_ctx(&self) -> Exchange {
        self.new_exchange()
    }

    /// Leaves out the idle compression module, which would cost every request.
    fn init_downstream_modules(&self, _: &mut HttpModules) {}

    async fn request_filter(&self, session: &mut Session, exchange: &mut Exchange) -> Result<bool> {
        self.receive(session, exchange).await.map(|()| exchange.forward.is_none())
    }

    async fn upstream_peer(&self, _: &mut Session, exchange: &mut Exchange) -> Result<Box<HttpPeer>> {
        let forward = admitted(exchange.forward.as_mut())?;
        let target = forward.choose_target()?;
        let mut peer = Box::new(forward.peer(&target));
        peer.options.idle_timeout = Some(self.core.config.upstream.idle_seconds.get());
        Ok(peer)
    }

    /// Nothing has been sent yet, so any method may go to the next target.
    fn fail_to_connect(
        &self,
        _: &mut Session,
        _: &HttpPeer,
        exchange: &mut Exchange,
        mut error: Box<Error>,
    ) -> Box<Error> {
        error.set_retry(exchange.forward.as_mut().is_some_and(Forward::give_up_on_target));
        error
    }

    async fn connected_to_upstream(
        &self,
        _: &mut Session,
        _reused: bool,
        _: &HttpPeer,
        socket: RawFd,
        _: Option<&Digest>,
        exchange: &mut Exchange,
    ) -> Result<()> {
        admitted(exchange.forward.as_mut()).map(|forward| forward.connected(socket))
    }

    /// pingora has removed the headers that the client named in `Connection` by now, so ours cannot be named there.
    async fn upstream_request_filter(
        &self,
        _: &mut Session,
        request: &mut RequestHeader,
        exchange: &mut Exchange,
    ) -> Result<()> {
        let (forward, arrival) = admitted(exchange.forward.as_ref().zip(exchange.arrival.as_ref()))?;
        admitted(headers::edit_request(request, |request| {
            let room = HeaderMap::with_capacity(request.headers.len() + 12);
            let sent = std::mem::replace(&mut request.headers, room);
            forward.request_headers(&sent, arrival, |name, value| _ = request.headers.append(name, value.clone()))
        }))
    }

    /// The service sees a broken request, never a shortened one that looks whole.
    async fn request_body_filter(
        &self,
        session: &mut Session,
        _: &mut Option<Bytes>,
        _: bool,
        exchange: &mut Exchange,
    ) -> Result<()> {
        note_progress(exchange);
        let is_over = session.body_bytes_read() as u64 > self.core.config.http.proxied_body_bytes;
        if is_over && !session.was_upgraded() { Error::err(BODY_TOO_LARGE) } else { Ok(()) }
    }

    async fn response_filter(
        &self,
        session: &mut Session,
        response: &mut ResponseHeader,
        exchange: &mut Exchange,
    ) -> Result<()> {
        let mut parts = std::mem::replace(response, http::Response::new(()).into_parts().0.into()).into();
        let outcome = self.pass_on(session, &mut parts, exchange).await;
        *response = parts.into();
        outcome
    }

    fn response_body_filter(
        &self,
        _: &mut Session,
        _: &mut Option<Bytes>,
        _: bool,
        exchange: &mut Exchange,
    ) -> Result<Option<Duration>> {
        note_progress(exchange);
        Ok(None)
    }

    /// pingora would also repeat a PUT or a DELETE when a kept connection turns out to be dead.
    fn error_while_proxy(
        &self,
        _: &HttpPeer,
        session: &mut Session,
        mut error: Box<Error>,
        exchange: &mut Exchange,
        reused: bool,
    ) -> Box<Error> {
        let is_late = exchange.forward.as_mut().is_some_and(|forward| {
            forward.deadline.disarm();
            forward.deadline.has_passed()
        });
        if !is_late && is_repeatable(session) {
            error.retry.decide_reuse(reused);
        } else {
            error.set_retry(false);
        }
        error
    }

    async fn fail_to_proxy(&self, session: &mut Session, error: &Error, exchange: &mut Exchange) -> FailToProxy {
        self.fail(session, error, exchange).await;
        FailToProxy { error_code: exchange.tally.status, can_reuse_downstream: false }
    }

    /// pingora's own line would hold the query.
    fn suppress_error_log(&self, _: &Session, _: &Exchange, _: &Error) -> bool {
        true
    }
}

fn note_progress(exchange: &Exchange) {
    if let Some(Forward { stall: Some(stall), .. }) = &exchange.forward {
        stall.note_progress();
    }
}
