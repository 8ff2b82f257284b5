//! The proxy's own answers: problem documents for programs, a redirect or a page for a browser.

use axum::{
    body::Body,
    response::{IntoResponse, Redirect, Response},
};
use bytes::Bytes;
use cba_directory::{Error, Kind, text};
use cba_web::{
    App,
    api::{Problem, language},
};
use http::{
    Method, StatusCode,
    header::{ACCEPT, CACHE_CONTROL},
    request::Parts,
};
use pingora::http::RequestHeader;

use crate::{
    config::Config,
    cookies::Jar,
    proxy::admission::credentials::Credential,
    request::Arrival,
    signin::{expected_firm, pages},
    upstreams::Service,
};

const FIRM_NOT_SELECTED: &str = "firm_not_selected";

pub(super) fn answer(problem: Problem, request: &RequestHeader, arrival: &Arrival, app: &App) -> Response {
    if !is_navigation(request, arrival.jar) {
        return problem.render(language(&request.headers, app.directory.settings().language)).map(Body::from);
    }
    let request = arrival.local_request(request);
    match problem.error.code {
        FIRM_NOT_SELECTED if arrival.jar.firm_host().is_none() => pages::to_sign_in(app, request, "/auth/firms"),
        // The host has passed to another firm since these cookies were set.
        expected_firm::MISMATCH if arrival.jar.firm_host().is_some() => pages::to_sign_in(app, request, "/auth/login"),
        _ if problem.status == StatusCode::UNAUTHORIZED => pages::to_sign_in(app, request, "/auth/login"),
        _ => pages::refusal(app, request, &problem),
    }
}

/// A firm that has a host is served by cookie nowhere else.
pub(super) fn to_own_host(url: &str, request: &Parts, jar: Jar) -> Result<Response, Problem> {
    match request.uri.path_and_query().filter(|_| request.method == Method::GET && is_navigation(request, jar)) {
        Some(here) => Ok(([(CACHE_CONTROL, "no-store")], Redirect::to(&format!("{url}{here}"))).into_response()),
        None => {
            let error = Error::new(Kind::Unauthenticated, "firm_has_own_host", text!("firm-has-own-host", url = url));
            Err(Problem::from(error).with_members(serde_json::json!({ "url": url })))
        }
    }
}

/// Browsers name the mode only over TLS and on loopback. Elsewhere, what they accept gives it away.
fn is_navigation(request: &Parts, jar: Jar) -> bool {
    let headers = &request.headers;
    let wants_page = || headers.get(ACCEPT).is_some_and(|accept| accept.as_bytes().starts_with(b"text/html"));
    headers.get("sec-fetch-mode").map_or_else(wants_page, |mode| mode == "navigate")
        && !matches!(Credential::of(headers, jar), Credential::Bearer(_))
}

/// A whole HTTP/1 answer, since there is no parsed request to answer through.
pub(crate) fn headers_too_large(config: &Config) -> Bytes {
    let error =
        Error::new(Kind::TooLarge, "headers_too_large", text!("headers-too-large", max = config.http.header_bytes));
    let problem = Problem::from(error).with_status(StatusCode::REQUEST_HEADER_FIELDS_TOO_LARGE);
    let body = problem.render(config.settings.language).into_body();
    let head = format!(
        "HTTP/1.1 431 Request Header Fields Too Large\r\nContent-Type: application/problem+json\r\n\
         Content-Length: {}\r\nConnection: close\r\n\r\n",
        body.len()
    );
    [head.into_bytes(), body].concat().into()
}

pub(super) fn body_too_large(config: &Config) -> Problem {
    Error::too_large("http.proxied_body_bytes", config.http.proxied_body_bytes.try_into().unwrap_or(usize::MAX)).into()
}

pub(super) fn read_body_too_large(max: usize) -> Problem {
    Error::new(Kind::TooLarge, "body_too_large", text!("read-body-too-large", max = max)).into()
}

pub(super) fn unreadable_request() -> Problem {
    Error::new(Kind::Malformed, "unreadable_request", text!("unreadable-request")).into()
}

pub(super) fn method_not_allowed() -> Problem {
    let error = Error::new(Kind::Malformed, "method_not_allowed", text!("method-not-allowed"));
    Problem::from(error).with_status(StatusCode::METHOD_NOT_ALLOWED)
}

pub(super) fn foreign_origin() -> Problem {
    Error::new(Kind::Forbidden, "origin_not_allowed", text!("origin-not-allowed")).into()
}

pub(super) fn firm_not_selected() -> Problem {
    Error::new(Kind::Unauthenticated, FIRM_NOT_SELECTED, text!("firm-not-selected")).into()
}

pub(super) fn firm_busy(max: usize) -> Problem {
    Error::unavailable("firm_busy", text!("firm-busy", max = max)).into()
}

pub(super) fn upstream_unavailable() -> Problem {
    bad_gateway(Error::new(Kind::Unavailable, "upstream_unavailable", text!("upstream-unavailable")))
}

pub(super) fn connect_timed_out(service: &Service) -> Problem {
    let detail = text!("upstream-connect-timeout", ms = service.connect_timeout.as_millis());
    bad_gateway(Error::new(Kind::Unavailable, "upstream_unavailable", detail))
}

pub(super) fn upstream_failed() -> Problem {
    bad_gateway(Error::new(Kind::Unavailable, "upstream_failed", text!("upstream-failed")))
}

pub(super) fn upstream_timed_out(service: &Service) -> Problem {
    let detail = text!("upstream-timeout", ms = service.response_timeout.as_millis());
    Problem::from(Error::new(Kind::Unavailable, "upstream_timeout", detail)).with_status(StatusCode::GATEWAY_TIMEOUT)
}

fn bad_gateway(error: Error) -> Problem {
    Problem::from(error).with_status(StatusCode::BAD_GATEWAY)
}
