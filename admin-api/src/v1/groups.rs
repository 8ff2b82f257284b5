//! Groups, their firms and their members.

use axum::extract::State;
use cba_directory::{
    Page, Paging,
    people::{
        accounts::Person,
        groups::{Group, GroupFirm, GroupPatch, Member, NewGroup},
    },
};
use cba_web::{
    App,
    api::{Admin, Answer, Created, Csa, Done, Json, Path, Query, created, done, ok},
};
use serde::Deserialize;
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};
use uuid::Uuid;

use super::{Added, UserIds};

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct FirmIds {
    firm_ids: Vec<i64>,
}

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct Memberships {
    user_ids: Vec<Uuid>,
    group_ids: Vec<i64>,
}

pub fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::new()
        .routes(routes!(list_groups, create_group))
        .routes(routes!(get_group, update_group, delete_group))
        .routes(routes!(list_group_firms, add_group_firms))
        .routes(routes!(remove_group_firm))
        .routes(routes!(list_group_users, add_group_users))
        .routes(routes!(remove_group_user))
        .routes(routes!(add_memberships))
        .routes(routes!(list_removed_users))
}

/// List groups
#[utoipa::path(get, path = "/v1/groups", params(Paging), responses((status = OK, body = Page<Group>)))]
async fn list_groups(State(app): State<App>, Admin(actor): Admin, Query(paging): Query<Paging>) -> Answer<Page<Group>> {
    ok(app.directory.groups(&actor, &paging).await)
}

/// Create a group
#[utoipa::path(post, path = "/v1/groups", request_body = NewGroup, responses((status = CREATED, body = Group)))]
async fn create_group(State(app): State<App>, Csa(actor): Csa, Json(new): Json<NewGroup>) -> Created<Group> {
    created(app.directory.create_group(&actor, new).await)
}

/// Read a group
#[utoipa::path(get, path = "/v1/groups/{id}", responses((status = OK, body = Group)))]
async fn get_group(State(app): State<App>, Admin(actor): Admin, Path(id): Path<i64>) -> Answer<Group> {
    ok(app.directory.group(&actor, id).await)
}

/// Change or deactivate a group
#[utoipa::path(patch, path = "/v1/groups/{id}", request_body = GroupPatch, responses((status = OK, body = Group)))]
async fn update_group(
    State(app): State<App>,
    Csa(actor): Csa,
    Path(id): Path<i64>,
    Json(patch): Json<GroupPatch>,
) -> Answer<Group> {
    ok(app.directory.update_group(&actor, id, patch).await)
}

/// Delete a group that has no members
#[utoipa::path(delete, path = "/v1/groups/{id}", responses((status = NO_CONTENT)))]
async fn delete_group(State(app): State<App>, Csa(actor): Csa, Path(id): Path<i64>) -> Done {
    done(app.directory.delete_group(&actor, id).await)
}

/// List a group's firms
#[utoipa::path(get, path = "/v1/groups/{id}/firms", params(Paging), responses((status = OK, body = Page<GroupFirm>)))]
async fn list_group_firms(
    State(app): State<App>,
    Admin(actor): Admin,
    Path(id): Path<i64>,
    Query(paging): Query<Paging>,
) -> Answer<Page<GroupFirm>> {
    ok(app.directory.group_firms(&actor, id, &paging).await)
}

/// Add firms to a group
#[utoipa::path(post, path = "/v1/groups/{id}/firms", request_body = FirmIds, responses((status = OK, body = Added)))]
async fn add_group_firms(
    State(app): State<App>,
    Csa(actor): Csa,
    Path(id): Path<i64>,
    Json(body): Json<FirmIds>,
) -> Answer<Added> {
    ok(app.directory.add_group_firms(&actor, id, &body.firm_ids).await.map(|added| Added { added }))
}

/// Take a firm out of a group
#[utoipa::path(delete, path = "/v1/groups/{id}/firms/{firm_id}", responses((status = NO_CONTENT)))]
async fn remove_group_firm(State(app): State<App>, Csa(actor): Csa, Path((id, firm_id)): Path<(i64, i64)>) -> Done {
    done(app.directory.remove_group_firm(&actor, id, firm_id).await)
}

/// List a group's members
#[utoipa::path(get, path = "/v1/groups/{id}/users", params(Paging), responses((status = OK, body = Page<Member>)))]
async fn list_group_users(
    State(app): State<App>,
    Admin(actor): Admin,
    Path(id): Path<i64>,
    Query(paging): Query<Paging>,
) -> Answer<Page<Member>> {
    ok(app.directory.group_members(&actor, id, &paging).await)
}

/// Add accounts to a group
#[utoipa::path(post, path = "/v1/groups/{id}/users", request_body = UserIds, responses((status = OK, body = Added)))]
async fn add_group_users(
    State(app): State<App>,
    Admin(actor): Admin,
    Path(id): Path<i64>,
    Json(body): Json<UserIds>,
) -> Answer<Added> {
    ok(app.directory.add_group_members(&actor, id, &body.user_ids).await.map(|added| Added { added }))
}

/// Add many accounts to many groups
#[utoipa::path(post, path = "/v1/memberships", request_body = Memberships, responses((status = OK, body = Added)))]
async fn add_memberships(State(app): State<App>, Admin(actor): Admin, Json(body): Json<Memberships>) -> Answer<Added> {
    ok(app.directory.add_memberships(&actor, &body.group_ids, &body.user_ids).await.map(|added| Added { added }))
}

/// List the accounts that the caller took out of their last group, and may put back
#[utoipa::path(get, path = "/v1/removed-users", params(Paging), responses((status = OK, body = Page<Person>)))]
async fn list_removed_users(
    State(app): State<App>,
    Admin(actor): Admin,
    Query(paging): Query<Paging>,
) -> Answer<Page<Person>> {
    ok(app.directory.removed_people(&actor, &paging).await)
}

/// Take an account out of a group
#[utoipa::path(delete, path = "/v1/groups/{id}/users/{user_id}", responses((status = NO_CONTENT)))]
async fn remove_group_user(
    State(app): State<App>,
    Admin(actor): Admin,
    Path((id, user_id)): Path<(i64, Uuid)>,
) -> Done {
    done(app.directory.remove_group_member(&actor, id, user_id).await)
}
