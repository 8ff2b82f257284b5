//! "No access" and "this firm is unavailable", for a browser that asked for a firm's page.

use std::sync::Arc;

use axum::response::Response;
use cba_admin_api::{
    App,
    http::Problem,
    web::{Html, Visit, html},
};
use http::{Method, StatusCode, header::RETRY_AFTER, request::Parts};

use super::Public;

pub(crate) fn refusal(app: &App, request: Parts, problem: &Problem) -> Response {
    let v = Visit::new(app.clone(), request, &Public);
    let request = &v.request;
    let is_outage = problem.status.is_server_error();
    let (icon, title, advice) = match problem.status {
        StatusCode::FORBIDDEN => ("lock", "error-forbidden", "error-forbidden-advice"),
        _ if is_outage => ("alert", "error-firm-unavailable", "error-firm-unavailable-advice"),
        _ => ("alert", "error-refused", ""),
    };
    // The path is not canonical if that was the fault, so it is only ever repeated as a relative address.
    let again = v.link("error-again", "").primary().when(is_outage && request.method == Method::GET);
    let home = v.link("error-home", "/").when(!is_outage && request.uri.path() != "/");
    let ways =
        [again, home, Some(v.link("choose-switch", "/auth/firms")), Some(v.link("account-title", "/auth/account"))];
    let id = request.headers.get("x-request-id").and_then(|id| id.to_str().ok());
    let cause = [html::quiet(problem.error.detail.render(v.language)), html::quiet(html::code(id))];
    let page = v.message(icon, title, advice, html::several(ways.map(Html::from)));
    let page = page.with(html::group("footnote", [html::lines(cause)])).status(problem.status);
    let mut response = Arc::new(v).respond(page.show());
    response.headers_mut().extend(problem.error.retry_after_seconds.map(|seconds| (RETRY_AFTER, seconds.into())));
    response
}
