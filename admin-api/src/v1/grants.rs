//! Grants and delegations.

use axum::{
    extract::{FromRequestParts, State},
    http::request::Parts,
};
use cba_directory::{
    Actor, Page, Paging,
    access::grants::{Grant, GrantFilter, GrantPatch, NewGrant},
};
use cba_web::{
    App,
    api::{Answer, AnyActor, Created, Done, Json, Path, Problem, Query, created, done, ok},
};
use utoipa_axum::{router::OpenApiRouter, routes};
use uuid::Uuid;

/// A person, or the one whose signed context a service key sends back in `X-CBA-Context`.
struct Giver(Actor);

impl FromRequestParts<App> for Giver {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Self, Problem> {
        let AnyActor(actor) = AnyActor::from_request_parts(parts, app).await?;
        let context = parts.headers.get("x-cba-context").and_then(|value| value.to_str().ok());
        Ok(Self(app.directory.on_behalf(actor, context).await?))
    }
}

pub fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::new().routes(routes!(list_grants, create_grant)).routes(routes!(
        get_grant,
        update_grant,
        revoke_grant
    ))
}

/// List grants
#[utoipa::path(
    get, path = "/v1/grant-assignments", params(GrantFilter, Paging),
    responses((status = OK, body = Page<Grant>))
)]
async fn list_grants(
    State(app): State<App>,
    Giver(actor): Giver,
    Query(filter): Query<GrantFilter>,
    Query(paging): Query<Paging>,
) -> Answer<Page<Grant>> {
    ok(app.directory.grants(&actor, &filter, &paging).await)
}

/// Give or delegate a grant
///
/// A service key acts for the person whose signed context it sends in `X-CBA-Context`, here and on the other grant routes.
#[utoipa::path(
    post, path = "/v1/grant-assignments", request_body = NewGrant,
    responses((status = CREATED, body = Grant))
)]
async fn create_grant(State(app): State<App>, Giver(actor): Giver, Json(new): Json<NewGrant>) -> Created<Grant> {
    let grant = app.directory.create_grant(&actor, new).await?;
    app.gate.close_requests_met_by(&actor, &grant).await;
    created(Ok(grant))
}

/// Read a grant
#[utoipa::path(get, path = "/v1/grant-assignments/{id}", responses((status = OK, body = Grant)))]
async fn get_grant(State(app): State<App>, Giver(actor): Giver, Path(id): Path<Uuid>) -> Answer<Grant> {
    ok(app.directory.grant(&actor, id).await)
}

/// Change a grant
#[utoipa::path(
    patch, path = "/v1/grant-assignments/{id}", request_body = GrantPatch,
    responses((status = OK, body = Grant))
)]
async fn update_grant(
    State(app): State<App>,
    Giver(actor): Giver,
    Path(id): Path<Uuid>,
    Json(patch): Json<GrantPatch>,
) -> Answer<Grant> {
    let grant = app.directory.update_grant(&actor, id, patch).await?;
    app.gate.close_requests_met_by(&actor, &grant).await;
    ok(Ok(grant))
}

/// Revoke a grant, and its delegations
#[utoipa::path(delete, path = "/v1/grant-assignments/{id}", responses((status = NO_CONTENT)))]
async fn revoke_grant(State(app): State<App>, Giver(actor): Giver, Path(id): Path<Uuid>) -> Done {
    done(app.directory.revoke_grant(&actor, id).await)
}
