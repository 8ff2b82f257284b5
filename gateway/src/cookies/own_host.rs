//! Cookies on their way to and from a firm's service on its own host, where they keep their names and paths.

use http::{HeaderMap, HeaderValue};

use super::{
    markers, own_name, pairs,
    service::{acceptable, without_domain},
};

/// The `Cookie` header without the gateway's own.
pub fn for_service_on_own_host(request: &HeaderMap) -> Option<HeaderValue> {
    let mut header = Vec::new();
    for (name, value) in pairs(request).filter(|(name, _)| own_name(name).is_none()) {
        let separator: &[u8] = if header.is_empty() { b"" } else { b"; " };
        [separator, name, b"=", value].iter().for_each(|part| header.extend_from_slice(part));
    }
    HeaderValue::try_from(header).ok().filter(|header| !header.is_empty())
}

/// The `Set-Cookie` headers that stand for one sent by the service of `firm`.
pub fn for_browser_on_own_host(set_cookie: &HeaderValue, firm: i64, request_path: &str) -> Vec<HeaderValue> {
    let raw = without_domain(set_cookie.as_bytes());
    let text = String::from_utf8_lossy(&raw);
    let Some((_, cookie)) = acceptable(&raw, &text) else { return Vec::new() };
    let marker = markers::marker(&cookie, firm, request_path).filter(|_| !markers::is_always_sent(&cookie));
    HeaderValue::from_bytes(&raw).ok().into_iter().chain(marker).collect()
}
