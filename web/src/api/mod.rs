//! The conventions that every JSON route shares.

mod auth;
mod extract;
pub mod openapi;
pub mod problem;

pub use auth::{Admin, AnyActor, Client, Condition, Csa, Person, bearer_token};
use axum::{
    Router,
    extract::{Request, State},
    http::{HeaderValue, StatusCode, header},
    middleware::{self, Next},
    response::{IntoResponse, Response},
};
use cba_directory::{Error, Kind, text};
pub use extract::{Json, Path, Query, read_body};
pub use problem::{Problem, language};

use crate::App;

/// The code of a refusal to change a record that is no longer as its editor saw it.
pub const RECORD_CHANGED: &str = "record_changed";

pub type Answer<T> = Result<Json<T>, Problem>;
pub type Created<T> = Result<(StatusCode, Json<T>), Problem>;
pub type Done = Result<StatusCode, Problem>;

pub fn ok<T>(outcome: cba_directory::Result<T>) -> Answer<T> {
    Ok(Json(outcome?))
}

pub fn created<T>(outcome: cba_directory::Result<T>) -> Created<T> {
    Ok((StatusCode::CREATED, Json(outcome?)))
}

pub fn done<T>(outcome: cba_directory::Result<T>) -> Done {
    Ok(outcome.map(|_| StatusCode::NO_CONTENT)?)
}

/// A file to save. `name` must be safe inside quotes.
pub fn download(content_type: &'static str, name: &str, body: impl Into<axum::body::Body>) -> Response {
    let disposition = format!("attachment; filename=\"{name}\"");
    ([(header::CONTENT_TYPE, content_type), (header::CONTENT_DISPOSITION, &disposition)], body.into()).into_response()
}

/// Gives routes their state, and turns every refusal into a problem document in the client's language.
pub fn finish(routes: Router<App>, app: App) -> Router {
    let wrong_method = || async {
        let error = Error::new(Kind::Malformed, "method_not_allowed", text!("method-not-allowed"));
        Problem::from(error).with_status(StatusCode::METHOD_NOT_ALLOWED)
    };
    routes
        .method_not_allowed_fallback(wrong_method)
        .fallback(|| async { Problem::from(Error::not_found()) })
        .layer(middleware::from_fn_with_state(app.clone(), conventions))
        .with_state(app)
}

async fn conventions(State(app): State<App>, request: Request, next: Next) -> Response {
    let language = language(request.headers(), app.directory.settings().language);
    let request_id = request.headers().get("x-request-id").cloned();
    let mut response = problem::render_deferred(next.run(request).await, language);
    let headers = response.headers_mut();
    headers.entry(header::CACHE_CONTROL).or_insert(HeaderValue::from_static("no-store"));
    headers.insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    if let Some(id) = request_id {
        headers.insert("x-request-id", id);
    }
    response
}
