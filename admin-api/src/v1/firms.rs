//! Firms and their people.

use axum::extract::State;
use cba_directory::{
    Page, Paging,
    access::newcomers::Newcomer,
    people::accounts::CreatedAccount,
    people::firms::{Firm, FirmPatch, FirmPerson, FirmRights, NewFirm, PeopleFilter},
};
use cba_web::{
    App,
    api::{Admin, Answer, Created, Csa, Done, Json, Path, Person, Query, created, done, ok},
};
use utoipa_axum::{router::OpenApiRouter, routes};

pub fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::new()
        .routes(routes!(list_firms, create_firm))
        .routes(routes!(get_firm, update_firm, deactivate_firm))
        .routes(routes!(list_firm_users, create_firm_user))
        .routes(routes!(get_firm_rights))
}

/// List firms
#[utoipa::path(get, path = "/v1/firms", params(Paging), responses((status = OK, body = Page<Firm>)))]
async fn list_firms(State(app): State<App>, Admin(actor): Admin, Query(paging): Query<Paging>) -> Answer<Page<Firm>> {
    ok(app.directory.firms(&actor, &paging).await)
}

/// Create a firm
#[utoipa::path(post, path = "/v1/firms", request_body = NewFirm, responses((status = CREATED, body = Firm)))]
async fn create_firm(State(app): State<App>, Csa(actor): Csa, Json(new): Json<NewFirm>) -> Created<Firm> {
    created(app.directory.create_firm(&actor, new).await)
}

/// Read a firm
#[utoipa::path(get, path = "/v1/firms/{id}", responses((status = OK, body = Firm)))]
async fn get_firm(State(app): State<App>, Admin(actor): Admin, Path(id): Path<i64>) -> Answer<Firm> {
    ok(app.directory.firm(&actor, id).await)
}

/// Change a firm
#[utoipa::path(patch, path = "/v1/firms/{id}", request_body = FirmPatch, responses((status = OK, body = Firm)))]
async fn update_firm(
    State(app): State<App>,
    Csa(actor): Csa,
    Path(id): Path<i64>,
    Json(patch): Json<FirmPatch>,
) -> Answer<Firm> {
    ok(app.directory.update_firm(&actor, id, patch).await)
}

/// Deactivate a firm
#[utoipa::path(delete, path = "/v1/firms/{id}", responses((status = NO_CONTENT)))]
async fn deactivate_firm(State(app): State<App>, Csa(actor): Csa, Path(id): Path<i64>) -> Done {
    done(app.directory.deactivate_firm(&actor, id).await)
}

/// List a firm's people
#[utoipa::path(
    get, path = "/v1/firms/{id}/users", params(PeopleFilter, Paging),
    responses((status = OK, body = Page<FirmPerson>))
)]
async fn list_firm_users(
    State(app): State<App>,
    Person(actor): Person,
    Path(id): Path<i64>,
    Query(filter): Query<PeopleFilter>,
    Query(paging): Query<Paging>,
) -> Answer<Page<FirmPerson>> {
    ok(app.directory.firm_people(&actor, id, &filter, &paging).await)
}

/// Make a person: the account, with its role, unit and team
#[utoipa::path(
    post, path = "/v1/firms/{id}/users", request_body = Newcomer,
    responses((status = CREATED, body = CreatedAccount))
)]
async fn create_firm_user(
    State(app): State<App>,
    Person(actor): Person,
    Path(id): Path<i64>,
    Json(new): Json<Newcomer>,
) -> Created<CreatedAccount> {
    created(app.directory.create_newcomer(&actor, id, new).await)
}

/// What the caller may administer in a firm
#[utoipa::path(get, path = "/v1/firms/{id}/rights", responses((status = OK, body = FirmRights)))]
async fn get_firm_rights(State(app): State<App>, Person(actor): Person, Path(id): Path<i64>) -> Answer<FirmRights> {
    ok(app.directory.firm_rights(&actor, id).await)
}
