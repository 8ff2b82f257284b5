//! What a trusted proxy says of a request, in any of the usual spellings.

use std::net::{IpAddr, SocketAddr};

use http::{HeaderMap, HeaderName, header::FORWARDED};

use super::client::{FORWARDED_FOR, FORWARDED_HOST, FORWARDED_PORT, FORWARDED_PROTO};

const REAL_IP: HeaderName = HeaderName::from_static("x-real-ip");

pub(super) struct Forwarded<'a> {
    /// The nearest first, up to one that cannot be read.
    pub hops: Vec<IpAddr>,
    pub proto: Option<&'a [u8]>,
    pub host: Option<&'a [u8]>,
    pub port: Option<u16>,
}

impl<'a> Forwarded<'a> {
    /// A proxy that writes `X-Forwarded-For` may only have relayed the client's `Forwarded` and `X-Real-IP`, so those
    /// count only without it.
    pub fn read(headers: &'a HeaderMap) -> Self {
        let nearest = |name| from_right(headers, name).next().filter(|entry| !entry.is_empty());
        let mut said = Self {
            hops: from_right(headers, FORWARDED_FOR).map_while(address).collect(),
            proto: nearest(FORWARDED_PROTO),
            host: nearest(FORWARDED_HOST),
            port: nearest(FORWARDED_PORT).and_then(|port| str::from_utf8(port).ok()?.parse().ok()),
        };
        if headers.contains_key(FORWARDED_FOR) {
            return said;
        }
        if let Some(real) = nearest(REAL_IP) {
            said.hops.extend(address(real));
        } else if let Some(element) = nearest(FORWARDED) {
            said.hops = from_right(headers, FORWARDED).map_while(|hop| address(parameter(hop, b"for")?)).collect();
            said.proto = said.proto.or(parameter(element, b"proto"));
            said.host = said.host.or(parameter(element, b"host"));
        }
        said
    }
}

fn from_right(headers: &HeaderMap, name: HeaderName) -> impl Iterator<Item = &[u8]> {
    let lines = headers.get_all(name).into_iter().rev();
    lines.flat_map(|line| line.as_bytes().rsplit(|byte| *byte == b',')).map(<[u8]>::trim_ascii)
}

/// One of `for=192.0.2.1;proto=https;host="erp.example.com:8443"`.
fn parameter<'a>(element: &'a [u8], wanted: &[u8]) -> Option<&'a [u8]> {
    element.split(|byte| *byte == b';').find_map(|pair| {
        let (name, value) = pair.trim_ascii().split_at_checked(wanted.len())?;
        let value = value.strip_prefix(b"=").filter(|_| name.eq_ignore_ascii_case(wanted))?;
        Some(value.strip_prefix(b"\"").and_then(|quoted| quoted.strip_suffix(b"\"")).unwrap_or(value))
    })
}

/// With or without a port, brackets or a zone.
fn address(entry: &[u8]) -> Option<IpAddr> {
    let text = str::from_utf8(entry).ok()?.trim_matches('"');
    let bare = || text.trim_matches(['[', ']']).split('%').next()?.parse().ok();
    let address: IpAddr = text.parse().map(|with_port: SocketAddr| with_port.ip()).ok().or_else(bare)?;
    Some(address.to_canonical())
}
