//! Which other origins may call the gateway from a browser.

use http::{
    HeaderMap, HeaderName, HeaderValue, Method,
    header::{
        ACCESS_CONTROL_ALLOW_CREDENTIALS, ACCESS_CONTROL_ALLOW_HEADERS, ACCESS_CONTROL_ALLOW_METHODS,
        ACCESS_CONTROL_ALLOW_ORIGIN, ACCESS_CONTROL_EXPOSE_HEADERS, ACCESS_CONTROL_MAX_AGE,
        ACCESS_CONTROL_REQUEST_HEADERS, ACCESS_CONTROL_REQUEST_METHOD, ORIGIN, UPGRADE, VARY,
    },
    request::Parts,
};

use super::Client;
use crate::config::WebOrigin;

const FETCH_SITE: HeaderName = HeaderName::from_static("sec-fetch-site");

#[derive(Clone)]
pub(super) struct Origins(Vec<WebOrigin>);

impl Origins {
    pub fn new(configured: Vec<WebOrigin>) -> Self {
        Self(configured)
    }

    /// The request's `Origin`, if it is a configured one.
    pub fn allowed<'a>(&self, request: &'a HeaderMap) -> Option<&'a HeaderValue> {
        self.0.iter().find_map(|allowed| request.get(ORIGIN).filter(|origin| *origin == allowed.as_str()))
    }

    /// Browsers attach cookies to what other sites send too, so a request that can change something
    /// must show where it comes from.
    pub fn may_use_cookies(&self, request: &Parts, client: &Client) -> bool {
        let headers = &request.headers;
        let only_reads = matches!(request.method, Method::GET | Method::HEAD | Method::OPTIONS);
        (only_reads && !headers.contains_key(UPGRADE))
            || self.allowed(headers).is_some()
            || match headers.get(ORIGIN).filter(|origin| *origin != "null") {
                Some(origin) => client.is_own_origin(origin),
                None => headers.get(FETCH_SITE).is_some_and(|site| site == "same-origin"),
            }
    }

    /// Replaces a service's own CORS verdict with the gateway's.
    pub fn mark(&self, request: &HeaderMap, response: &mut HeaderMap) {
        if !self.0.is_empty() {
            response.append(VARY, HeaderValue::from_static("Origin"));
        }
        let Some(origin) = self.allowed(request) else {
            response.remove(ACCESS_CONTROL_ALLOW_ORIGIN);
            response.remove(ACCESS_CONTROL_ALLOW_CREDENTIALS);
            return;
        };
        response.insert(ACCESS_CONTROL_ALLOW_ORIGIN, origin.clone());
        response.insert(ACCESS_CONTROL_ALLOW_CREDENTIALS, HeaderValue::from_static("true"));
        let exposed = "Content-Disposition, Location, Retry-After, WWW-Authenticate, X-Request-Id";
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
