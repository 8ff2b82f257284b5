//! `/api/auth` and the JWKS, served on both the public and the admin listener.

mod access_requests;
mod factors;
mod me;
mod passwords;
mod providers;
mod published;
mod sessions;

use axum::{
    Router,
    extract::FromRequestParts,
    http::request::Parts,
    routing::{get, post},
};
use cba_directory::identity::{sessions::Authenticated, tokens::TokenKind};
use cba_web::{
    App,
    api::{Problem, bearer_token},
};
use utoipa_axum::{router::OpenApiRouter, routes};

pub fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::new()
        .routes(routes!(sessions::login))
        .routes(routes!(sessions::select_firm))
        .routes(routes!(sessions::refresh))
        .routes(routes!(sessions::logout))
        .routes(routes!(sessions::list_own_sessions))
        .routes(routes!(sessions::end_own_session))
        .routes(routes!(me::me))
        .routes(routes!(me::list_own_firms))
        .routes(routes!(access_requests::list_own_access_requests, access_requests::ask_for_access))
        .routes(routes!(passwords::change_password))
        .routes(routes!(passwords::forgot_password))
        .routes(routes!(passwords::reset_password))
        .routes(routes!(factors::begin_totp))
        .routes(routes!(factors::confirm_totp))
        .routes(routes!(factors::step_up))
        .routes(routes!(factors::list_own_factors))
        .routes(routes!(factors::remove_own_factor))
        .routes(routes!(factors::renew_recovery_codes))
        .routes(routes!(providers::back_channel_logout))
        .routes(routes!(published::jwks))
        .routes(routes!(published::get_obligations))
}

/// Those that are safe on a firm's own host.
pub(crate) fn firm_host_routes() -> Router<App> {
    Router::new()
        .route("/.cba/me", get(me::me))
        .route("/api/auth/me", get(me::me))
        .route("/api/auth/firms", get(me::list_own_firms))
        .route("/api/auth/logout", post(sessions::logout))
        .route("/api/auth/step-up", post(factors::step_up))
        .route("/api/auth/obligations/{id}", get(published::get_obligations))
        .route("/.well-known/jwks.json", get(published::jwks))
}

/// The holder of a cluster token or a firm token.
struct SignedInPerson(Authenticated);

impl FromRequestParts<App> for SignedInPerson {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Self, Problem> {
        let token = bearer_token(&parts.headers)?;
        Ok(Self(app.directory.authenticate(token, &[TokenKind::Cluster, TokenKind::Firm]).await?))
    }
}

/// The holder of a cluster token, which no firm's front end should have.
struct ClusterPerson(Authenticated);

impl FromRequestParts<App> for ClusterPerson {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Self, Problem> {
        Ok(Self(app.directory.authenticate(bearer_token(&parts.headers)?, &[TokenKind::Cluster]).await?))
    }
}
