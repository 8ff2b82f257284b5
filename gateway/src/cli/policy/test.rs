//! `cba policy test`: cases against a module, offline, under the gateway's own checks and limits.

use std::{fs, path::PathBuf};

use anyhow::{Context, Result, anyhow};
use cba_policy_runtime::{Policy, Runtime, fuel_for};
use cba_policy_sdk::{
    Decision,
    cases::{self, Case},
};
use serde::Serialize;
use serde_json::json;

use super::draft::Draft;
use crate::cli::report::Report;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Outcome {
    name: String,
    passed: bool,
    fault: Option<String>,
    answer: Option<Decision>,
    fuel_used: Option<u64>,
    fuel_allowed: u64,
}

pub fn run(draft: &Draft, files: &[PathBuf]) -> Result<Report> {
    let mut all = Vec::new();
    for file in files {
        let text = fs::read_to_string(file).with_context(|| format!("cannot read {}", file.display()))?;
        all.extend(
            cases::parse(text.trim_start_matches('\u{feff}'))
                .map_err(|fault| anyhow!("{}: {fault}", file.display()))?,
        );
    }
    let (wasm, settings) = (draft.wasm()?, draft.settings()?);
    let policy = Runtime::new()?.load(&wasm).and_then(|module| module.with_settings(settings.as_ref()));
    let policy = policy.with_context(|| draft.module.display().to_string())?;
    let outcomes = all.into_iter().map(|case| decide(&policy, case)).collect::<Result<Vec<_>>>()?;

    let failed = outcomes.iter().filter(|outcome| !outcome.passed).count();
    let passed = outcomes.len() - failed;
    let line = |outcome: &Outcome| match &outcome.fault {
        None => format!("ok      {}\n", outcome.name),
        Some(fault) => format!("FAILED  {}\n        {fault}\n", outcome.name),
    };
    let text = format!("{}\n{passed} passed, {failed} failed", outcomes.iter().map(line).collect::<String>());
    let report = Report::new(json!({ "passed": passed, "failed": failed, "cases": outcomes }), text);
    Ok(report.failing_if(failed > 0, format!("{failed} of {} cases failed", outcomes.len())))
}

fn decide(policy: &Policy, Case { name, input, expect }: Case) -> Result<Outcome> {
    let input = serde_json::to_vec(&input)?;
    let (fault, answer, fuel_used) = match policy.measure(&input) {
        Ok((answer, usage)) => (expect.check(&answer).err(), Some(answer), Some(usage.fuel)),
        Err(failure) => (Some(failure.to_string()), None, None),
    };
    Ok(Outcome { name, passed: fault.is_none(), fault, answer, fuel_used, fuel_allowed: fuel_for(input.len()) })
}
