//! Capabilities and roles.

use axum::extract::State;
use cba_directory::{
    Page, Paging,
    access::{
        capabilities::{Capability, CapabilityDefinition, CapabilityPatch},
        roles::{Role, RoleFields, RoleFilter},
    },
};
use cba_web::{
    App,
    api::{Admin, Answer, Created, Csa, Done, Json, Path, Person, Query, created, done, ok},
};
use utoipa_axum::{router::OpenApiRouter, routes};

pub fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::new()
        .routes(routes!(list_capabilities, create_capability))
        .routes(routes!(get_capability, update_capability, delete_capability))
        .routes(routes!(list_roles, create_role))
        .routes(routes!(get_role, update_role, delete_role))
}

/// List capabilities, by group
#[utoipa::path(get, path = "/v1/capabilities", params(Paging), responses((status = OK, body = Page<Capability>)))]
async fn list_capabilities(
    State(app): State<App>,
    Admin(actor): Admin,
    Query(paging): Query<Paging>,
) -> Answer<Page<Capability>> {
    ok(app.directory.capabilities(&actor, &paging))
}

/// Create a capability
#[utoipa::path(
    post, path = "/v1/capabilities", request_body = CapabilityDefinition,
    responses((status = CREATED, body = Capability))
)]
async fn create_capability(
    State(app): State<App>,
    Csa(actor): Csa,
    Json(new): Json<CapabilityDefinition>,
) -> Created<Capability> {
    created(app.directory.create_capability(&actor, new).await)
}

/// Read a capability
#[utoipa::path(get, path = "/v1/capabilities/{key}", responses((status = OK, body = Capability)))]
async fn get_capability(State(app): State<App>, Admin(actor): Admin, Path(key): Path<String>) -> Answer<Capability> {
    ok(app.directory.capability(&actor, &key))
}

/// Change a capability
#[utoipa::path(
    patch, path = "/v1/capabilities/{key}", request_body = CapabilityPatch,
    responses((status = OK, body = Capability))
)]
async fn update_capability(
    State(app): State<App>,
    Csa(actor): Csa,
    Path(key): Path<String>,
    Json(patch): Json<CapabilityPatch>,
) -> Answer<Capability> {
    ok(app.directory.update_capability(&actor, &key, patch).await)
}

/// Delete a capability that nothing names
#[utoipa::path(delete, path = "/v1/capabilities/{key}", responses((status = NO_CONTENT)))]
async fn delete_capability(State(app): State<App>, Csa(actor): Csa, Path(key): Path<String>) -> Done {
    done(app.directory.delete_capability(&actor, &key).await)
}

/// List roles
#[utoipa::path(get, path = "/v1/roles", params(RoleFilter, Paging), responses((status = OK, body = Page<Role>)))]
async fn list_roles(
    State(app): State<App>,
    Person(actor): Person,
    Query(filter): Query<RoleFilter>,
    Query(paging): Query<Paging>,
) -> Answer<Page<Role>> {
    ok(app.directory.roles(&actor, &filter, &paging).await)
}

/// Create a role
#[utoipa::path(post, path = "/v1/roles", request_body = RoleFields, responses((status = CREATED, body = Role)))]
async fn create_role(State(app): State<App>, Person(actor): Person, Json(fields): Json<RoleFields>) -> Created<Role> {
    created(app.directory.create_role(&actor, fields).await)
}

/// Read a role by its id, or a cluster role by its key
#[utoipa::path(get, path = "/v1/roles/{id}", responses((status = OK, body = Role)))]
async fn get_role(State(app): State<App>, Person(actor): Person, Path(id): Path<String>) -> Answer<Role> {
    ok(app.directory.role(&actor, &id).await)
}

/// Change a role
#[utoipa::path(patch, path = "/v1/roles/{id}", request_body = RoleFields, responses((status = OK, body = Role)))]
async fn update_role(
    State(app): State<App>,
    Person(actor): Person,
    Path(id): Path<String>,
    Json(fields): Json<RoleFields>,
) -> Answer<Role> {
    ok(app.directory.update_role(&actor, &id, fields).await)
}

/// Delete a role that is not in use
#[utoipa::path(delete, path = "/v1/roles/{id}", responses((status = NO_CONTENT)))]
async fn delete_role(State(app): State<App>, Person(actor): Person, Path(id): Path<String>) -> Done {
    done(app.directory.delete_role(&actor, &id).await)
}
