//! The admin listener: `/v1`, AuthZEN and the console.

mod authzen;
pub mod console;
mod v1;
mod versions;

use cba_web::{
    App,
    api::{
        self,
        openapi::{self, tagged},
    },
    kit::Screen,
};
use utoipa_axum::router::OpenApiRouter;

/// Signing in is the same on both listeners, so it is brought in: `/api/auth`, which belongs in the same OpenAPI
/// document, and the pages for one's own account.
pub fn router(app: App, sign_in: OpenApiRouter<App>, account_screens: Vec<Screen>) -> axum::Router {
    let routes = tagged("Sign-in", sign_in).merge(v1::routes()).merge(tagged("AuthZEN", authzen::routes()));
    let (routes, document) = routes.split_for_parts();
    api::finish(routes.merge(openapi::route(document)).merge(console::routes(account_screens)), app)
}
