//! The audit trail, sign-ins and decisions.

use axum::{extract::State, response::Response};
use cba_directory::{
    Page, Paging,
    audit::{AuditFilter, AuditRecord},
    identity::signin::{LoginFilter, LoginRecord},
    policies::{DecisionFilter, DecisionRecord},
    spreadsheet::Separator,
};
use cba_web::{
    App,
    api::{Admin, Answer, Problem, Query, download, ok},
};
use utoipa_axum::{router::OpenApiRouter, routes};

pub fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::new()
        .routes(routes!(list_audit))
        .routes(routes!(export_audit))
        .routes(routes!(list_logins))
        .routes(routes!(list_decisions))
}

/// Read the audit trail
#[utoipa::path(
    get, path = "/v1/audit", params(AuditFilter, Paging),
    responses((status = OK, body = Page<AuditRecord>))
)]
async fn list_audit(
    State(app): State<App>,
    Admin(actor): Admin,
    Query(filter): Query<AuditFilter>,
    Query(paging): Query<Paging>,
) -> Answer<Page<AuditRecord>> {
    ok(app.directory.audit(&actor, &filter, &paging).await)
}

/// Export every matching audit row as CSV
#[utoipa::path(
    get, path = "/v1/audit/export", params(AuditFilter, Paging),
    responses((status = OK, body = String, content_type = "text/csv"))
)]
async fn export_audit(
    State(app): State<App>,
    Admin(actor): Admin,
    Query(filter): Query<AuditFilter>,
    Query(paging): Query<Paging>,
) -> Result<Response, Problem> {
    Ok(download(super::CSV, "audit.csv", app.directory.export_audit(&actor, &filter, &paging, Separator::Comma).await?))
}

/// Read the sign-in attempts
#[utoipa::path(
    get, path = "/v1/logins", params(LoginFilter, Paging),
    responses((status = OK, body = Page<LoginRecord>))
)]
async fn list_logins(
    State(app): State<App>,
    Admin(actor): Admin,
    Query(filter): Query<LoginFilter>,
    Query(paging): Query<Paging>,
) -> Answer<Page<LoginRecord>> {
    ok(app.directory.logins(&actor, &filter, &paging).await)
}

/// Read the decision log
#[utoipa::path(
    get, path = "/v1/decisions", params(DecisionFilter, Paging),
    responses((status = OK, body = Page<DecisionRecord>))
)]
async fn list_decisions(
    State(app): State<App>,
    Admin(actor): Admin,
    Query(filter): Query<DecisionFilter>,
    Query(paging): Query<Paging>,
) -> Answer<Page<DecisionRecord>> {
    ok(app.directory.decisions(&actor, &filter, &paging).await)
}
