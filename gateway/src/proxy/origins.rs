//! Which other origins may call the gateway from a browser.

use cba_directory::Directory;
use http::{
    HeaderMap, HeaderName, HeaderValue, Method,
    header::{
        ACCESS_CONTROL_ALLOW_CREDENTIALS, ACCESS_CONTROL_ALLOW_HEADERS, ACCESS_CONTROL_ALLOW_METHODS,
        ACCESS_CONTROL_ALLOW_ORIGIN, ACCESS_CONTROL_EXPOSE_HEADERS, ACCESS_CONTROL_MAX_AGE,
        ACCESS_CONTROL_REQUEST_HEADERS, ACCESS_CONTROL_REQUEST_METHOD, ORIGIN, REFERER, UPGRADE, VARY,
    },
    request::Parts,
};

use crate::{
    config::WebOrigin,
    request::{Arrival, client::Authority},
};

const FETCH_SITE: HeaderName = HeaderName::from_static("sec-fetch-site");
const FETCH_MODE: HeaderName = HeaderName::from_static("sec-fetch-mode");

#[derive(Clone)]
pub(super) struct Origins {
    configured: Vec<WebOrigin>,
    directory: Directory,
}

impl Origins {
    pub fn new(configured: Vec<WebOrigin>, directory: Directory) -> Self {
        Self { configured, directory }
    }

    /// The request's `Origin`, if it is a configured one.
    pub fn allowed<'a>(&self, request: &'a HeaderMap) -> Option<&'a HeaderValue> {
        self.configured.iter().find_map(|allowed| request.get(ORIGIN).filter(|origin| *origin == allowed.as_str()))
    }

    /// Browsers attach cookies to what other sites send too, so a request that can change something must show where
    /// it comes from. Firms' hosts are one site, and one firm's pages get nothing from another even if they are
    /// configured.
    pub fn may_use_cookies(&self, request: &Parts, arrival: &Arrival) -> bool {
        let headers = &request.headers;
        let only_reads =
            matches!(request.method, Method::GET | Method::HEAD | Method::OPTIONS) && !headers.contains_key(UPGRADE);
        match headers.get(ORIGIN).filter(|origin| *origin != "null") {
            Some(origin) if arrival.client.is_own_origin(origin) => true,
            Some(origin) if self.is_a_firms(origin.as_bytes()) => false,
            Some(_) => only_reads || self.allowed(headers).is_some(),
            None if only_reads => !self.is_embedded_by_sibling(headers),
            None => headers.get(FETCH_SITE).is_some_and(|site| site == "same-origin"),
        }
    }

    fn is_a_firms(&self, origin: &[u8]) -> bool {
        Authority::of_origin(origin).is_some_and(|(_, authority)| self.directory.firm_at(&authority.name).is_some())
    }

    /// A script or an image tag reads across origins with no CORS to stop it.
    fn is_embedded_by_sibling(&self, request: &HeaderMap) -> bool {
        let is_referred_by = |origin: &WebOrigin| {
            let rest = request.get(REFERER).and_then(|page| page.as_bytes().strip_prefix(origin.as_str().as_bytes()));
            rest.is_some_and(|path| path.starts_with(b"/")) && !self.is_a_firms(origin.as_str().as_bytes())
        };
        request.get(FETCH_SITE).is_some_and(|site| site == "same-site")
            && request.get(FETCH_MODE).is_some_and(|mode| mode == "no-cors")
            && self.directory.has_firm_hosts()
            && !self.configured.iter().any(is_referred_by)
    }

    /// Replaces a service's own CORS verdict with the gateway's.
    pub fn mark(&self, request: &HeaderMap, response: &mut HeaderMap) {
        if !self.configured.is_empty() {
            response.append(VARY, HeaderValue::from_static("Origin"));
        }
        let Some(origin) = self.allowed(request) else {
            response.remove(ACCESS_CONTROL_ALLOW_ORIGIN);
            response.remove(ACCESS_CONTROL_ALLOW_CREDENTIALS);
            return;
        };
        response.insert(ACCESS_CONTROL_ALLOW_ORIGIN, origin.clone());
        if self.is_a_firms(origin.as_bytes()) {
            response.remove(ACCESS_CONTROL_ALLOW_CREDENTIALS);
        } else {
            response.insert(ACCESS_CONTROL_ALLOW_CREDENTIALS, HeaderValue::from_static("true"));
        }
        let exposed = "Content-Disposition, Location, Retry-After, WWW-Authenticate, X-CBA-Sign-In, X-Request-Id";
        response.append(ACCESS_CONTROL_EXPOSE_HEADERS, HeaderValue::from_static(exposed));
    }
}

pub(super) fn is_preflight(request: &Parts) -> bool {
    request.method == Method::OPTIONS
        && request.headers.contains_key(ORIGIN)
        && request.headers.contains_key(ACCESS_CONTROL_REQUEST_METHOD)
}

/// Allows whatever a configured origin asks for: the request itself is judged when it comes.
pub(super) fn preflight_headers(request: &HeaderMap) -> HeaderMap {
    let mut headers = HeaderMap::new();
    for (asked, answer) in [
        (ACCESS_CONTROL_REQUEST_METHOD, ACCESS_CONTROL_ALLOW_METHODS),
        (ACCESS_CONTROL_REQUEST_HEADERS, ACCESS_CONTROL_ALLOW_HEADERS),
    ] {
        headers.extend(request.get(asked).map(|value| (answer, value.clone())));
    }
    headers.insert(ACCESS_CONTROL_MAX_AGE, HeaderValue::from_static("600"));
    headers
}
