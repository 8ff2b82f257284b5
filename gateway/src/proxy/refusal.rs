//! The proxy's own answers: problem documents for programs, a redirect or a page for a browser.

use axum::{
    body::Body,
    response::{IntoResponse, Redirect, Response},
};
use cba_directory::{
    Directory, Error, Kind,
    identity::{
        sessions::{SETUP_REQUIRED, STEP_UP_REQUIRED},
        tokens,
    },
    live::Principal,
    text,
};
use cba_web::{
    App,
    api::{Problem, language},
};
use http::{
    HeaderName, HeaderValue, Method, StatusCode,
    header::{ACCEPT, CACHE_CONTROL, ORIGIN, REFERER, UPGRADE_INSECURE_REQUESTS, USER_AGENT, WWW_AUTHENTICATE},
    request::Parts,
};
use serde_json::json;

use super::admission::credentials::Credential;
use crate::{
    config::Config,
    cookies::Jar,
    request::Arrival,
    signin::{
        expected_firm,
        pages::{self, Interrupted},
    },
    upstreams::{Lane, Service},
};

const FIRM_NOT_SELECTED: &str = "firm_not_selected";
const SIGN_IN: HeaderName = HeaderName::from_static("x-cba-sign-in");
const STEP_UP: HeaderName = HeaderName::from_static("x-cba-step-up");
/// Some programs send their Basic credentials only when asked. A browser would ask its user for a password.
const BASIC_CHALLENGE: HeaderValue = HeaderValue::from_static(r#"Basic realm="cba""#);

pub(super) fn answer(
    problem: Problem,
    refused: Option<&Principal>,
    request: &Parts,
    arrival: &Arrival,
    app: &App,
) -> Response {
    if matches!(problem.error.code, STEP_UP_REQUIRED | SETUP_REQUIRED) {
        return ask_for_a_factor(problem, request, arrival, app);
    }
    let is_firm_host = arrival.jar.firm_host().is_some();
    let page = if problem.error.code == FIRM_NOT_SELECTED { "/auth/firms" } else { "/auth/login" };
    let needs_sign_in = problem.status == StatusCode::UNAUTHORIZED;
    if !is_navigation(request, arrival.jar) {
        let language = language(&request.headers, app.directory.settings().language);
        if !needs_sign_in {
            let url = pages::asking::address_for(&app.directory, &problem, refused).map(
                |path| json!({ "requestAccessUrl": format!("{}{path}", sign_in_origin(&app.directory, arrival)) }),
            );
            return problem.with_members(url).render(language).map(Body::from);
        }
        let url = sign_in_url(&app.directory, arrival, page);
        let awaits_challenge = problem.error.code == tokens::MISSING && !is_browser(request);
        let mut response = problem.with_members(json!({ "signInUrl": url })).render(language).map(Body::from);
        response.headers_mut().extend(HeaderValue::try_from(url).map(|url| (SIGN_IN, url)));
        if awaits_challenge {
            response.headers_mut().append(WWW_AUTHENTICATE, BASIC_CHALLENGE);
        }
        return response;
    }
    // On a mismatch, the host has passed to another firm since these cookies were set.
    if needs_sign_in || (is_firm_host && problem.error.code == expected_firm::MISMATCH) {
        return pages::to_sign_in(app, arrival.local_request(request), page, &interrupted(request, arrival));
    }
    pages::refusal(app, arrival.local_request(request), &problem, refused)
}

/// The session is alive, so a program is not told to sign in.
fn ask_for_a_factor(problem: Problem, request: &Parts, arrival: &Arrival, app: &App) -> Response {
    if is_navigation(request, arrival.jar) {
        let prompt = pages::prompt_path(arrival.jar, Some(&interrupted(request, arrival)));
        return ([(CACHE_CONTROL, "no-store")], Redirect::to(&prompt)).into_response();
    }
    let url = format!("{}{}", arrival.client.origin(), pages::prompt_path(arrival.jar, None));
    let language = language(&request.headers, app.directory.settings().language);
    let mut response = problem.with_members(json!({ "stepUpUrl": url })).render(language).map(Body::from);
    response.headers_mut().extend(HeaderValue::try_from(url).map(|url| (STEP_UP, url)));
    response
}

/// It takes `?next=` with the path to come back to.
fn sign_in_url(directory: &Directory, arrival: &Arrival, page: &str) -> String {
    match arrival.jar.firm_host() {
        Some(_) => format!("{}{}/login", arrival.client.origin(), pages::firm_host::ROOT),
        None => format!("{}{page}", sign_in_origin(directory, arrival)),
    }
}

fn sign_in_origin(directory: &Directory, arrival: &Arrival) -> String {
    if arrival.jar.firm_host().is_some() || directory.hosts().cover_every_firm() {
        directory.hosts().sign_in_url().to_owned()
    } else {
        arrival.client.origin()
    }
}

/// A form's target is no place to come back to, but the page that it was on is.
fn interrupted(request: &Parts, arrival: &Arrival) -> Interrupted {
    if request.method == Method::GET {
        let here = request.uri.path_and_query().map_or("/", |here| here.as_str());
        return Interrupted { way_back: here.to_owned(), has_lost_a_form: false };
    }
    let own_page = request.headers.get(REFERER).filter(|page| arrival.client.is_own_origin(page));
    let path = own_page.and_then(|page| page.to_str().ok()?.splitn(4, '/').nth(3)).unwrap_or_default();
    let is_from_a_page = [ORIGIN, REFERER].iter().any(|name| request.headers.contains_key(name));
    Interrupted { way_back: format!("/{path}"), has_lost_a_form: is_from_a_page }
}

/// A firm that has a host is served by cookie nowhere else.
pub(super) fn to_own_host(url: &str, request: &Parts, jar: Jar) -> Result<Response, Problem> {
    match request.uri.path_and_query().filter(|_| request.method == Method::GET && is_navigation(request, jar)) {
        Some(here) => Ok(([(CACHE_CONTROL, "no-store")], Redirect::to(&format!("{url}{here}"))).into_response()),
        None => {
            let error = Error::new(Kind::Unauthenticated, "firm_has_own_host", text!("firm-has-own-host", url = url));
            Err(Problem::from(error).with_members(json!({ "url": url })))
        }
    }
}

fn is_browser(request: &Parts) -> bool {
    request.headers.get(USER_AGENT).is_some_and(|agent| agent.as_bytes().starts_with(b"Mozilla/"))
}

fn is_navigation(request: &Parts, jar: Jar) -> bool {
    let headers = &request.headers;
    let starts =
        |name: &str, start: &str| headers.get(name).is_some_and(|value| value.as_bytes().starts_with(start.as_bytes()));
    // Browsers name the mode only over TLS and on loopback. Elsewhere a script may ask for a page as well, but
    // libraries say so, and a browser offers to upgrade only when it navigates.
    let is_a_script = || {
        starts("x-requested-with", "XMLHttpRequest")
            || headers.contains_key("hx-request")
            || (is_browser(request) && !headers.contains_key(UPGRADE_INSECURE_REQUESTS))
    };
    let looks_like_one = || starts(ACCEPT.as_str(), "text/html") && !is_a_script();
    headers.get("sec-fetch-mode").map_or_else(looks_like_one, |mode| mode == "navigate")
        && !Credential::of(headers, jar).is_bearer()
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

pub(super) fn firm_busy(lane: Lane, max: usize) -> Problem {
    let detail = match lane {
        Lane::Members => text!("firm-busy", max = max),
        Lane::Public => text!("public-paths-busy", max = max),
    };
    Error::unavailable("firm_busy", detail).into()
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
