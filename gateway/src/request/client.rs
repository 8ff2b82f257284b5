//! Who is at the other end of a request, as far as the connection and the trusted proxies can tell.

use std::{borrow::Cow, net::IpAddr};

use http::{HeaderName, HeaderValue, header::HOST, request::Parts};

use super::forwarded::Forwarded;
use crate::{config::Network, listen::Peer};

pub(super) const FORWARDED_FOR: HeaderName = HeaderName::from_static("x-forwarded-for");
pub(super) const FORWARDED_PROTO: HeaderName = HeaderName::from_static("x-forwarded-proto");
pub(super) const FORWARDED_HOST: HeaderName = HeaderName::from_static("x-forwarded-host");
pub(super) const FORWARDED_PORT: HeaderName = HeaderName::from_static("x-forwarded-port");

pub(crate) struct Client {
    pub address: IpAddr,
    /// Whether it uses TLS, up to the gateway or up to a trusted proxy.
    pub is_secure: bool,
    /// The host that it asked for, perhaps with a port.
    pub host: Option<HeaderValue>,
    /// Where a trusted proxy tells the port apart from the host.
    pub port_apart: Option<u16>,
    pub is_behind_trusted_proxy: bool,
    pub forwarded_for: HeaderValue,
}

/// A host and perhaps a port, as a header or a URL spells them.
pub(crate) struct Authority<'a> {
    /// In lower case, and without a final dot.
    pub name: Cow<'a, str>,
    pub port: Option<u16>,
}

impl<'a> Authority<'a> {
    pub fn read(text: &'a [u8]) -> Self {
        let text = str::from_utf8(text).unwrap_or_default();
        let (name, port) = text.rsplit_once(':').filter(|(_, port)| !port.ends_with(']')).unwrap_or((text, ""));
        let name = name.strip_suffix('.').unwrap_or(name);
        // A port that cannot be read is no port in use, rather than the usual one.
        let port = (!port.is_empty()).then(|| port.parse().unwrap_or(0));
        let is_lower = !name.bytes().any(|byte| byte.is_ascii_uppercase());
        Self { name: if is_lower { name.into() } else { name.to_ascii_lowercase().into() }, port }
    }

    /// Of an origin such as `https://erp.example.com`, with its scheme.
    pub fn of_origin(origin: &'a [u8]) -> Option<(&'a str, Self)> {
        let (scheme, rest) = str::from_utf8(origin).ok()?.split_once("://")?;
        Some((scheme, Self::read(rest.split('/').next()?.as_bytes())))
    }
}

impl Client {
    pub fn identify(request: &Parts, peer: &Peer, trusted_proxies: &[Network]) -> Self {
        let is_trusted = |address: IpAddr| trusted_proxies.iter().any(|network| network.contains(address));
        let authority = request.uri.authority().and_then(|authority| HeaderValue::from_str(authority.as_str()).ok());
        let mut client = Self {
            address: peer.address,
            is_secure: peer.tls,
            host: authority.or_else(|| request.headers.get(HOST).cloned()),
            port_apart: None,
            is_behind_trusted_proxy: is_trusted(peer.address),
            forwarded_for: peer.address_header.clone(),
        };
        if !client.is_behind_trusted_proxy {
            return client;
        }
        let said = Forwarded::read(&request.headers);
        // Each trusted hop vouches for the one before it. Whatever stands further left, the client wrote.
        let mut chain = vec![peer.address.to_string()];
        for hop in said.hops {
            client.address = hop;
            chain.push(hop.to_string());
            if !is_trusted(hop) {
                break;
            }
        }
        chain.reverse();
        client.forwarded_for = HeaderValue::try_from(chain.join(", ")).unwrap_or(client.forwarded_for);
        if let Some(proto) = said.proto {
            client.is_secure = proto.eq_ignore_ascii_case(b"https") || proto.eq_ignore_ascii_case(b"wss");
        }
        client.host = said.host.and_then(|host| HeaderValue::from_bytes(host).ok()).or(client.host);
        // Port 80 under TLS is a second proxy's own, behind the one that ended it.
        client.port_apart = said.port.filter(|port| !(client.is_secure && *port == 80));
        client
    }

    pub fn scheme(&self) -> &'static str {
        if self.is_secure { "https" } else { "http" }
    }

    pub fn authority(&self) -> Authority<'_> {
        Authority::read(self.host.as_ref().map_or(b"", HeaderValue::as_bytes))
    }

    pub fn port(&self) -> u16 {
        self.authority().port.or(self.port_apart).unwrap_or(self.usual_port())
    }

    pub(super) fn usual_port(&self) -> u16 {
        if self.is_secure { 443 } else { 80 }
    }

    /// The origin that it asked for, as a browser spells it.
    pub fn origin(&self) -> String {
        let port = Some(self.port()).filter(|port| *port != self.usual_port()).map(|port| format!(":{port}"));
        format!("{}://{}{}", self.scheme(), self.authority().name, port.unwrap_or_default())
    }

    /// Whether an `Origin` or a `Referer` is the origin that this request went to.
    pub fn is_own_origin(&self, origin: &HeaderValue) -> bool {
        let (Some((scheme, theirs)), own) = (Authority::of_origin(origin.as_bytes()), self.authority()) else {
            return false;
        };
        // A port that is told apart may be the proxy's own, behind a mapping from the usual one.
        let ports = [own.port.or(self.port_apart), own.port].map(|port| port.unwrap_or(self.usual_port()));
        scheme == self.scheme()
            && !own.name.is_empty()
            && theirs.name == own.name
            && ports.contains(&theirs.port.unwrap_or(self.usual_port()))
    }
}
