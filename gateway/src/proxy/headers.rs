//! What is taken from and added to the headers that pass through.

use http::{
    HeaderMap, HeaderName, HeaderValue,
    header::{CACHE_CONTROL, COOKIE, Entry, HOST, LOCATION, SET_COOKIE, VARY},
    request, response,
};
use pingora::http::{RequestHeader, ResponseHeader};

use super::{Arrival, entity_tags};
use crate::{cookies, upstreams::Target};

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
/// since it may only have relayed the client's; [`Arrival::describe`] then adds what is known.
const FORWARDING: [&str; 6] =
    ["forwarded", "x-real-ip", "x-client-ip", "true-client-ip", "x-request-id", "traceparent"];

/// Edits a request as plain `http` parts. That drops pingora's second map, of each name's original
/// case, which would double the cost of every change.
pub(super) fn edit_request<T>(header: &mut RequestHeader, edit: impl FnOnce(&mut request::Parts) -> T) -> T {
    let mut parts = std::mem::replace(header, http::Request::new(()).into_parts().0.into()).into();
    let result = edit(&mut parts);
    *header = parts.into();
    result
}

pub(super) fn edit_response<T>(header: &mut ResponseHeader, edit: impl FnOnce(&mut response::Parts) -> T) -> T {
    let mut parts = std::mem::replace(header, http::Response::new(()).into_parts().0.into()).into();
    let result = edit(&mut parts);
    *header = parts.into();
    result
}

/// Removes what a client may not tell a service, and says where the request comes from and goes to.
pub(super) fn prepare_request(headers: &mut HeaderMap, arrival: &Arrival, firm: i64, target: &Target) {
    let is_trusted = arrival.client.is_behind_trusted_proxy;
    let unwanted: Vec<_> = headers.keys().filter(|name| is_unwanted(name, is_trusted)).cloned().collect();
    for name in unwanted {
        headers.remove(name);
    }
    if headers.contains_key(COOKIE) {
        match cookies::for_service(headers, firm) {
            Some(cookies) => headers.insert(COOKIE, cookies),
            None => headers.remove(COOKIE),
        };
    }

    entity_tags::unmark(headers, firm);

    headers.reserve(12);
    // Where firms share a server, the client's Host would otherwise choose among them.
    headers.insert(HOST, target.host.clone());
    arrival.describe(headers);
}

fn is_unwanted(name: &HeaderName, is_trusted: bool) -> bool {
    let name = name.as_str();
    // CGI and its heirs read `_`, and some `.`, as `-`. No proxy spells its own headers that way.
    if name.contains(['_', '.']) {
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
pub(super) fn prepare_response(headers: &mut HeaderMap, firm: i64, request_path: &str, target: &Target) {
    if let Entry::Occupied(entry) = headers.entry(SET_COOKIE) {
        let set: Vec<_> = entry.iter().flat_map(|cookie| cookies::for_browser(cookie, firm, request_path)).collect();
        entry.remove();
        for cookie in set {
            headers.append(SET_COOKIE, cookie);
        }
    }
    if let Some(local) = headers.get(LOCATION).and_then(|location| target.to_local_path(location)) {
        headers.insert(LOCATION, local);
    }
    entity_tags::mark(headers, firm);
    headers.append(VARY, HeaderValue::from_static("Authorization, Cookie"));
}

/// Adds the gateway's own cookies, which no cache may keep.
pub(super) fn set_cookies(headers: &mut HeaderMap, cookies: &[HeaderValue]) {
    for cookie in cookies {
        headers.append(SET_COOKIE, cookie.clone());
        headers.insert(CACHE_CONTROL, HeaderValue::from_static("no-store"));
    }
}
