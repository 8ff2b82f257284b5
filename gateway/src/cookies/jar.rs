//! The cookies that hold a browser's tokens.

use cookie::{Cookie, SameSite, time::Duration};
use http::{HeaderMap, HeaderValue};

use super::{is_renamed, markers, own_name, pairs};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenCookie {
    Firm,
    Cluster,
    Refresh,
}

/// Reads and writes the token cookies of one request. Handlers on the public listener find it among
/// the request's extensions. Each returned value is for a `Set-Cookie` header.
#[derive(Clone, Copy, Debug)]
pub struct Jar {
    secure: bool,
    lifetime_seconds: i64,
    firm_host: Option<i64>,
}

impl Jar {
    /// All three cookies last as long as a session can, since an expired firm token still says which
    /// firm to renew.
    pub fn new(secure: bool, lifetime_seconds: i64) -> Self {
        Self { secure, lifetime_seconds, firm_host: None }
    }

    pub fn on_host_of(self, firm_host: Option<i64>) -> Self {
        Self { firm_host, ..self }
    }

    /// The firm on whose own host these cookies live.
    pub fn firm_host(self) -> Option<i64> {
        self.firm_host
    }

    /// Whether the browser reached the gateway over TLS.
    pub fn is_secure(self) -> bool {
        self.secure
    }

    /// Over TLS, `__Host-` keeps a sibling domain from planting a cookie of the same name.
    pub fn name(self, cookie: TokenCookie) -> &'static str {
        match (cookie, self.secure) {
            (TokenCookie::Firm, false) => "cba_firm",
            (TokenCookie::Firm, true) => "__Host-cba_firm",
            (TokenCookie::Cluster, false) => "cba_cluster",
            (TokenCookie::Cluster, true) => "__Host-cba_cluster",
            (TokenCookie::Refresh, false) => "cba_refresh",
            (TokenCookie::Refresh, true) => "__Host-cba_refresh",
        }
    }

    pub fn get(self, request: &HeaderMap, cookie: TokenCookie) -> Option<&str> {
        read(request, self.name(cookie))
    }

    pub fn set(self, cookie: TokenCookie, token: &str) -> HeaderValue {
        self.write(self.name(cookie), token, self.lifetime_seconds).unwrap_or_else(|| self.clear(cookie))
    }

    pub fn clear(self, cookie: TokenCookie) -> HeaderValue {
        self.erase(self.name(cookie))
    }

    /// Expires what the previous firm's service left where scripts can read it. Send these on every
    /// sign-in and switch of firm.
    pub fn leave_firm(self, request: &HeaderMap) -> Vec<HeaderValue> {
        markers::expire(request, self.secure, |name| own_name(name).is_none())
    }

    /// Expires the tokens, and the cookies of every firm's service, so that the next person at this
    /// browser inherits no session.
    pub fn sign_out(self, request: &HeaderMap) -> Vec<HeaderValue> {
        let tokens = [TokenCookie::Firm, TokenCookie::Cluster, TokenCookie::Refresh].map(|cookie| self.clear(cookie));
        let renamed = markers::expire(request, self.secure, is_renamed);
        tokens.into_iter().chain(renamed).chain(self.leave_firm(request)).collect()
    }

    /// The full name of one of the gateway's other cookies.
    pub(super) fn name_of(self, own: &str) -> String {
        format!("{}cba_{own}", if self.secure { "__Host-" } else { "" })
    }

    pub(super) fn erase(self, name: &str) -> HeaderValue {
        self.write(name, "", 0).unwrap_or(HeaderValue::from_static(""))
    }

    pub(super) fn write(self, name: &str, value: &str, seconds: i64) -> Option<HeaderValue> {
        let cookie = Cookie::build((name, value))
            .path("/")
            .http_only(true)
            .same_site(SameSite::Lax)
            .secure(self.secure)
            .max_age(Duration::seconds(seconds));
        let mut value = HeaderValue::try_from(cookie.to_string()).ok()?;
        value.set_sensitive(true);
        Some(value)
    }
}

pub(super) fn read<'a>(request: &'a HeaderMap, wanted: &str) -> Option<&'a str> {
    // Browsers list longer paths first, so a namesake that a script has planted comes before ours.
    let (_, value) = pairs(request).filter(|(name, _)| *name == wanted.as_bytes()).last()?;
    str::from_utf8(value).ok().filter(|value| !value.is_empty())
}
