//! Mapping to each firm's own users, and its profile table.

use std::collections::BTreeMap;

use axum::extract::State;
use cba_directory::{
    Page, Paging,
    people::mapping::{AccountMapping, AutoMapping, Mapping, MappingPatch, Unmapped},
};
use cba_web::{
    App,
    api::{Admin, Answer, Done, Json, Path, Query, done, ok},
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};
use uuid::Uuid;

use super::DryRun;

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct Mappings {
    mappings: Vec<AccountMapping>,
}

/// Role keys by profile id.
#[derive(Serialize, Deserialize, ToSchema)]
#[schema(value_type = BTreeMap<String, String>)]
struct Profiles(BTreeMap<i64, String>);

pub fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::new()
        .routes(routes!(list_mappings, map_users))
        .routes(routes!(map_automatically))
        .routes(routes!(get_mapping, map_user, unmap_user))
        .routes(routes!(list_unmapped))
        .routes(routes!(get_profiles, put_profiles))
}

/// List a firm's mappings
#[utoipa::path(get, path = "/v1/firms/{id}/mappings", params(Paging), responses((status = OK, body = Page<Mapping>)))]
async fn list_mappings(
    State(app): State<App>,
    Admin(actor): Admin,
    Path(id): Path<i64>,
    Query(paging): Query<Paging>,
) -> Answer<Page<Mapping>> {
    ok(app.directory.mappings(&actor, id, &paging).await)
}

/// Map accounts: all of them, or none
#[utoipa::path(
    post, path = "/v1/firms/{id}/mappings", request_body = Mappings,
    responses((status = OK, body = Page<Mapping>))
)]
async fn map_users(
    State(app): State<App>,
    Admin(actor): Admin,
    Path(id): Path<i64>,
    Json(body): Json<Mappings>,
) -> Answer<Page<Mapping>> {
    ok(app
        .directory
        .map_accounts(&actor, id, &body.mappings)
        .await
        .map(|items| Page { total: items.len() as i64, items }))
}

/// Map by email, then by username
#[utoipa::path(
    post, path = "/v1/firms/{id}/mappings/auto", params(DryRun),
    responses((status = OK, body = AutoMapping))
)]
async fn map_automatically(
    State(app): State<App>,
    Admin(actor): Admin,
    Path(id): Path<i64>,
    Query(options): Query<DryRun>,
) -> Answer<AutoMapping> {
    ok(app.directory.map_automatically(&actor, id, options.dry_run).await)
}

/// Read one account's mapping
#[utoipa::path(get, path = "/v1/firms/{id}/mappings/{user_id}", responses((status = OK, body = Mapping)))]
async fn get_mapping(
    State(app): State<App>,
    Admin(actor): Admin,
    Path((id, user_id)): Path<(i64, Uuid)>,
) -> Answer<Mapping> {
    ok(app.directory.mapping(&actor, id, user_id).await)
}

/// Map one account
#[utoipa::path(
    put, path = "/v1/firms/{id}/mappings/{user_id}", request_body = MappingPatch,
    responses((status = OK, body = Mapping))
)]
async fn map_user(
    State(app): State<App>,
    Admin(actor): Admin,
    Path((id, user_id)): Path<(i64, Uuid)>,
    Json(patch): Json<MappingPatch>,
) -> Answer<Mapping> {
    ok(app.directory.map_account(&actor, id, user_id, patch).await)
}

/// Remove an account's korid and profile
#[utoipa::path(delete, path = "/v1/firms/{id}/mappings/{user_id}", responses((status = NO_CONTENT)))]
async fn unmap_user(State(app): State<App>, Admin(actor): Admin, Path((id, user_id)): Path<(i64, Uuid)>) -> Done {
    done(
        app.directory
            .map_account(&actor, id, user_id, MappingPatch { korid: Some(None), profile_id: Some(None) })
            .await,
    )
}

/// List the unmapped, in both directions
#[utoipa::path(get, path = "/v1/firms/{id}/unmapped", params(Paging), responses((status = OK, body = Unmapped)))]
async fn list_unmapped(
    State(app): State<App>,
    Admin(actor): Admin,
    Path(id): Path<i64>,
    Query(paging): Query<Paging>,
) -> Answer<Unmapped> {
    ok(app.directory.unmapped(&actor, id, &paging).await)
}

/// Read a firm's profile table
#[utoipa::path(get, path = "/v1/firms/{id}/profiles", responses((status = OK, body = Profiles)))]
async fn get_profiles(State(app): State<App>, Admin(actor): Admin, Path(id): Path<i64>) -> Answer<Profiles> {
    ok(app.directory.profiles(&actor, id).await.map(Profiles))
}

/// Replace a firm's profile table
#[utoipa::path(
    put, path = "/v1/firms/{id}/profiles", request_body = Profiles,
    responses((status = OK, body = Profiles))
)]
async fn put_profiles(
    State(app): State<App>,
    Admin(actor): Admin,
    Path(id): Path<i64>,
    Json(profiles): Json<Profiles>,
) -> Answer<Profiles> {
    ok(app.directory.put_profiles(&actor, id, &profiles.0).await.map(|()| profiles))
}
