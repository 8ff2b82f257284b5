//! The admin API. A handler only translates: every rule is the directory's.

mod access_requests;
mod catalogs;
mod conditions;
mod factors;
mod firms;
mod grants;
mod groups;
mod history;
mod import;
mod keys;
mod mappings;
mod policies;
mod providers;
mod roles;
mod route_tables;
mod units;
mod users;

use cba_web::{App, api::openapi::tagged};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::router::OpenApiRouter;
use uuid::Uuid;

const CSV: &str = "text/csv; charset=utf-8";

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct UserIds {
    user_ids: Vec<Uuid>,
}

#[derive(Serialize, ToSchema)]
struct Added {
    /// Those that were not there before.
    added: usize,
}

// Strict, so that a misspelt `dryRun` cannot do the real thing.
#[derive(Deserialize, IntoParams)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[into_params(parameter_in = Query)]
struct DryRun {
    /// Only reports what would happen.
    #[serde(default)]
    dry_run: bool,
}

/// The bytes of a file.
#[derive(ToSchema)]
#[schema(value_type = String, format = Binary)]
struct File(#[expect(dead_code, reason = "it only describes a body")] Vec<u8>);

pub fn routes() -> OpenApiRouter<App> {
    let subjects = [
        ("Users", users::routes()),
        ("Import", import::routes()),
        ("Groups", groups::routes()),
        ("Second factors", factors::routes()),
        ("Identity providers", providers::routes()),
        ("Firms", firms::routes()),
        ("Mapping", mappings::routes()),
        ("Roles", roles::routes()),
        ("Units", units::routes()),
        ("Grants", grants::routes()),
        ("Access requests", access_requests::routes()),
        ("Route tables", route_tables::routes()),
        ("Catalogues", catalogs::routes()),
        ("Keys", keys::routes()),
        ("Policies", policies::routes()),
        ("History", history::routes()),
    ];
    let all = subjects.into_iter().fold(OpenApiRouter::new(), |all, (tag, routes)| all.merge(tagged(tag, routes)));
    conditions::apply(all)
}
