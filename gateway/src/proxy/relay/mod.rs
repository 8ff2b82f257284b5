//! Moves a request to the service and its answer back, both at once, in one loop.
//!
//! pingora's sessions read both sides. Its proxy is left out: it runs two loops joined by channels, at far more cost.

mod heads;
mod unsent;
mod upload;

use http::{Method, StatusCode};
use pingora::{
    Error, ErrorSource, ErrorType, Result, http::RequestHeader,
    protocols::http::v1::client::HttpSession as ServiceSession,
};

pub(super) use self::upload::BODY_TOO_LARGE;
use self::upload::Upload;
use super::{Exchange, Proxy, forwarding::Forward, streams};
use crate::{
    listen::{Link, Session, declared_length},
    request::Arrival,
};

const MAX_ADDRESSES_TRIED: usize = 8;

/// The parts of one request, as the relay's steps hand them on.
struct Relay<'a> {
    proxy: &'a Proxy,
    session: &'a mut Session,
    forward: &'a mut Forward,
    arrival: &'a Arrival,
    exchange: &'a mut Exchange,
    upload: Upload,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Connection {
    Kept,
    New,
}

impl Proxy {
    pub(super) async fn relay(
        &self,
        session: &mut Session,
        forward: &mut Forward,
        arrival: &Arrival,
        exchange: &mut Exchange,
    ) -> Result<()> {
        let upload = Upload::new(session, forward, self.core.config.http.proxied_body_bytes);
        let mut relay = Relay { proxy: self, session, forward, arrival, exchange, upload };
        let mut wanted = Connection::Kept;
        loop {
            let (link, used) = relay.connect(wanted).await?;
            match relay.attempt(link).await {
                // The service may have closed it just as it was taken. It gets one more try, on a new one.
                Err(error) if used == Connection::Kept && relay.may_repeat_after(&error) => wanted = Connection::New,
                outcome => return outcome,
            }
        }
    }
}

impl Relay<'_> {
    /// Nothing has been sent yet, so any method may go on to the next address.
    async fn connect(&mut self, wanted: Connection) -> Result<(Link, Connection)> {
        let (connections, forward) = (&self.proxy.connections, &mut *self.forward);
        let mut tried = 0;
        loop {
            let target = forward.choose_target()?;
            if wanted == Connection::Kept
                && let Some(link) = connections.take(forward.firm_id(), &target)
            {
                return Ok((link, Connection::Kept));
            }
            tried += 1;
            match Box::pin(connections.open(&target, forward.connect_timeout())).await {
                Ok(link) => return Ok((link, Connection::New)),
                Err(_) if tried < MAX_ADDRESSES_TRIED && forward.give_up_on(&target) => {}
                Err(error) => return Err(error.into_up()),
            }
        }
    }

    fn may_repeat_after(&self, error: &Error) -> bool {
        let is_cut = matches!(error.etype(), ErrorType::ConnectionClosed | ErrorType::ReadError);
        is_cut && error.esource == ErrorSource::Upstream && !self.session.has_begun_answer() && self.upload.can_repeat()
    }

    async fn attempt(&mut self, mut link: Link) -> Result<()> {
        self.forward.may_have_arrived = true;
        self.session.invite_body().await?;
        let head = heads::for_service(self.session.head(), self.forward, self.arrival, self.upload.framing());
        self.upload.begin(head, self.session)?;

        let mut service = ServiceSession::new(link.for_reading_session());
        if self.session.head().method == Method::HEAD || self.forward.asks_for_websocket {
            Box::pin(self.tell_what_to_expect(&mut service)).await?;
        }
        let (status, length) = self.relay_head(&mut service, &mut link).await?;
        self.relay_body(&mut service, &mut link, length).await?;
        // A service that accepts a request early still wants the rest of it. One that refuses it does not.
        if status.is_success() && !self.upload.is_over() {
            Box::pin(self.upload.finish(self.session, &mut link)).await?;
        }
        service.respect_keepalive();
        if self.upload.is_sent()
            && service.reuse().await.is_some()
            && let Some(target) = self.forward.target()
        {
            self.proxy.connections.keep(self.forward.firm_id(), target.clone(), link);
        }
        Ok(())
    }

    /// pingora learns that an answer has no body, or is a tunnel, only from a request that it writes. This one goes
    /// nowhere.
    async fn tell_what_to_expect(&mut self, service: &mut ServiceSession) -> Result<()> {
        let mut request = RequestHeader::build(self.session.head().method.clone(), b"/", None)?;
        if self.forward.asks_for_websocket {
            request.insert_header(http::header::UPGRADE, "websocket")?;
        }
        service.write_request_header(Box::new(request)).await.map(drop)
    }

    /// Passes on interim answers, and then the final head, whose status and declared length it returns.
    async fn relay_head(&mut self, service: &mut ServiceSession, link: &mut Link) -> Result<(StatusCode, Option<u64>)> {
        let mut response = loop {
            self.upload.beside(service.read_response(), self.session, link).await?;
            let mut response = heads::for_client(service)?;
            self.forward.prepare_response(&mut response.headers, self.session.head(), &self.arrival.client);
            match response.status {
                // The gateway has said so itself.
                StatusCode::CONTINUE => {}
                StatusCode::SWITCHING_PROTOCOLS => break response,
                status if status.is_informational() => Box::pin(self.session.write_interim(response)).await?,
                _ => break response,
            }
        };
        let (status, length) = (response.status, declared_length(&response.headers));
        if status == StatusCode::SWITCHING_PROTOCOLS {
            self.upload.become_tunnel();
        } else if streams::has_begun(&response) && streams::asks_for_events(&self.session.head().headers) {
            self.upload.allow_silence();
        }
        self.proxy.pass_on(self.session, &mut response, self.forward, self.arrival, self.exchange).await;
        self.session.write_head(response, service.is_body_done()).await.map(|()| (status, length))
    }

    /// Each piece is sent from pingora's own buffer. While that is borrowed, only the length can tell which is the last.
    async fn relay_body(&mut self, service: &mut ServiceSession, link: &mut Link, length: Option<u64>) -> Result<()> {
        let mut received = 0;
        while !service.is_body_done() {
            let chunk = self.upload.beside(service.read_body_ref(), self.session, link).await?.unwrap_or_default();
            received += chunk.len() as u64;
            self.session.write_body(chunk, length == Some(received)).await?;
        }
        if self.session.is_answered() { Ok(()) } else { self.session.write_body(&[], true).await }
    }
}
