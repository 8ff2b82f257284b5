//! Opening, renewing and ending sessions.

use axum::{body::Body, extract::State, http::HeaderMap};
use cba_directory::{
    Page, Paging,
    identity::{
        sessions::{FirmAccess, SessionRecord, SignedIn},
        signin::{self, SecondStep},
        tokens::TokenKind,
    },
};
use cba_web::{
    App,
    api::{Answer, Client, Done, Json, Path, Query, bearer_token, done, ok},
};
use serde::Deserialize;
use serde_json::json;
use utoipa::ToSchema;
use uuid::Uuid;

use super::SignedInPerson;

#[derive(Deserialize, ToSchema)]
pub struct Login {
    /// Or the email address.
    username: String,
    password: String,
    /// For an account with a second factor: six digits, or a recovery code.
    code: Option<String>,
}

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct FirmSelection {
    firm_id: i64,
}

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Refresh {
    refresh_token: String,
    /// The firm to renew. Needed by anyone who has more than one.
    firm_id: Option<i64>,
}

/// Sign in
#[utoipa::path(post, path = "/api/auth/login", security(()), request_body = Login, responses((status = OK, body = SignedIn)))]
pub async fn login(State(app): State<App>, client: Client, Json(login): Json<Login>) -> Answer<SignedIn> {
    let (username, password, code) = (&login.username, &login.password, login.code.as_deref());
    let (outcome, methods) = match app.directory.login(username, password, code, &client.origin).await {
        Ok(signin::Login::Done(tokens)) => (Ok(*tokens), None),
        Ok(signin::Login::Halfway(step)) => (Err(SecondStep::refusal()), Some(json!({ "methods": step.methods }))),
        Err(refusal) => (Err(refusal), None),
    };
    app.gate.metrics.count_login(&outcome);
    ok(outcome).map_err(|problem| problem.with_members(methods))
}

/// Get a firm token, with a cluster token
#[utoipa::path(post, path = "/api/auth/select-firm", request_body = FirmSelection, responses((status = OK, body = FirmAccess)))]
pub async fn select_firm(State(app): State<App>, headers: HeaderMap, body: Body) -> Answer<FirmAccess> {
    let who = app.directory.authenticate(bearer_token(&headers)?, &[TokenKind::Cluster]).await?;
    let Json::<FirmSelection>(selection) = Json::parse(&app.json_body(body).await?)?;
    ok(app.directory.select_firm(&who, selection.firm_id).await)
}

/// Trade a refresh token for new tokens
#[utoipa::path(post, path = "/api/auth/refresh", security(()), request_body = Refresh, responses((status = OK, body = SignedIn)))]
pub async fn refresh(State(app): State<App>, client: Client, Json(refresh): Json<Refresh>) -> Answer<SignedIn> {
    ok(app.directory.refresh(&refresh.refresh_token, refresh.firm_id, &client.origin).await)
}

/// End the session, with any of its tokens
#[utoipa::path(post, path = "/api/auth/logout", responses((status = NO_CONTENT)))]
pub async fn logout(State(app): State<App>, client: Client, headers: HeaderMap) -> Done {
    let token = bearer_token(&headers)?;
    let is_jwt = token.contains('.');
    if !is_jwt {
        return done(app.directory.logout_by_refresh_token(token, None, &client.origin).await);
    }
    let who = app.directory.authenticate(token, &[TokenKind::Cluster, TokenKind::Firm]).await?;
    done(app.directory.logout(&who, &client.origin).await)
}

/// List one's own open sessions
#[utoipa::path(get, path = "/api/auth/sessions", params(Paging), responses((status = OK, body = Page<SessionRecord>)))]
pub async fn list_own_sessions(
    State(app): State<App>,
    SignedInPerson(who): SignedInPerson,
    Query(paging): Query<Paging>,
) -> Answer<Page<SessionRecord>> {
    ok(app.directory.own_sessions(&who, &paging).await)
}

/// End one of one's own sessions
#[utoipa::path(delete, path = "/api/auth/sessions/{id}", responses((status = NO_CONTENT)))]
pub async fn end_own_session(
    State(app): State<App>,
    SignedInPerson(who): SignedInPerson,
    client: Client,
    Path(id): Path<Uuid>,
) -> Done {
    done(app.directory.end_own_session(&who, id, &client.origin).await)
}
