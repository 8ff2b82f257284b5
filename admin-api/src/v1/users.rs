//! Accounts.

use axum::extract::State;
use cba_directory::{
    Page, Paging,
    identity::sessions::SessionRecord,
    people::{
        accounts::{Account, AccountFilter, AccountPatch, CreatedAccount, NewAccount, TemporaryPassword},
        mapping::Mapping,
    },
};
use cba_web::{
    App,
    api::{Admin, Answer, Created, Done, Json, Path, Person, Query, created, done, ok},
};
use utoipa_axum::{router::OpenApiRouter, routes};
use uuid::Uuid;

pub fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::new()
        .routes(routes!(list_users, create_user))
        .routes(routes!(get_user, update_user, deactivate_user))
        .routes(routes!(unlock_user))
        .routes(routes!(reset_user_password))
        .routes(routes!(list_user_firms))
        .routes(routes!(list_user_sessions, end_user_sessions))
}

/// List accounts
#[utoipa::path(get, path = "/v1/users", params(AccountFilter, Paging), responses((status = OK, body = Page<Account>)))]
async fn list_users(
    State(app): State<App>,
    Admin(actor): Admin,
    Query(filter): Query<AccountFilter>,
    Query(paging): Query<Paging>,
) -> Answer<Page<Account>> {
    ok(app.directory.accounts(&actor, &filter, &paging).await)
}

/// Create an account
#[utoipa::path(
    post, path = "/v1/users", request_body = NewAccount,
    responses((status = CREATED, body = CreatedAccount))
)]
async fn create_user(
    State(app): State<App>,
    Person(actor): Person,
    Json(new): Json<NewAccount>,
) -> Created<CreatedAccount> {
    created(app.directory.create_account(&actor, new).await)
}

/// Read an account
#[utoipa::path(get, path = "/v1/users/{id}", responses((status = OK, body = Account)))]
async fn get_user(State(app): State<App>, Person(actor): Person, Path(id): Path<Uuid>) -> Answer<Account> {
    ok(app.directory.account(&actor, id).await)
}

/// Change an account
#[utoipa::path(patch, path = "/v1/users/{id}", request_body = AccountPatch, responses((status = OK, body = Account)))]
async fn update_user(
    State(app): State<App>,
    Person(actor): Person,
    Path(id): Path<Uuid>,
    Json(patch): Json<AccountPatch>,
) -> Answer<Account> {
    ok(app.directory.update_account(&actor, id, patch).await)
}

/// Deactivate an account, keeping its history
#[utoipa::path(delete, path = "/v1/users/{id}", responses((status = NO_CONTENT)))]
async fn deactivate_user(State(app): State<App>, Person(actor): Person, Path(id): Path<Uuid>) -> Done {
    done(app.directory.deactivate_account(&actor, id).await)
}

/// Unlock an account
#[utoipa::path(post, path = "/v1/users/{id}/unlock", responses((status = OK, body = Account)))]
async fn unlock_user(State(app): State<App>, Person(actor): Person, Path(id): Path<Uuid>) -> Answer<Account> {
    ok(app.directory.unlock_account(&actor, id).await)
}

/// Give an account a temporary password
#[utoipa::path(post, path = "/v1/users/{id}/reset-password", responses((status = OK, body = TemporaryPassword)))]
async fn reset_user_password(
    State(app): State<App>,
    Person(actor): Person,
    Path(id): Path<Uuid>,
) -> Answer<TemporaryPassword> {
    ok(app.directory.reset_password(&actor, id).await)
}

/// List the firms that an account reaches, with its mapping in each
#[utoipa::path(get, path = "/v1/users/{id}/firms", params(Paging), responses((status = OK, body = Page<Mapping>)))]
async fn list_user_firms(
    State(app): State<App>,
    Admin(actor): Admin,
    Path(id): Path<Uuid>,
    Query(paging): Query<Paging>,
) -> Answer<Page<Mapping>> {
    ok(app.directory.firms_of_account(&actor, id, &paging).await)
}

/// List an account's open sessions
#[utoipa::path(
    get, path = "/v1/users/{id}/sessions", params(Paging),
    responses((status = OK, body = Page<SessionRecord>))
)]
async fn list_user_sessions(
    State(app): State<App>,
    Person(actor): Person,
    Path(id): Path<Uuid>,
    Query(paging): Query<Paging>,
) -> Answer<Page<SessionRecord>> {
    ok(app.directory.sessions_of(&actor, id, &paging).await)
}

/// Sign an account out everywhere
#[utoipa::path(delete, path = "/v1/users/{id}/sessions", responses((status = NO_CONTENT)))]
async fn end_user_sessions(State(app): State<App>, Person(actor): Person, Path(id): Path<Uuid>) -> Done {
    done(app.directory.end_sessions_of(&actor, id).await)
}
