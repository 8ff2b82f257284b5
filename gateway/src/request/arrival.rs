//! What is known of a request before anything is decided about it.

use cba_directory::{Directory, Origin};
use http::{HeaderMap, HeaderName, HeaderValue, header::USER_AGENT, request::Parts};
use pingora::{http::RequestHeader, protocols::http::ServerSession};

use super::{
    Client,
    client::{FORWARDED_FOR, FORWARDED_HOST, FORWARDED_PROTO, host_name},
    trace::{REQUEST_ID, TRACEPARENT, Trace},
};
use crate::{config::Config, cookies::Jar, listen::Peer};

pub(crate) struct Arrival {
    pub(crate) client: Client,
    pub(crate) trace: Trace,
    pub(crate) jar: Jar,
}

impl Arrival {
    /// Also starts timing the client's reads and writes.
    pub fn of(session: &mut ServerSession, peer: &Peer, config: &Config) -> Self {
        let patience = Some(config.http.body_timeout_seconds.get());
        session.set_read_timeout(patience);
        session.set_write_timeout(patience);

        let request = session.req_header();
        let client = Client::identify(request, peer, &config.trusted_proxies);
        let trace = Trace::of(&request.headers, client.is_behind_trusted_proxy);
        let jar = Jar::new(client.is_secure, config.settings.tokens.session_seconds.into());
        Self { client, trace, jar }
    }

    /// Notes whose host the request asked for. Its authority decides, never SNI: browsers send many hosts' requests
    /// over one HTTP/2 connection.
    pub(crate) fn locate(self, directory: &Directory) -> Self {
        let firm_host = self.client.host.as_ref().and_then(|host| directory.firm_at(&host_name(host.as_bytes())));
        Self { jar: self.jar.on_host_of(firm_host), ..self }
    }

    pub(crate) fn origin(&self, headers: &HeaderMap) -> Origin {
        let user_agent = headers.get(USER_AGENT).map(|agent| String::from_utf8_lossy(agent.as_bytes()).into_owned());
        Origin { address: Some(self.client.address), user_agent }
    }

    /// The request for one of the gateway's own handlers, with [`Origin`], [`Client`] and [`Jar`] as extensions.
    pub fn local_request(&self, request: &RequestHeader) -> Parts {
        let mut request = request.as_owned_parts();
        request.extensions.insert(self.origin(&request.headers));
        request.extensions.insert(self.client.clone());
        request.extensions.insert(self.jar);
        request.headers.remove(FORWARDED_HOST);
        self.describe(|name, value| drop(request.headers.insert(name, value.clone())));
        request
    }

    /// The headers that take the place of whatever the client said about itself.
    pub(crate) fn describe(&self, mut emit: impl FnMut(&HeaderName, &HeaderValue)) {
        emit(&REQUEST_ID, &self.trace.request_id);
        emit(&TRACEPARENT, &self.trace.parent);
        emit(&FORWARDED_FOR, &self.client.forwarded_for);
        emit(&FORWARDED_PROTO, &HeaderValue::from_static(self.client.scheme()));
        if let Some(host) = &self.client.host {
            emit(&FORWARDED_HOST, host);
        }
    }
}
