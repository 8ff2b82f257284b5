//! Policies, their versions, and explaining their decisions.

use axum::{
    body::Body,
    extract::State,
    http::{HeaderMap, header::CONTENT_TYPE},
    response::Response,
};
use base64::{DecodeError, Engine, engine::general_purpose::STANDARD};
use cba_directory::{
    Error, Page, Paging,
    policies::{Policy, PolicyModule, PolicyPatch, PolicyVersion},
    text,
};
use cba_gate::host::{Draft, ExplainRequest, Explanation, ModuleSource, ReplayOptions, ReplayReport};
use cba_policy_runtime::{MAX_MODULE_BYTES, MAX_SETTINGS_BYTES};
use cba_web::{
    App,
    api::{Admin, Answer, Created, Csa, Done, Json, Path, Problem, Query, created, done, download, ok, read_body},
};
use serde::Deserialize;
use serde_json::Value;
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

pub fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::new()
        .routes(routes!(list_policies))
        .routes(routes!(get_policy, update_policy, delete_policy))
        .routes(routes!(roll_back_policy))
        .routes(routes!(list_policy_versions, upload_policy))
        .routes(routes!(list_policy_modules))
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
    ok(app.gate.update_policy(&actor, &name, patch).await)
}

/// Delete a policy with all its versions
#[utoipa::path(delete, path = "/v1/policies/{name}", responses((status = NO_CONTENT)))]
async fn delete_policy(State(app): State<App>, Csa(actor): Csa, Path(name): Path<String>) -> Done {
    done(app.directory.delete_policy(&actor, &name).await)
}

/// Go back to the version that was active before
#[utoipa::path(post, path = "/v1/policies/{name}/rollback", responses((status = OK, body = Policy)))]
async fn roll_back_policy(State(app): State<App>, Csa(actor): Csa, Path(name): Path<String>) -> Answer<Policy> {
    ok(app.gate.roll_back_policy(&actor, &name).await)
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

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct NewPolicyVersion {
    /// A shipped module's name, or a stored one's `sha256`.
    module: Option<String>,
    /// Instead of `module`: a new one, in Base64.
    wasm: Option<String>,
    /// As the module's schema describes them. Absent means `{}`.
    settings: Option<Value>,
}

/// Upload a version, activating nothing
#[utoipa::path(
    post, path = "/v1/policies/{name}/versions",
    request_body(content((super::File = "application/wasm"), (NewPolicyVersion = "application/json"))),
    responses((status = CREATED, body = PolicyVersion))
)]
async fn upload_policy(
    State(app): State<App>,
    Csa(actor): Csa,
    Path(name): Path<String>,
    headers: HeaderMap,
    body: Body,
) -> Created<PolicyVersion> {
    let content_type = headers.get(CONTENT_TYPE).map(|value| value.as_bytes().to_ascii_lowercase());
    let says_json = content_type.is_some_and(|content_type| content_type.starts_with(b"application/json"));
    let limit = if says_json { MAX_MODULE_BYTES / 3 * 4 + 4 * MAX_SETTINGS_BYTES } else { MAX_MODULE_BYTES };
    let body = read_body(body, "policy module", limit).await?;
    // A client that calls every body JSON has always been able to send a module.
    let draft = if says_json && !body.starts_with(b"\0asm") {
        Json::<NewPolicyVersion>::parse(&body)?.0.draft()?
    } else {
        Draft { module: ModuleSource::Wasm(body), settings: None }
    };
    created(app.gate.upload_policy(&actor, &name, draft).await)
}

impl NewPolicyVersion {
    fn draft(self) -> Result<Draft, Error> {
        let unreadable = |cause: DecodeError| Error::invalid("wasm", text!("unreadable-value", cause = cause));
        let module = match (self.module, self.wasm) {
            (Some(name), None) => ModuleSource::Named(name),
            (None, Some(encoded)) => ModuleSource::Wasm(STANDARD.decode(encoded).map_err(unreadable)?),
            _ => return Err(Error::invalid("module", text!("module-or-wasm"))),
        };
        Ok(Draft { module, settings: self.settings })
    }
}

/// List the shipped and the stored modules, with the schemas of their settings
#[utoipa::path(get, path = "/v1/policy-modules", params(Paging), responses((status = OK, body = Page<PolicyModule>)))]
async fn list_policy_modules(
    State(app): State<App>,
    Csa(actor): Csa,
    Query(paging): Query<Paging>,
) -> Answer<Page<PolicyModule>> {
    ok(app.gate.policy_modules(&actor, &paging).await)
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
    let sha256 = app.directory.policy_version(&actor, &name, version).await?.sha256;
    let module = app.directory.policy_module(&actor, &sha256).await?;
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
