//! Keeps other sites, and other people's scripts, from acting in a signed-in person's name.

use cba_directory::{Error, Kind, Result, random_token, sha256_hex, text};

use http::HeaderValue;

use super::Visit;

/// The longest that browsers keep a cookie.
pub(super) const COOKIE_DAYS: i64 = 400;
const TOKEN_COOKIE: &str = "form";

macro_rules! content_policy {
    ($form_action:literal) => {
        HeaderValue::from_static(concat!(
            "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; connect-src 'self'; form-action ",
            $form_action,
            "; frame-ancestors 'none'; base-uri 'none'"
        ))
    };
}

pub(super) const HEADERS: [(&str, &str); 5] = [
    ("cross-origin-opener-policy", "same-origin"),
    // Keeps a reset link out of `Referer`. With `no-referrer`, forms would be posted from the origin `null`.
    ("referrer-policy", "strict-origin"),
    ("x-frame-options", "DENY"),
    ("x-content-type-options", "nosniff"),
    ("cache-control", "no-store"),
];

/// Whether the request has an `Origin`, and it is the one that the request went to. The listener says so in an extension.
#[derive(Clone, Copy)]
pub struct IsOwnOrigin(pub bool);

impl Visit {
    /// Browsers apply `form-action` to every redirect after a form, and a firm's service may redirect anywhere.
    pub(super) fn content_policy(&self) -> HeaderValue {
        let leads_away = self.place.forms_lead_away(self) || self.leads_to_provider.get().is_some();
        if leads_away { content_policy!("*") } else { content_policy!("'self'") }
    }

    /// What a form must send back. Where the origin is shared, a page that a script fetched does not hold it.
    pub fn form_token(&self) -> &str {
        self.form_token.get_or_init(|| {
            let known = self.cookie(TOKEN_COOKIE).map(str::to_owned);
            let token = known.or_else(|| random_token().ok()).filter(|_| self.is_trusted_mode());
            token.inspect(|token| self.set_cookie(TOKEN_COOKIE, token, Some(COOKIE_DAYS))).unwrap_or_default()
        })
    }

    /// Browsers send the `Sec-Fetch` headers only over TLS and on loopback. Elsewhere `Origin` has to do.
    pub(super) fn require_own_page(&self) -> Result<()> {
        let is_own_origin = self.request.extensions.get::<IsOwnOrigin>().is_some_and(|is_own| is_own.0);
        let is_own = match (self.header("sec-fetch-site"), self.header("origin")) {
            // A service worker that passes a form on may be taken for where it came from.
            (Some(site), Some(_)) if self.header("sec-fetch-dest") == Some("empty") && self.place.shares_origin() => {
                site == "same-origin" && is_own_origin
            }
            (Some(site), _) => site == "same-origin",
            (None, Some(_)) => is_own_origin,
            (None, None) => true,
        };
        if is_own && self.is_trusted_mode() { Ok(()) } else { Err(forged()) }
    }

    pub(super) fn require_form_token(&self) -> Result<()> {
        // Digests are compared, so that the time taken tells nothing about the token.
        let matches = self.cookie(TOKEN_COOKIE).map(sha256_hex) == Some(sha256_hex(self.posted.raw("_token")));
        if matches || self.is_vouched_sign_in() { Ok(()) } else { Err(forged()) }
    }

    /// Tabs that are restored together each bring a token, and only the last one's cookie stays. For signing in, which
    /// acts in nobody's name, the browser's own word on where the form came from is enough.
    fn is_vouched_sign_in(&self) -> bool {
        self.path().strip_prefix(self.place.root()) == Some("/login")
            && self.header("sec-fetch-site") == Some("same-origin")
            && self.cookie(TOKEN_COOKIE).is_some()
            && self.posted.has("_token")
    }

    /// No script can ask in the mode `navigate`. A navigation that a service worker passes on loses its destination.
    pub fn is_trusted_mode(&self) -> bool {
        !self.place.shares_origin()
            || (self.header("sec-fetch-mode").is_none_or(|mode| mode == "navigate")
                && self.header("sec-fetch-dest").is_none_or(|destination| matches!(destination, "document" | "empty")))
    }

    /// The local path to come back to; empty when there is none.
    pub fn next(&self) -> &str {
        Some(self.query.raw("next")).filter(|next| is_local(next)).unwrap_or_default()
    }

    pub fn next_or_home(&self) -> String {
        if self.next().is_empty() { "/" } else { self.next() }.to_owned()
    }
}

/// Browsers read a backslash as a slash and skip tabs and line ends, so any of those could lead to another host.
pub fn is_local(address: &str) -> bool {
    let path = address.split_once('?').map_or(address, |(path, _)| path);
    path.starts_with('/')
        && !path.starts_with("//")
        && !path.contains('\\')
        && address.bytes().all(|byte| byte.is_ascii_graphic())
}

fn forged() -> Error {
    Error::new(Kind::Forbidden, "forged_form", text!("forged-form"))
}
