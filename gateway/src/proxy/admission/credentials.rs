//! Finds the gateway's token in a request.

use std::borrow::Cow;

use base64::{
    Engine,
    engine::general_purpose::{STANDARD, URL_SAFE_NO_PAD},
};
use cba_directory::identity::service_keys;
use http::{HeaderMap, HeaderValue, header::AUTHORIZATION};

use crate::cookies::{Jar, TokenCookie};

pub(in crate::proxy) enum Credential<'a> {
    /// Or a service key as the password of Basic credentials.
    Bearer(Cow<'a, str>),
    /// The firm cookie, which may be gone while the refresh cookie is still there.
    Cookie(Option<&'a str>),
    Missing,
}

impl<'a> Credential<'a> {
    /// A bearer that is not the gateway's, beside the gateway's cookies, belongs to the firm's service.
    pub fn of(headers: &'a HeaderMap, jar: Jar) -> Self {
        let bearer = headers.get(AUTHORIZATION).and_then(bearer);
        let firm_cookie = jar.get(headers, TokenCookie::Firm);
        let has_cookies = firm_cookie.is_some() || jar.get(headers, TokenCookie::Refresh).is_some();
        match bearer {
            Some(token) if !has_cookies || is_ours(&token) => Self::Bearer(token),
            _ if has_cookies => Self::Cookie(firm_cookie),
            _ => Self::Missing,
        }
    }

    pub fn is_bearer(&self) -> bool {
        matches!(self, Self::Bearer(_))
    }
}

pub(in crate::proxy) fn is_gateways(authorization: &HeaderValue) -> bool {
    bearer(authorization).is_some_and(|token| is_ours(&token))
}

fn bearer(authorization: &HeaderValue) -> Option<Cow<'_, str>> {
    // Quicker than `to_str`, which goes byte by byte.
    let (scheme, token) = str::from_utf8(authorization.as_bytes()).ok()?.split_once(' ')?;
    if scheme.eq_ignore_ascii_case("bearer") {
        return Some(token.trim_ascii().into());
    }
    scheme.eq_ignore_ascii_case("basic").then(|| key_in_basic(token.trim_ascii()))?.map(Cow::Owned)
}

/// Some programs put a key in the name's place. Any other Basic credentials are the service's own.
fn key_in_basic(encoded: &str) -> Option<String> {
    let pair = STANDARD.decode(encoded).ok()?;
    let parts = pair.rsplit(|byte| *byte == b':').filter_map(|part| str::from_utf8(part).ok());
    parts.into_iter().find(|part| service_keys::is_service_key(part)).map(str::to_owned)
}

/// By its looks alone: an expired token of one firm must be refused, not passed over for another firm's cookie.
fn is_ours(token: &str) -> bool {
    let header =
        || serde_json::from_slice::<serde_json::Value>(&URL_SAFE_NO_PAD.decode(token.split('.').next()?).ok()?).ok();
    service_keys::is_service_key(token)
        || header().is_some_and(|header| {
            header.get("typ").and_then(|typ| typ.as_str()).is_some_and(|typ| typ.starts_with("cba-"))
        })
}
