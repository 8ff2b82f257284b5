//! Marker cookies, which say whose a service's cookie is and where it lives.
//!
//! The pages under `/auth/` see only cookies of their own path, and need the markers to expire the others. A
//! script-readable cookie keeps its name, so it always has one; a renamed one only if it is not at `Path=/`.

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use cookie::{Cookie, SameSite};
use http::{HeaderMap, HeaderValue};

use super::{is_renamed, own_name, pairs, split_browser_prefix};

const MARKER: &str = "r_";

/// A cookie as a browser tells it from others, and the firm that set it.
pub(super) struct Marker {
    pub name: String,
    path: String,
    domain: String,
    pub firm: i64,
}

impl Marker {
    pub fn read(name: &[u8], value: &[u8]) -> Option<Self> {
        let encoded = own_name(name)?.strip_prefix(MARKER.as_bytes())?;
        let text = String::from_utf8(URL_SAFE_NO_PAD.decode(encoded).ok()?).ok()?;
        let [name, path, domain] = text.split(';').map(String::from).collect::<Vec<_>>().try_into().ok()?;
        // A script can forge a marker, and must not get the gateway's own cookies expired by it.
        let marked = name.trim_ascii().as_bytes();
        if name.contains('=') || own_name(marked).is_some() && !is_renamed(marked) {
            return None;
        }
        Some(Self { name, path, domain, firm: str::from_utf8(value).ok()?.parse().ok()? })
    }
}

/// The marker for `cookie`, which lives and dies with it.
pub(super) fn marker(cookie: &Cookie, firm: i64, request_path: &str) -> Option<HeaderValue> {
    let path = cookie.path().filter(|path| path.starts_with('/')).unwrap_or_else(|| default_path(request_path));
    let identity = format!("{};{path};{}", cookie.name(), cookie.domain().unwrap_or_default());
    let mut marker = Cookie::new(format!("cba_{MARKER}{}", URL_SAFE_NO_PAD.encode(identity)), firm.to_string());
    marker.set_path("/");
    marker.set_http_only(true);
    // Someone who follows a link in a mail brings no strict cookie, and the last person's must be found then too.
    marker.set_same_site(cookie.same_site().map(|site| if site.is_strict() { SameSite::Lax } else { site }));
    marker.set_secure(cookie.secure());
    marker.set_max_age(cookie.max_age());
    if let Some(expires) = cookie.expires() {
        marker.set_expires(expires);
    }
    HeaderValue::try_from(marker.to_string()).ok()
}

/// Whether the gateway's own pages get the cookie too, so that it needs no marker to be found.
pub(super) fn is_always_sent(cookie: &Cookie) -> bool {
    cookie.path() == Some("/") && cookie.domain().is_none() && cookie.same_site() != Some(SameSite::Strict)
}

/// Where a browser files a cookie that names no path.
fn default_path(request_path: &str) -> &str {
    request_path.rsplit_once('/').map(|(folder, _)| folder).filter(|folder| !folder.is_empty()).unwrap_or("/")
}

/// Expires the services' cookies that `picks` by name, with their markers.
pub(super) fn expire(request: &HeaderMap, secure: bool, picks: fn(&[u8]) -> bool) -> Vec<HeaderValue> {
    let mut expiries = Vec::new();
    for (name, value) in pairs(request) {
        if let Some(Marker { name: marked, path, domain, .. }) =
            Marker::read(name, value).filter(|marker| picks(marker.name.as_bytes()))
        {
            let domain = Some(domain.as_str()).filter(|domain| !domain.is_empty());
            expiries.extend(expiry(marked.as_bytes(), &path, domain, secure));
            expiries.extend(expiry(name, "/", None, secure));
        } else if picks(name) {
            // One that a script has set has no marker either.
            expiries.extend(expiry(name, "/", None, secure));
        }
    }
    expiries.sort();
    expiries.dedup();
    expiries
}

pub(super) fn expiry(name: &[u8], path: &str, domain: Option<&str>, secure: bool) -> Option<HeaderValue> {
    let domain = domain.map(|domain| format!("; Domain={domain}")).unwrap_or_default();
    let secure = secure || !split_browser_prefix(name).0.is_empty();
    let attributes = format!("=; Max-Age=0; Path={path}{domain}{}", if secure { "; Secure" } else { "" });
    HeaderValue::try_from([name, attributes.as_bytes()].concat()).ok()
}
