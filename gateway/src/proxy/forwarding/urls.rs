//! A service that builds a URL from its `Host` names an address that the client cannot reach. Such a URL becomes the
//! local path, in every header that carries one.

use http::{HeaderMap, HeaderValue};
use percent_encoding::{CONTROLS, percent_encode};

use crate::{
    request::{Client, client::Authority},
    upstreams::Service,
};

pub(super) struct InternalNames<'a> {
    pub service: &'a Service,
    pub client: &'a Client,
}

impl InternalNames<'_> {
    pub fn hide_in(&self, headers: &mut HeaderMap) {
        for (name, value) in headers {
            let local = match name.as_str() {
                "location" | "content-location" => self.local_path(value.as_bytes()),
                "refresh" => self.in_refresh(value.as_bytes()),
                "link" => self.in_links(value.as_bytes()),
                _ => None,
            };
            if let Some(local) = local.and_then(|text| HeaderValue::try_from(text).ok()) {
                *value = local;
            }
        }
    }

    /// `5; url=http://…`, where the URL may be quoted.
    fn in_refresh(&self, value: &[u8]) -> Option<Vec<u8>> {
        let slashes = value.windows(2).position(|pair| pair == b"//")?;
        let is_in_scheme = |byte: &&u8| byte.is_ascii_alphabetic() || **byte == b':';
        let start = slashes - value.get(..slashes)?.iter().rev().take_while(is_in_scheme).count();
        let (before, url) = value.split_at_checked(start)?;
        // Further on, it is part of another URL.
        if before.contains(&b'/') || before.contains(&b'?') {
            return None;
        }
        let quote = before.last().filter(|last| b"'\"".contains(last));
        let (url, after) =
            url.split_at_checked(url.iter().position(|byte| Some(byte) == quote).unwrap_or(url.len()))?;
        Some([before, &self.local_path(url)?, after].concat())
    }

    /// `<http://…>; rel=next, <http://…>; rel=last`
    fn in_links(&self, value: &[u8]) -> Option<Vec<u8>> {
        let rewrite = |link: &[u8]| {
            let (url, parameters) = link.split_at_checked(link.iter().position(|byte| *byte == b'>')?)?;
            Some([&self.local_path(url)?, parameters].concat())
        };
        let links = value.split(|byte| *byte == b'<').map(|link| rewrite(link).unwrap_or_else(|| link.to_vec()));
        Some(links.collect::<Vec<_>>().join(&b'<'))
    }

    fn local_path(&self, url: &[u8]) -> Option<Vec<u8>> {
        let (scheme, rest) = url.split_at_checked(url.windows(2).position(|pair| pair == b"//")?)?;
        let rest = rest.get(2..)?;
        let (authority, path) =
            rest.split_at_checked(rest.iter().position(|byte| b"/?#".contains(byte)).unwrap_or(rest.len()))?;
        let is_web = [&b""[..], b"http:", b"https:"].iter().any(|known| scheme.eq_ignore_ascii_case(known));
        if !is_web || !self.is_internal(&Authority::read(authority), scheme.eq_ignore_ascii_case(b"http:")) {
            return None;
        }
        let start = match path {
            // Alone, it would name another host.
            [b'/', b'/' | b'\\' | b'\t', ..] => "/.",
            [b'/', ..] => "",
            _ => "/",
        };
        Some(format!("{start}{}", percent_encode(path, CONTROLS)).into_bytes())
    }

    /// Servers put together the name from one header and the scheme and port from others, so any mix of them counts.
    fn is_internal(&self, named: &Authority, is_plain_http: bool) -> bool {
        let public_port = self.client.port();
        let fits = |own: Option<u16>| {
            named.port.is_none_or(|port| [80, 443, public_port].contains(&port) || Some(port) == own)
        };
        if named.name == self.client.authority().name {
            let port = named.port.unwrap_or(if is_plain_http { 80 } else { 443 });
            if is_plain_http != self.client.is_secure && port == public_port {
                return false;
            }
            if self.client.is_secure && fits(None) {
                return true;
            }
        }
        self.service.targets().iter().any(|target| {
            let is_its_address = named.name.trim_matches(['[', ']']).parse() == Ok(target.address.ip());
            (is_its_address || named.name == Authority::read(target.host.as_bytes()).name)
                && fits(Some(target.address.port()))
        })
    }
}
