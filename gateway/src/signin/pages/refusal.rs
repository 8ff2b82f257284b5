//! What a browser gets in place of a firm's page: the way to sign in, "no access", or "this firm is unavailable".

use std::sync::Arc;

use axum::response::Response;
use cba_web::{
    App,
    api::Problem,
    kit::{Html, Reply, Visit, html},
};
use http::{Method, StatusCode, header::RETRY_AFTER, request::Parts};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};

use super::{Public, firm_host::FirmHost, jar, trip};
use crate::cookies::Jar;

fn visit_of(app: &App, request: Parts) -> Visit {
    let is_firm_host = request.extensions.get::<Jar>().is_some_and(|jar| jar.firm_host().is_some());
    Visit::new(app.clone(), request, if is_firm_host { &FirmHost } else { &Public })
}

/// `page` is where the sign-in host takes over. The path is canonical by now, so it cannot name another host.
pub(crate) fn to_sign_in(app: &App, request: Parts, page: &str) -> Response {
    let visit = visit_of(app, request);
    // A form's target is no place to come back to.
    let here = visit.request.uri.path_and_query().filter(|_| visit.request.method == Method::GET);
    let here = here.map_or("/", |here| here.as_str());
    let hosts = visit.directory.hosts();
    let outcome = if jar(&visit).firm_host().is_some() {
        trip::begin(&visit, here)
    } else {
        // A session under any other name would be unknown to the firms' hosts.
        let host = if hosts.cover_every_firm() { hosts.sign_in_url() } else { "" };
        Reply::go(format!("{host}{page}?next={}", utf8_percent_encode(here, NON_ALPHANUMERIC)))
    };
    Arc::new(visit).respond(outcome)
}

pub(crate) fn refusal(app: &App, request: Parts, problem: &Problem) -> Response {
    let visit = visit_of(app, request);
    let request = &visit.request;
    let is_outage = problem.status.is_server_error();
    let (icon, title, advice) = match problem.status {
        StatusCode::FORBIDDEN => ("lock", "error-forbidden", "error-forbidden-advice"),
        _ if is_outage => ("alert", "error-firm-unavailable", "error-firm-unavailable-advice"),
        _ => ("alert", "error-refused", ""),
    };
    // The path is not canonical if that was the fault, so it is only ever repeated as a relative address.
    let again = visit.link("error-again", "").primary().when(is_outage && request.method == Method::GET);
    let home = visit.link("error-home", "/").when(!is_outage && request.uri.path() != "/");
    let ways = [
        again,
        home,
        Some(visit.link("choose-switch", visit.own("/firms"))),
        Some(visit.link("account-title", visit.own("/account"))),
    ];
    let id = request.headers.get("x-request-id").and_then(|id| id.to_str().ok());
    let cause = [html::quiet(problem.error.detail.render(visit.language)), html::quiet(html::code(id))];
    let page = visit.message(icon, title, advice, html::several(ways.map(Html::from)));
    let page = page.with(html::group("footnote", [html::lines(cause)])).status(problem.status);
    let mut response = Arc::new(visit).respond(page.show());
    response.headers_mut().extend(problem.error.retry_after_seconds.map(|seconds| (RETRY_AFTER, seconds.into())));
    response
}
