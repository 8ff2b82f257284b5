//! Many accounts at once.

use axum::{
    body::Body,
    extract::State,
    http::{HeaderMap, StatusCode, header},
    response::{IntoResponse, Response},
};
use cba_directory::{
    Error, Kind, Language,
    import::{self, BatchOptions, BatchReport},
    people::accounts::NewAccount,
    spreadsheet::Separator,
    text,
};
use cba_web::{
    App,
    api::{Admin, Json, Person, Problem, Query, download, read_body},
};
use serde::Deserialize;
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::{router::OpenApiRouter, routes};

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct NewAccounts {
    users: Vec<NewAccount>,
    /// For rows that name none of their own.
    prefix_group_id: Option<i64>,
    #[serde(default)]
    dry_run: bool,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Reader {
    /// `sr` or `en`: a template for people, with an example row.
    #[param(value_type = Option<String>)]
    language: Option<Language>,
}

pub fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::new()
        .routes(routes!(create_users))
        .routes(routes!(import_users))
        .routes(routes!(get_import_template))
}

/// Create accounts: all of them, or none
///
/// With any fault it answers 422, and the problem document holds the report's fields too.
#[utoipa::path(
    post, path = "/v1/users/bulk", params(BatchOptions), request_body = NewAccounts,
    responses((status = OK, content((BatchReport = "application/json"), (String = "text/csv"))))
)]
async fn create_users(
    State(app): State<App>,
    Admin(actor): Admin,
    Query(mut options): Query<BatchOptions>,
    headers: HeaderMap,
    Json(batch): Json<NewAccounts>,
) -> Result<Response, Problem> {
    options.prefix_group_id = batch.prefix_group_id.or(options.prefix_group_id);
    options.dry_run |= batch.dry_run;
    answer(app.directory.create_accounts(&actor, batch.users, &options).await?, &options, &headers)
}

/// Import accounts from a CSV, xlsx, xls or ods file: all of them, or none
///
/// With any fault it answers 422, and the problem document holds the report's fields too.
#[utoipa::path(
    post, path = "/v1/users/import", params(BatchOptions), request_body(content = super::File, content_type = "application/octet-stream"),
    responses((status = OK, content((BatchReport = "application/json"), (String = "text/csv"))))
)]
async fn import_users(
    State(app): State<App>,
    Person(actor): Person,
    Query(options): Query<BatchOptions>,
    headers: HeaderMap,
    body: Body,
) -> Result<Response, Problem> {
    app.directory.require_importer(&actor, &options).await?;
    let max_bytes = app.directory.settings().limits.import_file_bytes as usize;
    let file = read_body(body, "limits.import_file_bytes", max_bytes).await?;
    answer(app.directory.import_accounts(&actor, file, &options).await?, &options, &headers)
}

/// An empty import file
#[utoipa::path(get, path = "/v1/users/import/template", params(Reader), responses((status = OK, body = String, content_type = "text/csv")))]
async fn get_import_template(_: Admin, Query(reader): Query<Reader>) -> Result<Response, Problem> {
    let file = reader.language.map_or_else(|| import::template(Separator::Comma), import::example_template)?;
    Ok(download(super::CSV, "users.csv", file))
}

fn answer(report: BatchReport, options: &BatchOptions, headers: &HeaderMap) -> Result<Response, Problem> {
    if headers.get(header::ACCEPT).is_some_and(|accept| accept.as_bytes().starts_with(b"text/csv")) {
        let status = if report.failed == 0 { StatusCode::OK } else { StatusCode::UNPROCESSABLE_ENTITY };
        let file = match options.language {
            Some(language) => report.to_readable_csv(language)?,
            None => report.to_csv(Separator::Comma)?,
        };
        return Ok((status, download(super::CSV, "import-report.csv", file)).into_response());
    }
    if report.failed == 0 {
        return Ok(Json(report).into_response());
    }
    let mut error = Error::new(Kind::Invalid, "invalid_batch", text!("invalid-batch", count = report.failed));
    for (index, row) in report.rows.iter().enumerate() {
        for fault in &row.errors {
            error =
                error.with_field(format!("users[{index}].{}", fault.field), text!("verbatim", text = fault.message));
        }
    }
    Err(Problem::from(error).with_members(report))
}
