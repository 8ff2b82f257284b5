//! Cookies on their way to and from a firm's service.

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
    // A browser would send a nameless cookie's value as if it were a whole pair, so those are dropped too.
    let name = raw.split(|byte| *byte == b';').next().and_then(pair).map(|(name, _)| name);
    let (Some(name), Ok(cookie)) = (name, Cookie::parse(&*text)) else { return Vec::new() };
    if own_name(name).is_some() || !name.iter().all(u8::is_ascii_graphic) {
        return Vec::new();
    }

    let renamed = || {
        let tag = format!("f{firm}_");
        let header = [split_browser_prefix(name).0, OWN, tag.as_bytes(), raw].concat();
        let is_seen_at_sign_out = cookie.path() == Some("/") && cookie.domain().is_none();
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
