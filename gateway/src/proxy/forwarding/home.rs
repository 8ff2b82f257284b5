//! Where a firm's pages live in the browser, and so how much of its cookies and tags must be kept apart.

use http::{HeaderMap, HeaderValue};

use crate::cookies::{self, Jar};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::proxy) enum Home {
    OwnHost,
    SharedOrigin,
}

impl Home {
    pub fn of(jar: Jar) -> Self {
        if jar.firm_host().is_some() { Self::OwnHost } else { Self::SharedOrigin }
    }

    pub fn cookies_for_service(self, request: &HeaderMap, firm: i64) -> Option<HeaderValue> {
        match self {
            Self::OwnHost => cookies::for_service_on_own_host(request),
            Self::SharedOrigin => cookies::for_service(request, firm),
        }
    }

    pub fn cookies_for_browser(
        self,
        set_cookie: &HeaderValue,
        firm: i64,
        request_path: &str,
        host: &str,
    ) -> Vec<HeaderValue> {
        match self {
            Self::OwnHost => cookies::for_browser_on_own_host(set_cookie, firm, request_path),
            Self::SharedOrigin => cookies::for_browser(&cookies::fit_domain(set_cookie, host), firm, request_path),
        }
    }
}
