//! Route tables.

use axum::extract::State;
use cba_directory::{
    Page, Paging,
    access::routes::{RouteTable, Rule},
};
use cba_web::{
    App,
    api::{Answer, Csa, Done, Json, Path, Query, done, ok},
};
use serde::Deserialize;
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct Rules {
    rules: Vec<Rule>,
}

pub fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::new().routes(routes!(list_route_tables)).routes(routes!(
        get_route_table,
        put_route_table,
        delete_route_table
    ))
}

/// List route tables
#[utoipa::path(get, path = "/v1/route-tables", params(Paging), responses((status = OK, body = Page<RouteTable>)))]
async fn list_route_tables(
    State(app): State<App>,
    Csa(actor): Csa,
    Query(paging): Query<Paging>,
) -> Answer<Page<RouteTable>> {
    ok(app.directory.route_tables(&actor, &paging).await)
}

/// Read a route table
#[utoipa::path(get, path = "/v1/route-tables/{name}", responses((status = OK, body = RouteTable)))]
async fn get_route_table(State(app): State<App>, Csa(actor): Csa, Path(name): Path<String>) -> Answer<RouteTable> {
    ok(app.directory.route_table(&actor, &name).await)
}

/// Create or replace a route table
#[utoipa::path(
    put, path = "/v1/route-tables/{name}", request_body = Rules,
    responses((status = OK, body = RouteTable))
)]
async fn put_route_table(
    State(app): State<App>,
    Csa(actor): Csa,
    Path(name): Path<String>,
    Json(body): Json<Rules>,
) -> Answer<RouteTable> {
    ok(app.directory.put_route_table(&actor, &name, body.rules).await)
}

/// Delete a route table that no firm uses
#[utoipa::path(delete, path = "/v1/route-tables/{name}", responses((status = NO_CONTENT)))]
async fn delete_route_table(State(app): State<App>, Csa(actor): Csa, Path(name): Path<String>) -> Done {
    done(app.directory.delete_route_table(&actor, &name).await)
}
