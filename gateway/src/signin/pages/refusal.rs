//! What a browser gets in place of a firm's page: the way to sign in, "no access", or "this firm is unavailable".

use std::sync::Arc;

use axum::response::Response;
use cba_directory::Result;
use cba_web::{
    App,
    api::Problem,
    kit::{Html, Reply, Visit, html},
};
use http::{Method, StatusCode, header::RETRY_AFTER, request::Parts};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};

use super::{Public, account::UNSAVED, firm_host::FirmHost, jar, trip};
use crate::cookies::Jar;

fn visit_of(app: &App, request: Parts) -> Visit {
    let is_firm_host = request.extensions.get::<Jar>().is_some_and(|jar| jar.firm_host().is_some());
    Visit::new(app.clone(), request, if is_firm_host { &FirmHost } else { &Public })
}

/// What someone was doing when they turned out not to be signed in.
pub(crate) struct Interrupted {
    pub way_back: String,
    pub has_lost_a_form: bool,
}

/// `page` is where the sign-in host takes over, for a browser that is not on a firm's host.
pub(crate) fn to_sign_in(app: &App, request: Parts, page: &str, interrupted: &Interrupted) -> Response {
    let visit = visit_of(app, request);
    let outcome = sign_in_address(&visit, page, interrupted).and_then(Reply::go);
    Arc::new(visit).respond(outcome)
}

fn sign_in_address(
    visit: &Visit,
    page: &str,
    Interrupted { way_back, has_lost_a_form }: &Interrupted,
) -> Result<String> {
    let (hosts, is_firm_host) = (visit.directory.hosts(), jar(visit).firm_host().is_some());
    // A session under any other name would be unknown to the firms' hosts.
    let host = if is_firm_host || hosts.cover_every_firm() { hosts.sign_in_url() } else { "" };
    let next = if is_firm_host { trip::prepare(visit, way_back, 1)? } else { way_back.clone() };
    let encoded = utf8_percent_encode(&next, NON_ALPHANUMERIC);
    Ok(match (has_lost_a_form, is_firm_host) {
        (true, _) => format!("{host}/auth/login?next={encoded}&{UNSAVED}=1"),
        (false, true) => format!("{host}{next}"),
        (false, false) => format!("{host}{page}?next={encoded}"),
    })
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
