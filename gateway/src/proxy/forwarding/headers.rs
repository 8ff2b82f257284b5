//! What is taken from and added to the headers that pass through.

use http::{
    HeaderMap, HeaderValue,
    header::{ACCEPT, CACHE_CONTROL, ETAG, Entry, SET_COOKIE, VARY},
};

use super::{entity_tags, home::Home};
use crate::request::Client;

/// Some frameworks let these replace the method or path that was authorised. `Proxy` becomes `HTTP_PROXY` under CGI.
const OVERRIDES: [&str; 10] = [
    "x-http-method-override",
    "x-http-method",
    "x-method-override",
    "x-original-method",
    "x-original-url",
    "x-original-uri",
    "x-original-host",
    "x-rewrite-url",
    "x-override-url",
    "proxy",
];
/// With every `X-Forwarded-*`, these say where a request comes from. They go even when a trusted proxy sent them,
/// since it may only have relayed the client's; [`crate::request::Arrival::describe`] then adds what is known.
const FORWARDING: [&str; 6] =
    ["forwarded", "x-real-ip", "x-client-ip", "true-client-ip", "x-request-id", "traceparent"];
const RESERVED_INITIALS: [char; 4] = ['f', 'p', 't', 'x'];

/// Whether a client may not tell a service this.
pub(in crate::proxy) fn is_unwanted(name: &str, is_trusted: bool) -> bool {
    // This settles most of a browser's headers.
    if !name.starts_with(RESERVED_INITIALS) {
        return false;
    }
    // CGI and its heirs read `_`, and some `.`, as `-`. No proxy spells its own headers that way.
    if name.bytes().any(|byte| matches!(byte, b'_' | b'.')) {
        return is_reserved(&name.replace(['_', '.'], "-"), false);
    }
    is_reserved(name, is_trusted)
}

fn is_reserved(name: &str, is_trusted: bool) -> bool {
    name.starts_with("x-cba-")
        || OVERRIDES.contains(&name)
        || name.starts_with("x-forwarded-")
        || FORWARDING.contains(&name)
        || !is_trusted && name == "tracestate"
}

/// Keeps one firm's answer from reaching another through the browser's cookies or a cache.
pub(in crate::proxy) fn keep_firms_apart(
    headers: &mut HeaderMap,
    firm: i64,
    home: Home,
    request_path: &str,
    client: &Client,
) {
    if let Entry::Occupied(entry) = headers.entry(SET_COOKIE) {
        let set: Vec<_> = entry
            .iter()
            .flat_map(|cookie| home.cookies_for_browser(cookie, firm, request_path, &client.authority().name))
            .collect();
        entry.remove();
        for cookie in set {
            headers.append(SET_COOKIE, cookie);
        }
    }
    if home == Home::SharedOrigin
        && let Entry::Occupied(mut tags) = headers.entry(ETAG)
    {
        tags.iter_mut().for_each(|tag| *tag = entity_tags::mark(tag, firm));
    }
    headers.append(VARY, HeaderValue::from_static("Authorization, Cookie"));
}

/// A page that the browser shows from its cache would skip the gateway, which then could not tell that the person has
/// changed. Its `ETag` still saves sending it again.
pub(super) fn have_page_revalidated(request: &HeaderMap, response: &mut HeaderMap) {
    let asks_for_page = request.get(ACCEPT).is_some_and(|accept| accept.as_bytes().starts_with(b"text/html"));
    let forbids_storing =
        |value: &HeaderValue| value.to_str().is_ok_and(|value| value.to_ascii_lowercase().contains("no-store"));
    if asks_for_page && !response.get_all(CACHE_CONTROL).iter().any(forbids_storing) {
        response.insert(CACHE_CONTROL, HeaderValue::from_static("private, no-cache"));
    }
}

/// Adds the gateway's own cookies, which no cache may keep.
pub(in crate::proxy) fn set_cookies(headers: &mut HeaderMap, cookies: &[HeaderValue]) {
    for cookie in cookies {
        headers.append(SET_COOKIE, cookie.clone());
        headers.insert(CACHE_CONTROL, HeaderValue::from_static("no-store"));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_reserved_name_is_unwanted_in_each_spelling() {
        for name in OVERRIDES.iter().chain(&FORWARDING).chain(&["x-cba-user", "x-forwarded-ssl", "tracestate"]) {
            for separator in ["-", "_", "."] {
                assert!(is_unwanted(&name.replace('-', separator), false), "{name} with {separator}");
            }
        }
    }
}
