//! `/api/users`: the firm's own users.

use axum::{Json, extract::State};
use serde::Serialize;
use serde_json::{Value, json};
use sqlx::{QueryBuilder, Sqlite};

use crate::{Service, context::Context, failure::Failure, obligations::restricted};

/// A person owns their own row, which is never public and has no amount.
const SELECT: &str = "SELECT korid, username, location, team FROM
    (SELECT *, korid AS owner, FALSE AS public, NULL AS cents, NULL AS currency FROM people)";

#[derive(Serialize, sqlx::FromRow)]
pub(crate) struct User {
    korid: i64,
    username: String,
    location: Option<String>,
    pub team: Option<String>,
}

pub(crate) fn visible(context: &Context) -> QueryBuilder<Sqlite> {
    restricted(SELECT, context.obligations.as_ref())
}

pub(crate) async fn list(State(service): State<Service>, context: Context) -> Result<Json<Value>, Failure> {
    let mut sql = visible(&context);
    let users: Vec<User> = sql.push(" ORDER BY korid").build_query_as().fetch_all(&service.database).await?;
    Ok(Json(json!({ "firmId": context.firm_id, "total": users.len(), "items": users })))
}
