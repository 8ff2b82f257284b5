//! What a customer's provider calls.

use axum::{body::Body, extract::State, http::StatusCode};
use cba_web::{
    App,
    api::{Client, Done, Path},
};
use utoipa::ToSchema;
use uuid::Uuid;

#[derive(ToSchema)]
#[expect(dead_code, reason = "it only describes a body")]
pub struct BackChannelLogout {
    logout_token: String,
}

/// End the sessions that a provider's logout token names
#[utoipa::path(
    post, path = "/api/auth/sso/{id}/logout", security(()),
    request_body(content = BackChannelLogout, content_type = "application/x-www-form-urlencoded"),
    responses((status = OK))
)]
pub async fn back_channel_logout(State(app): State<App>, client: Client, Path(id): Path<Uuid>, body: Body) -> Done {
    let form = app.json_body(body).await?;
    let token = url::form_urlencoded::parse(&form).find(|(name, _)| name == "logout_token");
    let token = token.map(|(_, token)| token.into_owned()).unwrap_or_default();
    app.directory.back_channel_logout(id, &token, &client.origin).await?;
    Ok(StatusCode::OK)
}
