//! People's second factors, as administrators see them.

use axum::extract::State;
use cba_directory::{
    Page, Paging,
    identity::factors::{Factors, UnenrolledFilter},
    people::accounts,
};
use cba_web::{
    App,
    api::{Admin, Answer, Done, Path, Person, Query, done, ok},
};
use utoipa_axum::{router::OpenApiRouter, routes};
use uuid::Uuid;

pub fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::new().routes(routes!(list_user_factors, reset_user_factors)).routes(routes!(list_unenrolled_users))
}

/// List an account's second factors
#[utoipa::path(get, path = "/v1/users/{id}/factors", responses((status = OK, body = Factors)))]
async fn list_user_factors(State(app): State<App>, Person(actor): Person, Path(id): Path<Uuid>) -> Answer<Factors> {
    ok(app.directory.factors_of_account(&actor, id).await)
}

/// Remove an account's second factors and recovery codes, unlock it and end its sessions
#[utoipa::path(delete, path = "/v1/users/{id}/factors", responses((status = NO_CONTENT)))]
async fn reset_user_factors(State(app): State<App>, Person(actor): Person, Path(id): Path<Uuid>) -> Done {
    done(app.directory.reset_factors(&actor, id).await)
}

/// List the accounts that can sign in and have no second factor
#[utoipa::path(
    get, path = "/v1/unenrolled-users", params(UnenrolledFilter, Paging),
    responses((status = OK, body = Page<accounts::Person>))
)]
async fn list_unenrolled_users(
    State(app): State<App>,
    Admin(actor): Admin,
    Query(filter): Query<UnenrolledFilter>,
    Query(paging): Query<Paging>,
) -> Answer<Page<accounts::Person>> {
    ok(app.directory.unenrolled(&actor, &filter, &paging).await)
}
