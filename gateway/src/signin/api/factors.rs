//! One's own second factors. Passkeys need a browser, so only the pages enrol and use them.

use axum::extract::State;
use cba_directory::identity::factors::{Factors, Proof, RecoveryCodes, TotpSecret};
use cba_web::{
    App,
    api::{Answer, Client, Done, Json, Path, done, ok},
};
use serde::Deserialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::{ClusterPerson, SignedInPerson};

#[derive(Deserialize, ToSchema)]
pub struct OwnPassword {
    password: String,
}

#[derive(Deserialize, ToSchema)]
pub struct OneTimeCode {
    /// Spaces are ignored.
    code: String,
}

/// Begin to enrol an authenticator app, with a cluster token
#[utoipa::path(post, path = "/api/auth/totp", request_body = OwnPassword, responses((status = OK, body = TotpSecret)))]
pub async fn begin_totp(
    State(app): State<App>,
    ClusterPerson(who): ClusterPerson,
    client: Client,
    Json(own): Json<OwnPassword>,
) -> Answer<TotpSecret> {
    ok(app.directory.begin_totp(&who, &own.password, &client.origin).await)
}

/// Turn the app on with its first code, replacing any earlier app and recovery codes
#[utoipa::path(
    post, path = "/api/auth/totp/confirm", request_body = OneTimeCode,
    responses((status = OK, body = RecoveryCodes))
)]
pub async fn confirm_totp(
    State(app): State<App>,
    ClusterPerson(who): ClusterPerson,
    client: Client,
    Json(given): Json<OneTimeCode>,
) -> Answer<RecoveryCodes> {
    ok(app.directory.confirm_totp(&who, &given.code, &client.origin).await)
}

/// Give a code or a recovery code in this session
#[utoipa::path(post, path = "/api/auth/step-up", request_body = OneTimeCode, responses((status = NO_CONTENT)))]
pub async fn step_up(
    State(app): State<App>,
    SignedInPerson(who): SignedInPerson,
    client: Client,
    Json(given): Json<OneTimeCode>,
) -> Done {
    done(app.directory.step_up(&who, Proof::Code(&given.code), &client.origin).await)
}

/// List one's own second factors
#[utoipa::path(get, path = "/api/auth/factors", responses((status = OK, body = Factors)))]
pub async fn list_own_factors(State(app): State<App>, SignedInPerson(who): SignedInPerson) -> Answer<Factors> {
    ok(app.directory.own_factors(&who).await)
}

/// Remove one of one's own second factors, with a cluster token
#[utoipa::path(delete, path = "/api/auth/factors/{id}", responses((status = NO_CONTENT)))]
pub async fn remove_own_factor(
    State(app): State<App>,
    ClusterPerson(who): ClusterPerson,
    client: Client,
    Path(id): Path<Uuid>,
) -> Done {
    done(app.directory.remove_factor(&who, id, &client.origin).await)
}

/// Replace one's recovery codes, with a cluster token
#[utoipa::path(post, path = "/api/auth/recovery-codes", responses((status = OK, body = RecoveryCodes)))]
pub async fn renew_recovery_codes(
    State(app): State<App>,
    ClusterPerson(who): ClusterPerson,
    client: Client,
) -> Answer<RecoveryCodes> {
    ok(app.directory.renew_recovery_codes(&who, &client.origin).await)
}
