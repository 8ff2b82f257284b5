//! Uploading, listing and switching versions.

use anyhow::{Context, Result};
use base64::{Engine, engine::general_purpose::STANDARD};
use clap::Args;
use reqwest::Method;
use serde_json::{Value, json};

use super::draft::Draft;
use crate::cli::{
    admin_client::AdminClient,
    report::{Report, table, text},
};

/// What is not given stays as it is.
#[derive(Args)]
pub struct Binding {
    /// Apply the policy to these firms only
    #[arg(long, value_name = "ID,ID", value_delimiter = ',')]
    firms: Option<Vec<i64>>,
    /// Apply the policy to every firm, as a new policy is
    #[arg(long, conflicts_with = "firms")]
    all_firms: bool,
    /// Whether the policy grants. Every firm needs one that does; the others only restrict
    #[arg(long, value_name = "true|false", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    primary: Option<bool>,
}

impl Binding {
    pub fn fields(&self) -> impl Iterator<Item = (&'static str, Value)> + use<> {
        let firms = (self.all_firms || self.firms.is_some()).then(|| ("firmIds", json!(self.firms)));
        firms.into_iter().chain(self.primary.map(|primary| ("primary", primary.into())))
    }
}

pub async fn policy(api: &AdminClient, name: &str) -> Result<Value> {
    api.json(api.request(Method::GET, &["v1", "policies", name])).await.with_context(|| format!("policy {name}"))
}

pub enum Upload {
    /// Which a gateway of any release takes.
    Wasm(Vec<u8>),
    Json(Value),
}

impl Upload {
    pub fn of(draft: &Draft) -> Result<Self> {
        Ok(match (draft.known_name(), draft.settings()?) {
            (Some(name), settings) => Self::Json(json!({ "module": name, "settings": settings })),
            (None, Some(settings)) => {
                Self::Json(json!({ "wasm": STANDARD.encode(draft.wasm()?), "settings": settings }))
            }
            (None, None) => Self::Wasm(draft.wasm()?),
        })
    }
}

pub async fn push(api: &AdminClient, name: &str, upload: Upload) -> Result<Report> {
    let request = api.request(Method::POST, &["v1", "policies", name, "versions"]);
    let request = match upload {
        Upload::Wasm(wasm) => request.header("content-type", "application/wasm").body(wasm),
        Upload::Json(version) => request.json(&version),
    };
    let stored = api.json(request).await?;
    let (version, digest) = (text(&stored, "version"), text(&stored, "sha256"));
    let next = format!("It decides nothing yet. To see what it would change: cba policy replay {name} {version}");
    Ok(Report::new(stored, format!("Stored {name} version {version} (SHA-256 {digest}).\n{next}")))
}

pub async fn list_policies(api: &AdminClient) -> Result<Report> {
    let policies = api.all(&["v1", "policies"]).await?;
    Ok(Report::new(json!({ "items": policies, "total": policies.len() }), policy_table(&policies)))
}

pub async fn list(api: &AdminClient, name: &str) -> Result<Report> {
    let policy = policy(api, name).await?;
    let versions = api.all(&["v1", "policies", name, "versions"]).await?;
    let row = |version: &Value| {
        let states = [("activeVersion", "active"), ("shadowVersion", "shadow"), ("previousVersion", "previous")];
        let states = states.iter().filter(|(field, _)| policy.get(field) == version.get("version"));
        let state = states.map(|(_, state)| *state).collect::<Vec<_>>().join(", ");
        let [number, size, at, by, digest] =
            ["version", "size", "createdAt", "createdBy", "sha256"].map(|field| text(version, field));
        [number, state, size, at, by, digest.chars().take(12).collect()]
    };
    let text = table(["VERSION", "STATE", "BYTES", "UPLOADED", "BY", "SHA-256"], versions.iter().map(row));
    Ok(Report::new(json!({ "policy": policy, "items": versions, "total": versions.len() }), text))
}

pub async fn update(api: &AdminClient, name: &str, change: Value) -> Result<Report> {
    let policy = api.json(api.request(Method::PUT, &["v1", "policies", name]).json(&change)).await;
    policy.map(state).with_context(|| format!("policy {name}"))
}

pub async fn roll_back(api: &AdminClient, name: &str) -> Result<Report> {
    let policy = api.json(api.request(Method::POST, &["v1", "policies", name, "rollback"])).await;
    policy.map(state).with_context(|| format!("policy {name}"))
}

fn state(policy: Value) -> Report {
    let text = policy_table(std::slice::from_ref(&policy));
    Report::new(policy, text)
}

fn policy_table(policies: &[Value]) -> String {
    let row = |policy: &Value| {
        let kind = if policy.get("primary") == Some(&json!(true)) { "primary" } else { "restricts" };
        let firms = match policy.get("firmIds").and_then(Value::as_array) {
            None => "all".into(),
            Some(ids) if ids.is_empty() => "none".into(),
            Some(ids) => ids.iter().map(Value::to_string).collect::<Vec<_>>().join(","),
        };
        let [name, active, shadow, latest] =
            ["name", "activeVersion", "shadowVersion", "latestVersion"].map(|field| text(policy, field));
        [name, kind.into(), active, shadow, latest, firms]
    };
    table(["POLICY", "KIND", "ACTIVE", "SHADOW", "LATEST", "FIRMS"], policies.iter().map(row))
}
