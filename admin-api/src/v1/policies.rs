//! Policies, their versions, and explaining their decisions.

use axum::{body::Body, extract::State, response::Response};
use cba_directory::{
    Page, Paging,
    policies::{Policy, PolicyPatch, PolicyVersion},
};
use cba_gate::host::{ExplainRequest, Explanation, ReplayOptions, ReplayReport};
use cba_policy_runtime::MAX_MODULE_BYTES;
use cba_web::{
    App,
    api::{Admin, Answer, Created, Csa, Done, Json, Path, Problem, Query, created, done, download, ok, read_body},
};
use utoipa_axum::{router::OpenApiRouter, routes};

pub fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::new()
        .routes(routes!(list_policies))
        .routes(routes!(get_policy, update_policy, delete_policy))
        .routes(routes!(roll_back_policy))
        .routes(routes!(list_policy_versions, upload_policy))
        .routes(routes!(download_policy))
        .routes(routes!(replay_policy))
        .routes(routes!(explain))
}

/// List policies
#[utoipa::path(get, path = "/v1/policies", params(Paging), responses((status = OK, body = Page<Policy>)))]
async fn list_policies(State(app): State<App>, Csa(actor): Csa, Query(paging): Query<Paging>) -> Answer<Page<Policy>> {
    ok(app.directory.policies(&actor, &paging).await)
}

/// Read a policy
#[utoipa::path(get, path = "/v1/policies/{name}", responses((status = OK, body = Policy)))]
async fn get_policy(State(app): State<App>, Csa(actor): Csa, Path(name): Path<String>) -> Answer<Policy> {
    ok(app.directory.policy(&actor, &name).await)
}

/// Activate, shadow or bind a policy
#[utoipa::path(put, path = "/v1/policies/{name}", request_body = PolicyPatch, responses((status = OK, body = Policy)))]
async fn update_policy(
    State(app): State<App>,
    Csa(actor): Csa,
    Path(name): Path<String>,
    Json(patch): Json<PolicyPatch>,
) -> Answer<Policy> {
    ok(app.directory.update_policy(&actor, &name, patch).await)
}

/// Delete a policy with all its versions
#[utoipa::path(delete, path = "/v1/policies/{name}", responses((status = NO_CONTENT)))]
async fn delete_policy(State(app): State<App>, Csa(actor): Csa, Path(name): Path<String>) -> Done {
    done(app.directory.delete_policy(&actor, &name).await)
}

/// Go back to the version that was active before
#[utoipa::path(post, path = "/v1/policies/{name}/rollback", responses((status = OK, body = Policy)))]
async fn roll_back_policy(State(app): State<App>, Csa(actor): Csa, Path(name): Path<String>) -> Answer<Policy> {
    ok(app.directory.roll_back_policy(&actor, &name).await)
}

/// List a policy's versions
#[utoipa::path(
    get, path = "/v1/policies/{name}/versions", params(Paging),
    responses((status = OK, body = Page<PolicyVersion>))
)]
async fn list_policy_versions(
    State(app): State<App>,
    Csa(actor): Csa,
    Path(name): Path<String>,
    Query(paging): Query<Paging>,
) -> Answer<Page<PolicyVersion>> {
    ok(app.directory.policy_versions(&actor, &name, &paging).await)
}

/// Upload a version, activating nothing
#[utoipa::path(
    post, path = "/v1/policies/{name}/versions", request_body(content = super::File, content_type = "application/wasm"),
    responses((status = CREATED, body = PolicyVersion))
)]
async fn upload_policy(
    State(app): State<App>,
    Csa(actor): Csa,
    Path(name): Path<String>,
    body: Body,
) -> Created<PolicyVersion> {
    let wasm = read_body(body, "policy module", MAX_MODULE_BYTES).await?;
    created(app.gate.upload_policy(&actor, &name, wasm).await)
}

/// Download a version's module
#[utoipa::path(
    get, path = "/v1/policies/{name}/versions/{version}/module",
    responses((status = OK, body = super::File, content_type = "application/wasm"))
)]
async fn download_policy(
    State(app): State<App>,
    Csa(actor): Csa,
    Path((name, version)): Path<(String, i64)>,
) -> Result<Response, Problem> {
    let module = app.directory.policy_module(&actor, &name, version).await?;
    Ok(download("application/wasm", &format!("{name}-{version}.wasm"), module))
}

/// Run the decision log against a version
#[utoipa::path(
    post, path = "/v1/policies/{name}/versions/{version}/replay", params(ReplayOptions),
    responses((status = OK, body = ReplayReport))
)]
async fn replay_policy(
    State(app): State<App>,
    Csa(actor): Csa,
    Path((name, version)): Path<(String, i64)>,
    Query(options): Query<ReplayOptions>,
) -> Answer<ReplayReport> {
    ok(app.gate.replay(&actor, &name, version, &options).await)
}

/// Say how a request would be decided, and why
#[utoipa::path(post, path = "/v1/explain", request_body = ExplainRequest, responses((status = OK, body = Explanation)))]
async fn explain(
    State(app): State<App>,
    Admin(actor): Admin,
    Json(request): Json<ExplainRequest>,
) -> Answer<Explanation> {
    ok(app.gate.explain(&actor, &request).await)
}
