//! The admin and AuthZEN routes, the console, and the decisions that they share with the proxy.

mod authzen;
pub mod console;
pub mod gate;
pub mod http;
pub mod policies;
mod v1;
pub mod web;

use std::sync::Arc;

use cba_directory::{Directory, Result};
use prometheus::Registry;
use utoipa_axum::router::OpenApiRouter;

use crate::{gate::Gate, http::openapi::tagged};

/// What every route works with. Cheap to clone.
#[derive(Clone)]
pub struct App {
    pub directory: Directory,
    pub gate: Arc<Gate>,
}

impl App {
    /// Installs the shipped policy, compiles the active ones, and starts background work on the current runtime.
    pub async fn start(directory: Directory, registry: &Registry) -> Result<Self> {
        Ok(Self { gate: Gate::start(directory.clone(), registry).await?, directory })
    }
}

/// Everything on the admin listener. `sign_in` is `/api/auth`, which belongs in the same OpenAPI document.
pub fn router(app: App, sign_in: OpenApiRouter<App>) -> axum::Router {
    let routes = tagged("Sign-in", sign_in).merge(v1::routes()).merge(tagged("AuthZEN", authzen::routes()));
    let (api, document) = routes.split_for_parts();
    http::finish(api.merge(http::openapi::route(document)).merge(console::routes()), app)
}
