//! Catalogues.

use axum::{body::Body, extract::State, response::Response};
use cba_directory::{
    Error, Page, Paging,
    access::catalogs::{Catalog, CatalogReport, CatalogSummary},
    text,
};
use cba_web::{
    App,
    api::{Answer, Csa, Path, Problem, Query, download, ok},
};
use utoipa_axum::{router::OpenApiRouter, routes};

use super::DryRun;

pub fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::new().routes(routes!(list_catalogs)).routes(routes!(export_catalog)).routes(routes!(apply_catalog))
}

/// List the shipped and the applied catalogues
#[utoipa::path(get, path = "/v1/catalogs", params(Paging), responses((status = OK, body = Page<CatalogSummary>)))]
async fn list_catalogs(
    State(app): State<App>,
    Csa(actor): Csa,
    Query(paging): Query<Paging>,
) -> Answer<Page<CatalogSummary>> {
    ok(app.directory.catalogs(&actor, &paging).await)
}

/// Export a catalogue as TOML
#[utoipa::path(get, path = "/v1/catalogs/{name}", responses((status = OK, body = String, content_type = "application/toml")))]
async fn export_catalog(
    State(app): State<App>,
    Csa(actor): Csa,
    Path(name): Path<String>,
) -> Result<Response, Problem> {
    let catalog = app.directory.export_catalog(&actor, &name).await?;
    Ok(download("application/toml", &format!("{}.toml", catalog.name), catalog.to_toml()?))
}

/// Apply the TOML in the body, or with no body the shipped catalogue of this name
#[utoipa::path(
    post, path = "/v1/catalogs/{name}/apply", params(DryRun), request_body(content = Option<String>, content_type = "application/toml"),
    responses((status = OK, body = CatalogReport))
)]
async fn apply_catalog(
    State(app): State<App>,
    Csa(actor): Csa,
    Path(name): Path<String>,
    Query(options): Query<DryRun>,
    body: Body,
) -> Answer<CatalogReport> {
    let body = app.json_body(body).await?;
    let catalog = match str::from_utf8(&body)
        .map_err(|cause| Error::invalid("body", text!("bad-catalog", cause = cause)))?
        .trim()
    {
        "" | "{}" => Catalog::shipped(&name)?,
        toml => Catalog::from_toml(toml)?,
    };
    if catalog.name != name {
        return Err(Error::invalid("name", text!("catalog-name-differs", name = catalog.name)).into());
    }
    ok(app.directory.apply_catalog(&actor, &catalog, options.dry_run).await)
}
