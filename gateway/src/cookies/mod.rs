//! The gateway's cookies, and those of the firms' services, on a firm's own host and on the shared origin.
//!
//! Every name that starts with `cba_`, also behind `__Host-` or `__Secure-`, is the gateway's.
//! This folder depends on nothing else in the crate, so that the fuzzer can build it alone.

mod jar;
mod markers;
mod own_host;
mod owner;
mod service;
mod trips;

use http::{HeaderMap, header::COOKIE};

pub use self::{
    jar::{Jar, TokenCookie},
    own_host::{for_browser_on_own_host, for_service_on_own_host},
    owner::Owner,
    service::{fit_domain, for_browser, for_service},
    trips::TripCookie,
};

const OWN: &[u8] = b"cba_";
/// Browsers give a cookie extra guarantees by these, so a renamed cookie keeps its own.
const BROWSER_PREFIXES: [&[u8]; 2] = [b"__Host-", b"__Secure-"];

/// The cookies of a request. HTTP/2 spreads them over several headers, and their values may be any bytes.
fn pairs(headers: &HeaderMap) -> impl Iterator<Item = (&[u8], &[u8])> {
    headers.get_all(COOKIE).iter().flat_map(|header| between_semicolons(header.as_bytes())).filter_map(pair)
}

/// Tokens make the header long, and `split` would go through it byte by byte.
fn between_semicolons(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut start = 0;
    let ends = memchr::memchr_iter(b';', text).chain([text.len()]);
    ends.filter_map(move |end| text.get(std::mem::replace(&mut start, end + 1)..end))
}

fn pair(text: &[u8]) -> Option<(&[u8], &[u8])> {
    let (name, value) = text.split_at_checked(text.iter().position(|byte| *byte == b'=')?)?;
    Some((name.trim_ascii(), value.get(1..)?.trim_ascii())).filter(|(name, _)| !name.is_empty())
}

fn strip_ignoring_case<'a>(name: &'a [u8], prefix: &[u8]) -> Option<&'a [u8]> {
    name.split_at_checked(prefix.len()).filter(|(start, _)| start.eq_ignore_ascii_case(prefix)).map(|(_, rest)| rest)
}

/// Splits a name into its browser prefix, which may be empty, and the rest.
fn split_browser_prefix(name: &[u8]) -> (&'static [u8], &[u8]) {
    BROWSER_PREFIXES
        .iter()
        .find_map(|prefix| Some((*prefix, strip_ignoring_case(name, prefix)?)))
        .unwrap_or((b"", name))
}

/// What follows `cba_` in one of the gateway's own names.
fn own_name(name: &[u8]) -> Option<&[u8]> {
    strip_ignoring_case(split_browser_prefix(name).1, OWN)
}

/// Whether it is a service's HttpOnly cookie, under its firm's name.
fn is_renamed(name: &[u8]) -> bool {
    matches!(own_name(name), Some([b'f', b'0'..=b'9', ..]))
}
