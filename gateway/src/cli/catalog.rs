//! `cba catalog`: ready sets of capabilities, roles and route rules.

use std::{collections::BTreeSet, fs, path::Path};

use anyhow::{Context, Result};
use cba_directory::access::catalogs::Catalog;
use clap::{Args, Subcommand};
use reqwest::Method;
use serde_json::{Value, json};

use super::{
    admin_client::{AdminClient, AdminFlags, SIGN_IN_HELP},
    report::{Report, items, table, text},
};

#[derive(Args)]
#[command(after_help = SIGN_IN_HELP)]
pub struct CatalogArgs {
    #[command(flatten)]
    admin: AdminFlags,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// List the catalogues that ship with the gateway or have been applied
    List,
    /// Make the cluster match a catalogue, and show the difference
    Apply {
        /// The name of a shipped catalogue, or a file: anything that has a / in it or ends in .toml
        #[arg(value_name = "NAME|FILE")]
        catalog: String,
        /// Show the difference, and change nothing
        #[arg(long)]
        dry_run: bool,
    },
    /// Print a catalogue as TOML, as it stands now
    Export { name: String },
}

impl CatalogArgs {
    pub async fn run(self) -> Result<()> {
        let Self { admin, command } = self;
        let report = match command {
            Command::List => admin.signed_in(list).await,
            Command::Apply { catalog, dry_run } => {
                let is_file = catalog.contains('/') || catalog.ends_with(".toml");
                let (name, body) = if is_file { read(Path::new(&catalog))? } else { (catalog, String::new()) };
                admin.signed_in(async |api| apply(api, &name, body, dry_run).await).await
            }
            Command::Export { name } => admin.signed_in(async |api| export(api, &name).await).await,
        };
        report?.print(admin.json)
    }
}

/// The catalogue's name, and its text.
fn read(file: &Path) -> Result<(String, String)> {
    let text = fs::read_to_string(file).with_context(|| format!("cannot read {}", file.display()))?;
    let catalog: Catalog =
        toml::from_str(text.trim_start_matches('\u{feff}')).with_context(|| file.display().to_string())?;
    Ok((catalog.name, text))
}

async fn list(api: &AdminClient) -> Result<Report> {
    let catalogs = api.all(&["v1", "catalogs"]).await?;
    let row = |catalog: &Value| {
        let is = |field| catalog.get(field) == Some(&json!(true));
        let applied = match (is("applied"), is("outdated")) {
            (true, true) => "yes, outdated",
            (true, false) => "yes",
            (false, _) => "no",
        };
        [text(catalog, "name"), applied.into(), text(catalog, "description")]
    };
    let text = table(["CATALOGUE", "APPLIED", "DESCRIPTION"], catalogs.iter().map(row));
    Ok(Report::new(json!({ "items": catalogs, "total": catalogs.len() }), text))
}

async fn export(api: &AdminClient, name: &str) -> Result<Report> {
    let toml = api.send(api.request(Method::GET, &["v1", "catalogs", name])).await;
    let toml = toml.with_context(|| format!("catalogue {name}"))?;
    Ok(Report::new(toml::from_str(&toml).context("the gateway's answer is not TOML")?, toml))
}

async fn apply(api: &AdminClient, name: &str, toml: String, dry_run: bool) -> Result<Report> {
    let request = api.request(Method::POST, &["v1", "catalogs", name, "apply"]).query(&[("dryRun", dry_run)]);
    let report = api.json(request.header("content-type", "application/toml").body(toml)).await;
    let report = report.with_context(|| format!("catalogue {name}"))?;

    let changes = items(&report, "changes");
    let counts = ["added", "changed", "removed"]
        .map(|verb| format!("{} {verb}", changes.iter().filter(|change| text(change, "change") == verb).count()))
        .join(", ");
    let diff: String = changes.iter().map(diff).collect();
    let text = match (changes.is_empty(), dry_run) {
        (true, _) => format!("The cluster already matches {name}."),
        (false, true) => format!("{diff}\nA dry run, so nothing was saved. It would be: {counts}."),
        (false, false) => format!("{diff}\nApplied {name}: {counts}."),
    };
    Ok(Report::new(report, text))
}

fn diff(change: &Value) -> String {
    let what = format!("{} {}\n", text(change, "kind"), text(change, "key"));
    let [before, after] = ["before", "after"].map(|side| change.get(side).filter(|value| value.is_object()));
    let (Some(before), Some(after)) = (before, after) else {
        return format!("{} {what}", if after.is_some() { '+' } else { '-' });
    };
    let fields: BTreeSet<_> =
        [before, after].iter().filter_map(|side| side.as_object()).flat_map(|side| side.keys()).collect();
    let differing = fields.into_iter().filter(|field| before.get(field) != after.get(field));
    let lines: String =
        differing.map(|field| format!("    {field}: {} -> {}\n", text(before, field), text(after, field))).collect();
    format!("~ {what}{lines}")
}
