//! The OpenID AuthZEN Authorization API 1.0, through which a firm's service asks about its own firm.

mod asker;
mod entities;
mod evaluation;
mod message;
mod properties;
mod search;

use axum::http::{HeaderMap, Uri, header};
use cba_directory::{Error, text};
use cba_web::{
    App,
    api::{Answer, Json},
};
use serde::Serialize;
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

pub fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::new()
        .routes(routes!(evaluation::evaluate))
        .routes(routes!(evaluation::evaluate_many))
        .routes(routes!(search::search_subjects))
        .routes(routes!(search::search_resources))
        .routes(routes!(search::search_actions))
        .routes(routes!(discover))
}

#[derive(Serialize, ToSchema)]
struct AuthzenConfiguration {
    policy_decision_point: String,
    access_evaluation_endpoint: String,
    access_evaluations_endpoint: String,
    search_subject_endpoint: String,
    search_resource_endpoint: String,
    search_action_endpoint: String,
}

/// The AuthZEN discovery document
#[utoipa::path(
    get, path = "/.well-known/authzen-configuration", security(()),
    responses((status = OK, body = AuthzenConfiguration))
)]
async fn discover(uri: Uri, headers: HeaderMap) -> Answer<AuthzenConfiguration> {
    // A client checks the identifier against the address that it asked, so it is built from that address.
    let named = |name| headers.get(name).and_then(|value: &http::HeaderValue| value.to_str().ok());
    let host = uri.authority().cloned().or_else(|| named(header::HOST)?.parse().ok());
    let host = host.ok_or_else(|| Error::invalid("Host", text!("required")))?;
    let is_tls = uri.scheme_str().or(named(header::HeaderName::from_static("x-forwarded-proto"))) == Some("https");
    let base = format!("{}://{host}", if is_tls { "https" } else { "http" });
    Ok(Json(AuthzenConfiguration {
        access_evaluation_endpoint: format!("{base}/access/v1/evaluation"),
        access_evaluations_endpoint: format!("{base}/access/v1/evaluations"),
        search_subject_endpoint: format!("{base}/access/v1/search/subject"),
        search_resource_endpoint: format!("{base}/access/v1/search/resource"),
        search_action_endpoint: format!("{base}/access/v1/search/action"),
        policy_decision_point: base,
    }))
}
