use axum::{
    Json,
    http::StatusCode,
    response::{IntoResponse, Response},
};
use serde_json::json;

pub(crate) struct Failure(pub StatusCode, pub &'static str);

impl Failure {
    /// A row that the caller may not see is answered like one that does not exist.
    pub const NOT_FOUND: Self = Self(StatusCode::NOT_FOUND, "There is no such task");
}

impl From<sqlx::Error> for Failure {
    fn from(error: sqlx::Error) -> Self {
        tracing::error!(%error, "a query failed");
        Self(StatusCode::INTERNAL_SERVER_ERROR, "The database failed")
    }
}

impl IntoResponse for Failure {
    fn into_response(self) -> Response {
        (self.0, Json(json!({ "status": self.0.as_u16(), "title": self.1 }))).into_response()
    }
}
