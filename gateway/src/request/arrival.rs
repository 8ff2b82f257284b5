//! What is known of a request before anything is decided about it.

use cba_directory::{Directory, Origin};
use cba_web::kit::IsOwnOrigin;
use http::{
    HeaderMap, HeaderName, HeaderValue,
    header::{ORIGIN, USER_AGENT},
    request::Parts,
};

use super::{
    Client,
    client::{Authority, FORWARDED_FOR, FORWARDED_HOST, FORWARDED_PORT, FORWARDED_PROTO},
    trace::{TRACEPARENT, Trace},
};
use crate::{
    config::Config,
    cookies::Jar,
    listen::{Peer, REQUEST_ID},
};

pub(crate) struct Arrival {
    pub client: Client,
    pub trace: Trace,
    pub jar: Jar,
}

impl Arrival {
    pub fn of(request: &Parts, peer: &Peer, config: &Config) -> Self {
        let client = Client::identify(request, peer, &config.trusted_proxies);
        let trace = Trace::of(&request.headers, client.is_behind_trusted_proxy);
        let jar = Jar::new(client.is_secure, config.settings.tokens.session_seconds.into());
        Self { client, trace, jar }
    }

    /// Notes whose host the request asked for. Its authority decides, never SNI: browsers send many hosts' requests
    /// over one HTTP/2 connection.
    pub fn locate(mut self, directory: &Directory) -> Self {
        let name = self.client.authority().name;
        let firm_host = directory.firm_at(&name);
        // Some proxies pass on the name alone. The settings know the port of the gateway's own names.
        if self.client.is_behind_trusted_proxy
            && (firm_host.is_some() || directory.hosts().sign_in_name() == Some(&name))
            && let Some((_, public)) = Authority::of_origin(directory.hosts().sign_in_url().as_bytes())
        {
            self.client.port_apart = self.client.port_apart.or(public.port);
        }
        Self { jar: self.jar.on_host_of(firm_host), ..self }
    }

    pub fn origin(&self, headers: &HeaderMap) -> Origin {
        let user_agent = headers.get(USER_AGENT).map(|agent| String::from_utf8_lossy(agent.as_bytes()).into_owned());
        Origin { address: Some(self.client.address), user_agent }
    }

    /// The request for one of the gateway's own handlers, with [`Origin`], [`IsOwnOrigin`] and [`Jar`] as extensions.
    pub fn local_request(&self, sent: &Parts) -> Parts {
        let mut request = sent.clone();
        request.extensions.insert(self.origin(&sent.headers));
        request
            .extensions
            .insert(IsOwnOrigin(sent.headers.get(ORIGIN).is_some_and(|from| self.client.is_own_origin(from))));
        request.extensions.insert(self.jar);
        request.headers.remove(FORWARDED_HOST);
        self.describe(None, |name, value| drop(request.headers.insert(name, value.clone())));
        request
    }

    /// The headers that take the place of whatever the client said about itself.
    /// A firm's `public_host` takes the place of the one that the client asked for.
    pub fn describe(&self, public_host: Option<&HeaderValue>, mut emit: impl FnMut(&HeaderName, &HeaderValue)) {
        emit(&REQUEST_ID, &self.trace.request_id);
        emit(&TRACEPARENT, &self.trace.parent);
        emit(&FORWARDED_FOR, &self.client.forwarded_for);
        emit(&FORWARDED_PROTO, &HeaderValue::from_static(self.client.scheme()));
        let port = match public_host {
            Some(host) => Authority::read(host.as_bytes()).port.unwrap_or(self.client.usual_port()),
            None => self.client.port(),
        };
        emit(&FORWARDED_PORT, &port.into());
        if let Some(host) = public_host.or(self.client.host.as_ref()) {
            emit(&FORWARDED_HOST, host);
        }
    }
}
