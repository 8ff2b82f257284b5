//! Asking for access, for a front end that does so by itself.

use axum::extract::State;
use cba_directory::{Error, Page, Paging, requests::OwnRequest, text};
use cba_web::{
    App,
    api::{Answer, Client, Created, Json, Query, created, ok},
};
use serde::Deserialize;
use utoipa::ToSchema;

use super::SignedInPerson;

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct NewAccessRequest {
    /// From the problem document of the refusal.
    refusal_code: String,
    /// One line, for whoever answers.
    note: Option<String>,
}

/// List one's own requests for access, with their outcomes
#[utoipa::path(
    get, path = "/api/auth/access-requests", params(Paging),
    responses((status = OK, body = Page<OwnRequest>))
)]
pub async fn list_own_access_requests(
    State(app): State<App>,
    SignedInPerson(who): SignedInPerson,
    Query(paging): Query<Paging>,
) -> Answer<Page<OwnRequest>> {
    ok(app.directory.own_access_requests(&who, &paging).await)
}

/// Ask for the access that one was refused
#[utoipa::path(
    post, path = "/api/auth/access-requests", request_body = NewAccessRequest,
    responses((status = CREATED, body = OwnRequest))
)]
pub async fn ask_for_access(
    State(app): State<App>,
    SignedInPerson(who): SignedInPerson,
    client: Client,
    Json(new): Json<NewAccessRequest>,
) -> Created<OwnRequest> {
    let code = new.refusal_code.parse().map_err(|()| Error::invalid("refusalCode", text!("bad-refusal-code")))?;
    created(app.directory.ask_for_access(&who, code, new.note.as_deref(), (&client.origin, client.language)).await)
}
