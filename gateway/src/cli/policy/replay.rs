//! `cba policy replay`: walks the decision log page by page, and sums up who would gain or lose what.

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use clap::{Args, ValueEnum};
use indicatif::{ProgressBar, ProgressStyle};
use reqwest::Method;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::versions;
use crate::cli::{
    admin_client::AdminClient,
    report::{Report, table, text},
};

const PAGE: u32 = 500;

#[derive(Args, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Replay {
    #[serde(skip)]
    name: String,
    /// [default: the latest]
    #[serde(skip)]
    version: Option<i64>,
    /// Only this firm's requests
    #[arg(long = "firm", value_name = "ID")]
    firm_id: Option<i64>,
    /// Only requests from this moment on, such as 2026-02-01T00:00:00Z
    #[arg(long, value_name = "TIME")]
    from: Option<jiff::Timestamp>,
    /// Only requests before this moment
    #[arg(long, value_name = "TIME")]
    to: Option<jiff::Timestamp>,
    /// Exit with an error when there is a request with such an effect, or nothing to replay
    #[arg(long, value_name = "EFFECT", value_delimiter = ',')]
    #[serde(skip)]
    fail_on: Vec<Effect>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Effect {
    Lost,
    Gained,
    /// Allowed either way, but for other rows or amounts
    Changed,
}

/// One answer of the API, or the sum of several.
#[derive(Default, Deserialize, Serialize)]
#[serde(rename_all = "camelCase")]
struct Findings {
    policy: String,
    version: i64,
    replayed: u64,
    newly_allowed: u64,
    newly_denied: u64,
    obligations_changed: u64,
    failed: u64,
    cases: Vec<Value>,
    scanned: u64,
    #[serde(skip_serializing)]
    total: u64,
    #[serde(skip_serializing)]
    next: Option<i64>,
}

impl Replay {
    pub async fn run(&self, api: &AdminClient) -> Result<Report> {
        let latest = text(&versions::policy(api, &self.name).await?, "latestVersion");
        let version = self.version.map_or(latest, |version| version.to_string());
        let mut all = self.page(api, &version, None).await?;
        if all.next.is_some() {
            let style = ProgressStyle::with_template("Replaying {wide_bar} {human_pos}/{human_len}, {eta} left")?;
            let progress = ProgressBar::new(all.total).with_style(style);
            // The total of the first page is the bound, since live traffic may keep adding to the log.
            while let Some(after) = all.next.filter(|_| all.scanned < all.total) {
                progress.set_position(all.scanned);
                if progress.is_hidden() {
                    eprintln!("Replayed {} of {}", all.scanned, all.total);
                }
                all.add(self.page(api, &version, Some(after)).await?);
            }
            progress.finish_and_clear();
        }
        let failure = self.failure(&all);
        Ok(Report::new(json!(all), all.summary()).failing_if(failure.is_some(), failure.unwrap_or_default()))
    }

    async fn page(&self, api: &AdminClient, version: &str, after: Option<i64>) -> Result<Findings> {
        let request = api.request(Method::POST, &["v1", "policies", &self.name, "versions", version, "replay"]);
        let answer = api.json(request.query(self).query(&[("limit", PAGE)]).query(&[("after", after)])).await;
        Ok(serde_json::from_value(answer.with_context(|| format!("policy {} version {version}", self.name))?)?)
    }

    fn failure(&self, all: &Findings) -> Option<String> {
        if all.failed > 0 {
            return Some(format!("the version fails on {} of the recorded requests", all.failed));
        }
        self.fail_on.iter().find_map(|effect| {
            let (count, what) = match effect {
                _ if all.replayed == 0 => return Some("there was nothing to replay, so nothing is shown".into()),
                Effect::Lost => (all.newly_denied, "be refused"),
                Effect::Gained => (all.newly_allowed, "be newly allowed"),
                Effect::Changed => (all.obligations_changed, "reach other rows or amounts"),
            };
            (count > 0).then(|| format!("{count} of the recorded requests would {what}"))
        })
    }
}

impl Findings {
    fn add(&mut self, page: Self) {
        self.replayed += page.replayed;
        self.newly_allowed += page.newly_allowed;
        self.newly_denied += page.newly_denied;
        self.obligations_changed += page.obligations_changed;
        self.failed += page.failed;
        self.scanned += page.scanned;
        self.cases.extend(page.cases);
        self.next = page.next;
    }

    fn summary(&self) -> String {
        let Self { policy, version, replayed, newly_denied, newly_allowed, obligations_changed, .. } = self;
        if *replayed == 0 {
            return format!("The decision log has no request to replay against {policy} version {version}.");
        }
        let mut summary = format!(
            "Recorded requests replayed against {policy} version {version}: {replayed}\n\
             {newly_denied} newly refused, {newly_allowed} newly allowed, {obligations_changed} with other obligations\n"
        );
        for (effect, heading) in [
            ("lost", "Would lose access"),
            ("gained", "Would gain access"),
            ("obligationsChanged", "Would reach other rows or amounts"),
        ] {
            let mut counts = BTreeMap::<_, u64>::new();
            for case in self.cases.iter().filter(|case| text(case, "effect") == effect) {
                *counts.entry(["firmId", "username", "rule", "reason"].map(|field| text(case, field))).or_default() +=
                    1;
            }
            if !counts.is_empty() {
                let rows =
                    counts.into_iter().map(|([firm, who, rule, why], count)| [firm, who, rule, count.to_string(), why]);
                summary += &format!("\n{heading}:\n{}", table(["FIRM", "WHO", "RULE", "REQUESTS", "WHY"], rows));
            }
        }
        summary
    }
}
