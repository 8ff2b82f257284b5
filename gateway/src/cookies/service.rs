//! Cookies on their way to and from a firm's service, on the origin that firms share.

use std::collections::BTreeSet;

use cookie::{Cookie, time::OffsetDateTime};
use http::{HeaderMap, HeaderValue};

use super::{
    OWN,
    markers::{self, Marker},
    own_name, pair, pairs, split_browser_prefix,
};

/// The `Cookie` header for the service of `firm`: its own cookies under their own names, and nobody else's.
pub fn for_service(request: &HeaderMap, firm: i64) -> Option<HeaderValue> {
    let mut kept: Vec<_> =
        pairs(request).filter_map(|(name, value)| Some((original_name(name, firm)?, value))).collect();
    let mut plain = pairs(request).filter(|(name, _)| own_name(name).is_none()).peekable();
    if plain.peek().is_some() {
        // A script must not shadow an HttpOnly cookie, and an answer that arrived after a switch of
        // firm may have left a cookie of the firm before.
        let markers: Vec<_> = pairs(request).filter_map(|(name, value)| Marker::read(name, value)).collect();
        let foreign = markers.iter().filter(|marker| marker.firm != firm).map(|marker| marker.name.as_bytes());
        let barred: BTreeSet<_> = kept.iter().map(|(name, _)| *name).chain(foreign).collect();
        kept.extend(plain.filter(|(name, _)| !barred.contains(name)));
    }
    let cookies: Vec<_> = kept.into_iter().map(|(name, value)| [name, value].join(&b'=')).collect();
    HeaderValue::try_from(cookies.join(&b"; "[..])).ok().filter(|header| !header.is_empty())
}

/// The `Set-Cookie` headers that stand for one sent by the service of `firm`.
pub fn for_browser(set_cookie: &HeaderValue, firm: i64, request_path: &str) -> Vec<HeaderValue> {
    let raw = set_cookie.as_bytes().trim_ascii();
    let text = String::from_utf8_lossy(raw);
    let Some((name, cookie)) = acceptable(raw, &text) else { return Vec::new() };
    let renamed = || {
        let tag = format!("f{firm}_");
        let header = [split_browser_prefix(name).0, OWN, tag.as_bytes(), raw].concat();
        let is_seen_at_sign_out = markers::is_always_sent(&cookie);
        let parsed = Cookie::parse(String::from_utf8_lossy(&header)).ok().filter(|_| !is_seen_at_sign_out);
        let marker = parsed.and_then(|renamed| markers::marker(&renamed, firm, request_path));
        [HeaderValue::try_from(header).ok(), marker].into_iter().flatten()
    };
    if cookie.http_only() == Some(true) {
        return renamed().collect();
    }
    // Services often leave HttpOnly out when they delete a cookie that had it.
    let deleted = is_expired(&cookie).then(renamed).into_iter().flatten();
    [Some(set_cookie.clone()), markers::marker(&cookie, firm, request_path)]
        .into_iter()
        .flatten()
        .chain(deleted)
        .collect()
}

/// A `Set-Cookie` that a service may send, with its name.
pub(super) fn acceptable<'a>(raw: &'a [u8], text: &'a str) -> Option<(&'a [u8], Cookie<'a>)> {
    // A browser would send a nameless cookie's value as if it were a whole pair, so those are dropped too.
    let (name, _) = pair(raw.split(|byte| *byte == b';').next()?)?;
    let is_services = own_name(name).is_none() && name.iter().all(u8::is_ascii_graphic);
    Some((name, Cookie::parse(text).ok().filter(|_| is_services)?))
}

/// A browser drops a cookie for a domain that `host` is not in, such as the upstream's own name.
pub fn fit_domain(set_cookie: &HeaderValue, host: &str) -> HeaderValue {
    let text = String::from_utf8_lossy(set_cookie.as_bytes());
    let domain = Cookie::parse(&*text).ok().and_then(|cookie| cookie.domain().map(str::to_ascii_lowercase));
    if domain.is_none_or(|domain| host == domain || host.ends_with(&format!(".{domain}"))) {
        return set_cookie.clone();
    }
    HeaderValue::try_from(without_domain(set_cookie.as_bytes())).unwrap_or_else(|_| set_cookie.clone())
}

/// With its `Domain`, a cookie would be refused for naming the upstream, or be sent to the other firms' hosts.
pub(super) fn without_domain(set_cookie: &[u8]) -> Vec<u8> {
    let is_domain = |part: &[u8]| pair(part).is_some_and(|(name, _)| name.eq_ignore_ascii_case(b"domain"));
    let parts = set_cookie.trim_ascii().split(|byte| *byte == b';').enumerate();
    let kept: Vec<_> = parts.filter(|(index, part)| *index == 0 || !is_domain(part)).map(|(_, part)| part).collect();
    kept.join(&b';')
}

fn original_name(name: &[u8], firm: i64) -> Option<&[u8]> {
    let tagged = own_name(name)?.strip_prefix(b"f")?;
    let (owner, original) = tagged.split_at_checked(tagged.iter().position(|byte| *byte == b'_')?)?;
    let original = original.get(1..).filter(|original| !original.is_empty() && own_name(original).is_none())?;
    // Otherwise a cookie without the browser's guarantees could pose as one with them.
    let keeps_prefix = split_browser_prefix(name).0 == split_browser_prefix(original).0;
    (keeps_prefix && str::from_utf8(owner).ok()?.parse() == Ok(firm)).then_some(original)
}

fn is_expired(cookie: &Cookie) -> bool {
    match cookie.max_age() {
        Some(age) => !age.is_positive(),
        None => cookie.expires_datetime().is_some_and(|expires| expires < OffsetDateTime::now_utc()),
    }
}
