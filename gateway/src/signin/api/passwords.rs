//! People setting their own password.

use axum::extract::State;
use cba_web::{
    App,
    api::{Client, Done, Json, done},
};
use serde::Deserialize;
use utoipa::ToSchema;

use super::SignedInPerson;

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct PasswordChange {
    old_password: String,
    new_password: String,
}

#[derive(Deserialize, ToSchema)]
pub struct ForgottenPassword {
    email: String,
}

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct PasswordReset {
    /// From the link in the mail.
    token: String,
    new_password: String,
}

/// Change one's password, ending one's other sessions
#[utoipa::path(post, path = "/api/auth/change-password", request_body = PasswordChange, responses((status = NO_CONTENT)))]
pub async fn change_password(
    State(app): State<App>,
    SignedInPerson(who): SignedInPerson,
    client: Client,
    Json(change): Json<PasswordChange>,
) -> Done {
    done(app.directory.change_password(&who, &change.old_password, &change.new_password, &client.origin).await)
}

/// Ask for a reset link, with the same answer whether or not the address is known
#[utoipa::path(
    post, path = "/api/auth/forgot-password", security(()), request_body = ForgottenPassword,
    responses((status = NO_CONTENT))
)]
pub async fn forgot_password(State(app): State<App>, client: Client, Json(forgotten): Json<ForgottenPassword>) -> Done {
    done(app.directory.forgot_password(&forgotten.email, client.language))
}

/// Set a password through a reset link, ending every session
#[utoipa::path(
    post, path = "/api/auth/reset-password", security(()), request_body = PasswordReset,
    responses((status = NO_CONTENT))
)]
pub async fn reset_password(State(app): State<App>, client: Client, Json(reset): Json<PasswordReset>) -> Done {
    done(app.directory.reset_forgotten_password(&reset.token, &reset.new_password, &client.origin).await)
}
