//! The script that a single-page front end includes to learn that its session has ended.

use axum::{
    extract::{Request, State},
    response::{IntoResponse, Response},
};
use cba_web::{
    App,
    kit::{SESSION_SCRIPT, Visit},
};
use http::header::{CACHE_CONTROL, CONTENT_TYPE, VARY};
use serde_json::json;

use super::Public;

pub async fn on_shared_origin(State(app): State<App>, request: Request) -> Response {
    script(app, request, "/api/auth/me")
}

pub async fn on_firm_host(State(app): State<App>, request: Request) -> Response {
    script(app, request, "/.cba/me")
}

fn script(app: App, request: Request, me: &str) -> Response {
    let visit = Visit::new(app, request.into_parts().0, &Public);
    let options = json!({
        "me": me, "message": visit.say("account-banner"), "link": visit.say("account-banner-link"),
        "stepUp": { "message": visit.say("confirm-banner"), "link": visit.say("confirm-title") },
    });
    let headers = [
        (CONTENT_TYPE, "text/javascript; charset=utf-8"),
        (CACHE_CONTROL, "private, max-age=3600"),
        (VARY, "Accept-Language"),
    ];
    // In a function, so that its names stay out of the page's.
    (headers, format!("(() => {{\n{}\nwatchSession({options});\n}})();\n", SESSION_SCRIPT.replace("export ", "")))
        .into_response()
}
