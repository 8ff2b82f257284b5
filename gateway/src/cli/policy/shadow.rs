//! What a shadow version would have done otherwise.

use anyhow::{Context, Result};
use reqwest::Method;
use serde_json::{Value, json};

use super::versions;
use crate::cli::{
    admin_client::AdminClient,
    report::{Report, items, table, text},
};

/// The newest entries are enough to judge by; a replay goes through the whole log.
const NEWEST: &str = "100";

pub async fn disagreements(api: &AdminClient, name: &str) -> Result<Report> {
    let policy = versions::policy(api, name).await?;
    let version = policy.get("shadowVersion").and_then(Value::as_i64);
    let version = version.with_context(|| format!("{name} has no version in shadow; give one to start it"))?;
    let filter = [("kind", "shadow"), ("policy", name), ("pageSize", NEWEST)];
    let log = api.json(api.request(Method::GET, &["v1", "decisions"]).query(&filter)).await?;

    let is_ours = |answer: &&Value| {
        [("shadow", json!(true)), ("policy", json!(name)), ("version", json!(version))]
            .iter()
            .all(|(field, wanted)| answer.get(field) == Some(wanted))
    };
    let ours =
        items(&log, "items").iter().filter_map(|entry| Some((entry, items(entry, "policies").iter().find(is_ours)?)));
    let (entries, rows): (Vec<_>, Vec<_>) = ours.map(|(entry, answer)| (entry, row(entry, answer))).unzip();
    let text = if rows.is_empty() {
        format!("{name} version {version} is in shadow, and no disagreement has been recorded.")
    } else {
        let rows = table(["TIME", "FIRM", "WHO", "REQUEST", "WAS", "SHADOW", "WHY"], rows);
        format!("The latest requests on which {name} version {version} disagreed:\n\n{rows}")
    };
    Ok(Report::new(json!({ "policy": name, "version": version, "items": entries }), text))
}

fn row(entry: &Value, answer: &Value) -> [String; 7] {
    let verdict = |record: &Value| if record.get("allow") == Some(&json!(true)) { "allowed" } else { "refused" };
    let has_failed = answer.get("failure").is_some_and(Value::is_string);
    let (shadow, why) = match (verdict(entry), verdict(answer)) {
        _ if has_failed => ("failed", text(answer, "failure")),
        ("allowed", "allowed") => ("other rows", text(answer, "obligations")),
        (_, shadow) => (shadow, text(answer, "reason")),
    };
    let request = format!("{} {}", text(entry, "method"), text(entry, "path"));
    [
        text(entry, "at"),
        text(entry, "firmId"),
        text(entry, "username"),
        request,
        verdict(entry).into(),
        shadow.into(),
        why,
    ]
}
