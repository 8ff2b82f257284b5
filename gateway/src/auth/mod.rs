//! `/api/auth` and the JWKS, served on both the public and the admin listener.

mod me;
mod passwords;
mod published;
mod sessions;

use axum::{extract::FromRequestParts, http::request::Parts};
use cba_admin_api::{
    App,
    http::{Problem, bearer_token},
};
use cba_directory::{sessions::Authenticated, tokens::TokenKind};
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
        .routes(routes!(passwords::change_password))
        .routes(routes!(passwords::forgot_password))
        .routes(routes!(passwords::reset_password))
        .routes(routes!(published::jwks))
        .routes(routes!(published::get_obligations))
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
