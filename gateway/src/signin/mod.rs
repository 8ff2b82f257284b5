//! Everything about signing in: [`api`] for programs, [`pages`] for people, and what keeps a browser signed in.

pub(crate) mod api;
pub(crate) mod expected_firm;
pub(crate) mod pages;
pub(crate) mod renewal;
pub(crate) mod storage;

use axum::Router;
use cba_directory::Directory;
use cba_web::{App, api::finish};

/// The routes of every host that is not a firm's.
pub(crate) fn on_sign_in_host(app: &App) -> Router {
    finish(pages::routes().merge(api::routes()), app.clone())
}

pub(crate) fn on_firm_host(app: &App) -> Router {
    finish(pages::firm_host::routes().merge(api::firm_host_routes()), app.clone())
}

/// Whether a canonical path is the gateway's. Case is ignored, so that a mistyped sign-in reaches no service.
pub(crate) fn is_own_path(path: &str, firm_host: Option<i64>, directory: &Directory) -> bool {
    let is_under = |own: &str| {
        path.split_at_checked(own.len())
            .is_some_and(|(start, rest)| start.eq_ignore_ascii_case(own) && (rest.is_empty() || rest.starts_with('/')))
    };
    let are_services = |firm| directory.cluster().firms.get(&firm).is_some_and(|firm| firm.record.forward_auth_paths);
    is_under("/.well-known/jwks.json")
        || (firm_host.is_some() && is_under(pages::firm_host::ROOT))
        || ((is_under("/api/auth") || is_under("/auth")) && !firm_host.is_some_and(are_services))
}
