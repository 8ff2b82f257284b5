//! The ops listener's routes.

use std::sync::Arc;

use axum::{
    Router,
    extract::State,
    http::{StatusCode, header::CONTENT_TYPE},
    response::{IntoResponse, Response},
    routing::get,
};

use crate::proxy::Core;

pub(crate) fn router(core: Arc<Core>) -> Router {
    Router::new()
        .route("/metrics", get(metrics))
        .route("/healthz", get(async || "ok\n"))
        .route("/readyz", get(readiness))
        .with_state(core)
}

async fn metrics(State(core): State<Arc<Core>>) -> Response {
    match core.metrics.scrape(&core.app.directory, &core.upstreams) {
        Ok(text) => ([(CONTENT_TYPE, prometheus::TEXT_FORMAT)], text).into_response(),
        Err(error) => (StatusCode::INTERNAL_SERVER_ERROR, error.to_string()).into_response(),
    }
}

/// One firm's dead service is no reason to take the gateway away from the others, so only the state counts.
async fn readiness(State(core): State<Arc<Core>>) -> (StatusCode, &'static str) {
    if core.app.directory.is_fresh() {
        (StatusCode::OK, "ready\n")
    } else {
        (StatusCode::SERVICE_UNAVAILABLE, "not ready: the database is away\n")
    }
}
