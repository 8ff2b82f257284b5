//! Answering requests for access.

use axum::extract::State;
use cba_directory::{
    Page, Paging,
    access::grants::NewGrant,
    requests::{AccessRequest, RequestFilter},
};
use cba_web::{
    App,
    api::{Answer, Json, Path, Person, Query, ok},
};
use serde::Deserialize;
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};
use uuid::Uuid;

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct Granting {
    /// Given to the asker in the same step. Without it, the access has been given in some other way.
    grant: Option<NewGrant>,
    /// One line, for the asker.
    reply: Option<String>,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct Declining {
    /// One line, for the asker.
    reply: Option<String>,
}

pub fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::new()
        .routes(routes!(list_access_requests))
        .routes(routes!(get_access_request))
        .routes(routes!(grant_access_request))
        .routes(routes!(decline_access_request))
}

/// List the requests for access that one may answer
#[utoipa::path(
    get, path = "/v1/access-requests", params(RequestFilter, Paging),
    responses((status = OK, body = Page<AccessRequest>))
)]
async fn list_access_requests(
    State(app): State<App>,
    Person(actor): Person,
    Query(filter): Query<RequestFilter>,
    Query(paging): Query<Paging>,
) -> Answer<Page<AccessRequest>> {
    ok(app.directory.access_requests(&actor, &filter, &paging).await)
}

/// Read a request for access
#[utoipa::path(get, path = "/v1/access-requests/{id}", responses((status = OK, body = AccessRequest)))]
async fn get_access_request(
    State(app): State<App>,
    Person(actor): Person,
    Path(id): Path<Uuid>,
) -> Answer<AccessRequest> {
    ok(app.directory.access_request(&actor, id).await)
}

/// Grant a request for access
#[utoipa::path(
    post, path = "/v1/access-requests/{id}/grant", request_body = Granting,
    responses((status = OK, body = AccessRequest))
)]
async fn grant_access_request(
    State(app): State<App>,
    Person(actor): Person,
    Path(id): Path<Uuid>,
    Json(Granting { grant, reply }): Json<Granting>,
) -> Answer<AccessRequest> {
    let request = app.directory.grant_access_request(&actor, id, grant, None, reply.as_deref()).await?;
    if let Some(id) = request.grant_id
        && let Ok(grant) = app.directory.grant(&actor, id).await
    {
        app.gate.close_requests_met_by(&actor, &grant).await;
    }
    ok(Ok(request))
}

/// Decline a request for access
#[utoipa::path(
    post, path = "/v1/access-requests/{id}/decline", request_body = Declining,
    responses((status = OK, body = AccessRequest))
)]
async fn decline_access_request(
    State(app): State<App>,
    Person(actor): Person,
    Path(id): Path<Uuid>,
    Json(Declining { reply }): Json<Declining>,
) -> Answer<AccessRequest> {
    ok(app.directory.decline_access_request(&actor, id, reply.as_deref()).await)
}
