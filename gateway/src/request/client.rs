//! Who is at the other end of a request, as far as the connection and the trusted proxies can tell.

use std::{
    borrow::Cow,
    net::{IpAddr, SocketAddr},
};

use http::{HeaderMap, HeaderName, HeaderValue, header::HOST, request::Parts};

use crate::{config::Network, listen::Peer};

pub(crate) const FORWARDED_FOR: HeaderName = HeaderName::from_static("x-forwarded-for");
pub(crate) const FORWARDED_PROTO: HeaderName = HeaderName::from_static("x-forwarded-proto");
pub(crate) const FORWARDED_HOST: HeaderName = HeaderName::from_static("x-forwarded-host");

/// Handlers find it among the request's extensions.
#[derive(Clone, Debug)]
pub struct Client {
    pub address: IpAddr,
    /// Whether it uses TLS, up to the gateway or up to a trusted proxy.
    pub is_secure: bool,
    /// The host and port that it asked for.
    pub host: Option<HeaderValue>,
    pub(crate) is_behind_trusted_proxy: bool,
    pub(crate) forwarded_for: HeaderValue,
}

impl Client {
    pub(crate) fn identify(request: &Parts, peer: &Peer, trusted_proxies: &[Network]) -> Self {
        let is_trusted = |address: IpAddr| trusted_proxies.iter().any(|network| network.contains(address));
        let headers = &request.headers;
        let authority = request.uri.authority().and_then(|authority| HeaderValue::from_str(authority.as_str()).ok());
        let mut client = Self {
            address: peer.address,
            is_secure: peer.tls,
            host: authority.or_else(|| headers.get(HOST).cloned()),
            is_behind_trusted_proxy: is_trusted(peer.address),
            forwarded_for: peer.address_header.clone(),
        };
        if !client.is_behind_trusted_proxy {
            return client;
        }

        // Each trusted hop vouches for the one before it. Whatever stands further left, the client wrote.
        let mut chain = vec![peer.address.to_string()];
        for hop in entries_from_right(headers, FORWARDED_FOR).map_while(parse_hop) {
            client.address = hop;
            chain.push(hop.to_string());
            if !is_trusted(hop) {
                break;
            }
        }
        chain.reverse();
        client.forwarded_for = HeaderValue::try_from(chain.join(", ")).unwrap_or(client.forwarded_for);
        if let Some(proto) = entries_from_right(headers, FORWARDED_PROTO).next() {
            client.is_secure = proto.eq_ignore_ascii_case(b"https") || proto.eq_ignore_ascii_case(b"wss");
        }
        let host = entries_from_right(headers, FORWARDED_HOST).next().filter(|host| !host.is_empty());
        client.host = host.and_then(|host| HeaderValue::from_bytes(host).ok()).or(client.host);
        client
    }

    pub fn scheme(&self) -> &'static str {
        if self.is_secure { "https" } else { "http" }
    }

    /// Whether `origin`, the value of an `Origin` header, is the one that this request went to.
    pub fn is_own_origin(&self, origin: &HeaderValue) -> bool {
        let Some((scheme, host)) = origin.to_str().ok().and_then(|origin| origin.split_once("://")) else {
            return false;
        };
        scheme == self.scheme()
            && self.host.as_ref().is_some_and(|own| own.as_bytes().eq_ignore_ascii_case(host.as_bytes()))
    }
}

/// The name in an authority, in lower case, without its port or a final dot.
pub(crate) fn host_name(authority: &[u8]) -> Cow<'_, str> {
    let name = authority.split(|byte| *byte == b':').next().unwrap_or_default();
    let name = str::from_utf8(name.strip_suffix(b".").unwrap_or(name)).unwrap_or_default();
    if name.bytes().any(|byte| byte.is_ascii_uppercase()) { name.to_ascii_lowercase().into() } else { name.into() }
}

fn entries_from_right(headers: &HeaderMap, name: HeaderName) -> impl Iterator<Item = &[u8]> {
    let lines = headers.get_all(name).into_iter().rev();
    lines.flat_map(|line| line.as_bytes().rsplit(|byte| *byte == b',')).map(<[u8]>::trim_ascii)
}

fn parse_hop(entry: &[u8]) -> Option<IpAddr> {
    let text = str::from_utf8(entry).ok()?;
    let address = text.parse().or_else(|_| text.parse().map(|with_port: SocketAddr| with_port.ip()));
    Some(address.ok()?.to_canonical())
}
