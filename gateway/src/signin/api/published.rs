//! What a firm's service fetches in order to trust and apply a signed context.

use axum::{
    extract::State,
    http::{HeaderMap, header},
    response::IntoResponse,
};
use cba_directory::Error;
use cba_web::{
    App,
    api::{Json, Path, Problem, bearer_token},
};

/// The public keys that verify the gateway's tokens and contexts
#[utoipa::path(get, path = "/.well-known/jwks.json", security(()), responses((status = OK, body = Object)))]
pub async fn jwks(State(app): State<App>) -> impl IntoResponse {
    // A leaked key is withdrawn at once, so no cache on the way may keep it.
    ([(header::CACHE_CONTROL, "no-cache")], Json(app.directory.jwks()))
}

/// Obligations that were too large for the header, with the context that refers to them as the bearer token
#[utoipa::path(get, path = "/api/auth/obligations/{id}", responses((status = OK, body = Object)))]
pub async fn get_obligations(
    State(app): State<App>,
    headers: HeaderMap,
    Path(id): Path<String>,
) -> Result<impl IntoResponse, Problem> {
    let context = app.directory.verify_context(bearer_token(&headers)?).await?;
    let reference = context.pointer("/obligations/ref").and_then(|reference| reference.as_str()?.rsplit('/').next());
    if reference != Some(&id) {
        return Err(Error::not_found().into());
    }
    Ok(([(header::CONTENT_TYPE, "application/json")], app.directory.stored_obligations(&id).await?))
}
