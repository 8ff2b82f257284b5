//! Units and their members.

use axum::extract::State;
use cba_directory::{
    Page, Paging,
    access::units::{NewUnit, Unit, UnitFilter, UnitPatch, UnitUpsert, UpsertReport},
    people::groups::Member,
};
use cba_web::{
    App,
    api::{Answer, AnyActor, Created, Done, Json, Path, Person, Query, created, done, ok},
};
use serde::Deserialize;
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};
use uuid::Uuid;

use super::{Added, UserIds};

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct UnitBatch {
    /// A service key may leave it out.
    firm_id: Option<i64>,
    units: Vec<UnitUpsert>,
}

pub fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::new()
        .routes(routes!(list_units, create_unit))
        .routes(routes!(upsert_units))
        .routes(routes!(get_unit, update_unit, delete_unit))
        .routes(routes!(list_unit_members, add_unit_members))
        .routes(routes!(remove_unit_member))
}

/// List units
#[utoipa::path(get, path = "/v1/units", params(UnitFilter, Paging), responses((status = OK, body = Page<Unit>)))]
async fn list_units(
    State(app): State<App>,
    Person(actor): Person,
    Query(filter): Query<UnitFilter>,
    Query(paging): Query<Paging>,
) -> Answer<Page<Unit>> {
    ok(app.directory.units(&actor, &filter, &paging).await)
}

/// Create a unit
#[utoipa::path(post, path = "/v1/units", request_body = NewUnit, responses((status = CREATED, body = Unit)))]
async fn create_unit(State(app): State<App>, Person(actor): Person, Json(new): Json<NewUnit>) -> Created<Unit> {
    created(app.directory.create_unit(&actor, new).await)
}

/// Create or update units and their links by kind and key: all of them, or none
#[utoipa::path(post, path = "/v1/units/bulk", request_body = UnitBatch, responses((status = OK, body = UpsertReport)))]
async fn upsert_units(
    State(app): State<App>,
    AnyActor(actor): AnyActor,
    Json(batch): Json<UnitBatch>,
) -> Answer<UpsertReport> {
    ok(app.directory.upsert_units(&actor, batch.firm_id, batch.units).await)
}

/// Read a unit
#[utoipa::path(get, path = "/v1/units/{id}", responses((status = OK, body = Unit)))]
async fn get_unit(State(app): State<App>, Person(actor): Person, Path(id): Path<Uuid>) -> Answer<Unit> {
    ok(app.directory.unit(&actor, id).await)
}

/// Change or move a unit
#[utoipa::path(patch, path = "/v1/units/{id}", request_body = UnitPatch, responses((status = OK, body = Unit)))]
async fn update_unit(
    State(app): State<App>,
    Person(actor): Person,
    Path(id): Path<Uuid>,
    Json(patch): Json<UnitPatch>,
) -> Answer<Unit> {
    ok(app.directory.update_unit(&actor, id, patch).await)
}

/// Delete a unit that has no grants, no roles and nothing beneath it
#[utoipa::path(delete, path = "/v1/units/{id}", responses((status = NO_CONTENT)))]
async fn delete_unit(State(app): State<App>, Person(actor): Person, Path(id): Path<Uuid>) -> Done {
    done(app.directory.delete_unit(&actor, id).await)
}

/// List a unit's members
#[utoipa::path(get, path = "/v1/units/{id}/members", params(Paging), responses((status = OK, body = Page<Member>)))]
async fn list_unit_members(
    State(app): State<App>,
    Person(actor): Person,
    Path(id): Path<Uuid>,
    Query(paging): Query<Paging>,
) -> Answer<Page<Member>> {
    ok(app.directory.unit_members(&actor, id, &paging).await)
}

/// Add members to a unit
#[utoipa::path(post, path = "/v1/units/{id}/members", request_body = UserIds, responses((status = OK, body = Added)))]
async fn add_unit_members(
    State(app): State<App>,
    Person(actor): Person,
    Path(id): Path<Uuid>,
    Json(body): Json<UserIds>,
) -> Answer<Added> {
    ok(app.directory.add_unit_members(&actor, id, &body.user_ids).await.map(|added| Added { added }))
}

/// Take a member out of a unit
#[utoipa::path(delete, path = "/v1/units/{id}/members/{user_id}", responses((status = NO_CONTENT)))]
async fn remove_unit_member(
    State(app): State<App>,
    Person(actor): Person,
    Path((id, user_id)): Path<(Uuid, Uuid)>,
) -> Done {
    done(app.directory.remove_unit_member(&actor, id, user_id).await)
}
