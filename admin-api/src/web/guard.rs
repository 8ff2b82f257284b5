//! Keeps other sites, and other people's scripts, from acting in a signed-in person's name.

use cba_directory::{Error, Kind, Result, random_token, sha256_hex, text};

use super::Visit;

/// The longest that browsers keep a cookie.
pub(super) const COOKIE_DAYS: i64 = 400;
const TOKEN_COOKIE: &str = "form";

pub(super) const HEADERS: [(&str, &str); 6] = [
    (
        "content-security-policy",
        "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; connect-src 'self'; \
         form-action 'self'; frame-ancestors 'none'; base-uri 'none'",
    ),
    ("cross-origin-opener-policy", "same-origin"),
    // Keeps a reset link out of `Referer`. With `no-referrer`, forms would be posted from the origin `null`.
    ("referrer-policy", "strict-origin"),
    ("x-frame-options", "DENY"),
    ("x-content-type-options", "nosniff"),
    ("cache-control", "no-store"),
];

impl Visit {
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
        let is_own = match (self.header("sec-fetch-site"), self.header("origin")) {
            (Some(site), _) => site == "same-origin",
            (None, Some(origin)) => origin
                .split_once("://")
                .zip(self.header("x-forwarded-host"))
                .is_some_and(|((_, host), own)| host.eq_ignore_ascii_case(own)),
            (None, None) => true,
        };
        if is_own && self.is_trusted_mode() { Ok(()) } else { Err(forged()) }
    }

    pub(super) fn require_form_token(&self) -> Result<()> {
        // Digests are compared, so that the time taken tells nothing about the token.
        let matches = self.cookie(TOKEN_COOKIE).map(sha256_hex) == Some(sha256_hex(self.posted.raw("_token")));
        if matches { Ok(()) } else { Err(forged()) }
    }

    fn is_trusted_mode(&self) -> bool {
        !self.place.shares_origin()
            || (self.header("sec-fetch-mode").is_none_or(|mode| mode == "navigate")
                && self.header("sec-fetch-dest").is_none_or(|destination| destination == "document"))
    }

    /// The local path to come back to; empty when there is none.
    pub fn next(&self) -> &str {
        Some(self.query.raw("next")).filter(|next| is_local(next)).unwrap_or_default()
    }
}

/// Browsers read a backslash as a slash and skip tabs and line ends, so any of those could lead to another host.
pub(super) fn is_local(path: &str) -> bool {
    path.starts_with('/') && !path.starts_with("//") && path.bytes().all(|b| b.is_ascii_graphic() && b != b'\\')
}

fn forged() -> Error {
    Error::new(Kind::Forbidden, "forged_form", text!("forged-form"))
}
