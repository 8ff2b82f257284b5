//! What a browser gets in place of a firm's page: the way to sign in, "no access", or "this firm is unavailable".

use std::sync::Arc;

use axum::response::Response;
use cba_directory::{Result, live::Principal};
use cba_web::{
    App,
    api::Problem,
    kit::{Html, Reply, Visit, address, html},
};
use http::{Method, StatusCode, header::RETRY_AFTER, request::Parts};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};

use super::{Public, account::UNSAVED, asking, firm_host::FirmHost, jar, trip};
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

pub(crate) fn refusal(app: &App, request: Parts, problem: &Problem, refused: Option<&Principal>) -> Response {
    let visit = visit_of(app, request);
    let request = &visit.request;
    let is_outage = problem.status.is_server_error();
    let (icon, title, advice) = match problem.status {
        StatusCode::FORBIDDEN if problem.error.refusal_code.is_some() => ("lock", "error-forbidden", "asking-advice"),
        StatusCode::FORBIDDEN => ("lock", "error-forbidden", "error-forbidden-advice"),
        _ if is_outage => ("alert", "error-firm-unavailable", "error-firm-unavailable-advice"),
        _ => ("alert", "error-refused", ""),
    };
    // The path is not canonical if that was the fault, so it is only ever repeated as a relative address.
    let again = visit.link("error-again", "").primary().when(is_outage && request.method == Method::GET);
    let home = visit.link("error-home", "/").when(!is_outage && request.uri.path() != "/");
    // The form is on the sign-in host, where a firm's scripts can neither send it nor read the answer.
    let ask = asking::address_for(&visit.directory, problem, refused).map(|path| {
        let host = if jar(&visit).firm_host().is_some() { visit.directory.hosts().sign_in_url() } else { "" };
        let here = request.uri.path_and_query().filter(|_| request.method == Method::GET);
        let href = address(&format!("{host}{path}"), &[(asking::WAY_BACK, here.map_or("", |here| here.as_str()))]);
        visit.link("asking-ask", href).primary()
    });
    let ways = [
        ask,
        again,
        home,
        Some(visit.link("choose-switch", visit.own("/firms"))),
        Some(visit.link("account-title", visit.own("/account"))),
    ];
    let id = request.headers.get("x-request-id").and_then(|id| id.to_str().ok());
    let id = id.map(|id| html::listing(&visit.say("asking-for-operator"), &format!("X-Request-Id: {id}")));
    // A policy's own message says more than the usual advice.
    let detail = problem.error.detail.render(visit.language);
    let (advice, detail) = match problem.error.detail.is_written() {
        true => (detail, Html::default()),
        false => (visit.say(advice), html::paragraph(html::quiet(detail))),
    };
    let page = visit
        .message(icon, title, advice, who_and_where(&visit, problem, refused))
        .with(html::several(ways.map(Html::from)))
        .with(html::group("footnote", [detail, id.into()]))
        .status(problem.status);
    let mut response = Arc::new(visit).respond(page.show());
    response.headers_mut().extend(problem.error.retry_after_seconds.map(|seconds| (RETRY_AFTER, seconds.into())));
    response
}

/// What to read out to an administrator. Being in the wrong firm or account is often the whole cause.
fn who_and_where(visit: &Visit, problem: &Problem, refused: Option<&Principal>) -> Html {
    let Some((code, refused)) = problem.error.refusal_code.zip(refused) else { return Html::default() };
    let facts = visit.facts([
        ("asking-signed-in", (&refused.subject.username).into()),
        ("asking-firm", (&refused.firm.record.name).into()),
        ("asking-code", html::code(code.to_string())),
    ]);
    html::group("refused", [facts])
}
