//! Customers' own identity providers.

use axum::extract::State;
use cba_directory::{
    Page, Paging,
    identity::providers::{NewProvider, Provider, ProviderPatch},
};
use cba_web::{
    App,
    api::{Answer, Created, Csa, Done, Json, Path, Person, Query, created, done, ok},
};
use utoipa_axum::{router::OpenApiRouter, routes};
use uuid::Uuid;

pub fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::new()
        .routes(routes!(list_providers, create_provider))
        .routes(routes!(get_provider, update_provider, delete_provider))
        .routes(routes!(unlink_user_identities))
}

/// List identity providers
#[utoipa::path(get, path = "/v1/identity-providers", params(Paging), responses((status = OK, body = Page<Provider>)))]
async fn list_providers(
    State(app): State<App>,
    Csa(actor): Csa,
    Query(paging): Query<Paging>,
) -> Answer<Page<Provider>> {
    ok(app.directory.providers(&actor, &paging).await)
}

/// Add a group's identity provider, after checking its discovery document and keys
#[utoipa::path(
    post, path = "/v1/identity-providers", request_body = NewProvider,
    responses((status = CREATED, body = Provider))
)]
async fn create_provider(State(app): State<App>, Csa(actor): Csa, Json(new): Json<NewProvider>) -> Created<Provider> {
    created(app.directory.create_provider(&actor, new).await)
}

/// Read an identity provider
#[utoipa::path(get, path = "/v1/identity-providers/{id}", responses((status = OK, body = Provider)))]
async fn get_provider(State(app): State<App>, Csa(actor): Csa, Path(id): Path<Uuid>) -> Answer<Provider> {
    ok(app.directory.provider(&actor, id).await)
}

/// Change an identity provider
#[utoipa::path(
    patch, path = "/v1/identity-providers/{id}", request_body = ProviderPatch,
    responses((status = OK, body = Provider))
)]
async fn update_provider(
    State(app): State<App>,
    Csa(actor): Csa,
    Path(id): Path<Uuid>,
    Json(patch): Json<ProviderPatch>,
) -> Answer<Provider> {
    ok(app.directory.update_provider(&actor, id, patch).await)
}

/// Remove an identity provider, ending its sessions
#[utoipa::path(delete, path = "/v1/identity-providers/{id}", responses((status = NO_CONTENT)))]
async fn delete_provider(State(app): State<App>, Csa(actor): Csa, Path(id): Path<Uuid>) -> Done {
    done(app.directory.delete_provider(&actor, id).await)
}

/// Unlink an account from its identities at providers, ending their sessions
#[utoipa::path(delete, path = "/v1/users/{id}/identities", responses((status = NO_CONTENT)))]
async fn unlink_user_identities(State(app): State<App>, Person(actor): Person, Path(id): Path<Uuid>) -> Done {
    done(app.directory.unlink_identities(&actor, id).await)
}
