//! Service keys and signing keys.

use axum::extract::State;
use cba_directory::{
    Page, Paging,
    identity::{
        service_keys::{CreatedServiceKey, NewServiceKey, ServiceKey, ServiceKeyFilter},
        tokens::SigningKeyRecord,
    },
};
use cba_web::{
    App,
    api::{Admin, Answer, Created, Csa, Done, Json, Path, Query, created, done, ok},
};
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::{router::OpenApiRouter, routes};
use uuid::Uuid;

pub fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::new()
        .routes(routes!(list_service_keys, create_service_key))
        .routes(routes!(get_service_key, revoke_service_key))
        .routes(routes!(list_signing_keys))
        .routes(routes!(rotate_signing_keys))
}

/// List service keys
#[utoipa::path(
    get, path = "/v1/service-keys", params(ServiceKeyFilter, Paging),
    responses((status = OK, body = Page<ServiceKey>))
)]
async fn list_service_keys(
    State(app): State<App>,
    Admin(actor): Admin,
    Query(filter): Query<ServiceKeyFilter>,
    Query(paging): Query<Paging>,
) -> Answer<Page<ServiceKey>> {
    ok(app.directory.service_keys(&actor, &filter, &paging).await)
}

/// Create a service key
#[utoipa::path(
    post, path = "/v1/service-keys", request_body = NewServiceKey,
    responses((status = CREATED, body = CreatedServiceKey))
)]
async fn create_service_key(
    State(app): State<App>,
    Admin(actor): Admin,
    Json(new): Json<NewServiceKey>,
) -> Created<CreatedServiceKey> {
    created(app.directory.create_service_key(&actor, new).await)
}

/// Read a service key
#[utoipa::path(get, path = "/v1/service-keys/{id}", responses((status = OK, body = ServiceKey)))]
async fn get_service_key(State(app): State<App>, Admin(actor): Admin, Path(id): Path<Uuid>) -> Answer<ServiceKey> {
    ok(app.directory.service_key(&actor, id).await)
}

/// Revoke a service key
#[utoipa::path(delete, path = "/v1/service-keys/{id}", responses((status = NO_CONTENT)))]
async fn revoke_service_key(State(app): State<App>, Admin(actor): Admin, Path(id): Path<Uuid>) -> Done {
    done(app.directory.revoke_service_key(&actor, id).await)
}

/// List the published signing keys
#[utoipa::path(get, path = "/v1/signing-keys", params(Paging), responses((status = OK, body = Page<SigningKeyRecord>)))]
async fn list_signing_keys(
    State(app): State<App>,
    Csa(actor): Csa,
    Query(paging): Query<Paging>,
) -> Answer<Page<SigningKeyRecord>> {
    ok(app.directory.signing_keys(&actor, &paging))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Rotation {
    /// For a leaked key: sign with the new one at once, and refuse every token of the old ones.
    #[serde(default)]
    now: bool,
}

/// Publish a new key, which starts signing ten minutes later
#[utoipa::path(
    post, path = "/v1/signing-keys/rotate", params(Rotation),
    responses((status = CREATED, body = SigningKeyRecord))
)]
async fn rotate_signing_keys(
    State(app): State<App>,
    Csa(actor): Csa,
    Query(Rotation { now }): Query<Rotation>,
) -> Created<SigningKeyRecord> {
    created(if now { app.directory.withdraw_keys(&actor).await } else { app.directory.rotate_keys(&actor).await })
}
