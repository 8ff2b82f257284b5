//! `/api/zaduznice`: warehouse tasks. Writes are narrowed by the obligations just as reads are.

use axum::{
    Json,
    extract::{Path, State, rejection::JsonRejection},
    http::{HeaderMap, StatusCode, header::ACCEPT},
    response::{IntoResponse, Redirect, Response},
};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::{Service, context::Context, failure::Failure, obligations::restricted, people};

const SELECT: &str =
    "SELECT id, title, location, team, status, owner, printf('%d.%02d', cents / 100, cents % 100) AS value,
    currency, (SELECT username FROM people WHERE korid = owner) AS assignee FROM tasks";

#[derive(Serialize, sqlx::FromRow)]
pub(crate) struct Task {
    pub id: i64,
    pub title: String,
    pub location: String,
    pub team: Option<String>,
    pub status: String,
    pub owner: Option<i64>,
    pub assignee: Option<String>,
    pub value: String,
    pub currency: String,
}

#[derive(Deserialize)]
pub(crate) struct Assignment {
    korid: i64,
}

pub(crate) async fn visible(service: &Service, context: &Context) -> sqlx::Result<Vec<Task>> {
    let mut sql = restricted(SELECT, context.obligations.as_ref());
    sql.push(" ORDER BY id").build_query_as().fetch_all(&service.database).await
}

async fn find(service: &Service, context: &Context, id: i64) -> Result<Task, Failure> {
    let mut sql = restricted(SELECT, context.obligations.as_ref());
    sql.push(" AND id = ")
        .push_bind(id)
        .build_query_as()
        .fetch_optional(&service.database)
        .await?
        .ok_or(Failure::NOT_FOUND)
}

pub(crate) async fn list(State(service): State<Service>, context: Context) -> Result<Json<Value>, Failure> {
    let tasks = visible(&service, &context).await?;
    Ok(Json(json!({ "firmId": context.firm_id, "total": tasks.len(), "items": tasks })))
}

pub(crate) async fn get(
    State(service): State<Service>,
    context: Context,
    Path(id): Path<i64>,
) -> Result<Json<Task>, Failure> {
    find(&service, &context, id).await.map(Json)
}

pub(crate) async fn report(State(service): State<Service>, context: Context) -> Result<Json<Value>, Failure> {
    let tasks = visible(&service, &context).await?;
    let count = |status| tasks.iter().filter(|task| task.status == status).count();
    Ok(Json(
        json!({ "firmId": context.firm_id, "open": count("open"), "started": count("started"), "done": count("done") }),
    ))
}

pub(crate) async fn start(
    State(service): State<Service>,
    context: Context,
    Path(id): Path<i64>,
    headers: HeaderMap,
) -> Result<Response, Failure> {
    advance(&service, &context, id, "UPDATE tasks SET status = 'started'", "open", &headers).await
}

pub(crate) async fn complete(
    State(service): State<Service>,
    context: Context,
    Path(id): Path<i64>,
    headers: HeaderMap,
) -> Result<Response, Failure> {
    advance(&service, &context, id, "UPDATE tasks SET status = 'done'", "started", &headers).await
}

/// The demo's rule for this asks for a second factor. The service need not know.
pub(crate) async fn reopen(
    State(service): State<Service>,
    context: Context,
    Path(id): Path<i64>,
    headers: HeaderMap,
) -> Result<Response, Failure> {
    advance(&service, &context, id, "UPDATE tasks SET status = 'open'", "done", &headers).await
}

async fn advance(
    service: &Service,
    context: &Context,
    id: i64,
    update: &'static str,
    from: &'static str,
    headers: &HeaderMap,
) -> Result<Response, Failure> {
    let mut sql = restricted(update, context.obligations.as_ref());
    sql.push(" AND id = ").push_bind(id).push(" AND status = ").push_bind(from);
    let changed = sql.build().execute(&service.database).await?.rows_affected();
    let task = find(service, context, id).await?;
    if is_from_page(headers) {
        return Ok(Redirect::to("/").into_response());
    }
    if changed == 0 {
        return Err(Failure(StatusCode::CONFLICT, "A task goes from open to started to done"));
    }
    Ok(Json(task).into_response())
}

fn is_from_page(headers: &HeaderMap) -> bool {
    headers.get(ACCEPT).is_some_and(|accept| accept.as_bytes().starts_with(b"text/html"))
}

/// The page's button takes the task over for whoever presses it.
pub(crate) async fn assign(
    State(service): State<Service>,
    context: Context,
    Path(id): Path<i64>,
    headers: HeaderMap,
    assignment: Result<Json<Assignment>, JsonRejection>,
) -> Result<Response, Failure> {
    let korid = match assignment {
        Ok(Json(Assignment { korid })) => Some(korid),
        Err(_) if is_from_page(&headers) => context.korid,
        Err(rejection) => return Ok(rejection.into_response()),
    };
    // A supervisor assigns only their own location's tasks, and only to its workers.
    let mut sql = people::visible(&context);
    let worker = sql.push(" AND korid = ").push_bind(korid).build_query_as().fetch_optional(&service.database).await?;
    let worker: people::User = worker.ok_or(Failure(StatusCode::UNPROCESSABLE_ENTITY, "There is no such worker"))?;
    let task = find(&service, &context, id).await?;
    let update = sqlx::query("UPDATE tasks SET owner = $1, team = $2 WHERE id = $3");
    update.bind(korid).bind(worker.team).bind(task.id).execute(&service.database).await?;
    let task = find(&service, &context, id).await?;
    Ok(if is_from_page(&headers) { Redirect::to("/").into_response() } else { Json(task).into_response() })
}
