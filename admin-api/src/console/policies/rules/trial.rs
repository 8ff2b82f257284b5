//! Trying the rule in the form on one logged request, without saving it.

use std::collections::BTreeMap;

use askama::Template;
use cba_directory::{
    Error, Language, Paging, Result,
    policies::{DecisionFilter, DecisionRecord},
    text,
};
use cba_gate::host::{Draft, ModuleSource};
use cba_policy_runtime::RULES;
use cba_policy_sdk::pattern_covers;
use cba_web::kit::{Choice, Field, Html, SignedInVisit, Tone, html};
use serde_json::{Value, json};

use super::{ready::Kind, rule::Rule};
use crate::console::labels;

const OFFERED: u32 = 25;
const SEARCHED_PATTERNS: usize = 8;
const REQUEST: &str = "decisionId";

#[derive(Template)]
#[template(path = "try.html")]
struct TryButton {
    label: String,
}

pub async fn fields<'a>(visit: &'a SignedInVisit, kind: Kind, capabilities: &[String]) -> Result<[Field<'a>; 3]> {
    let logged = recent(visit, capabilities).await?;
    let choice = |DecisionRecord { id, decision }: &DecisionRecord| {
        let what = labels::capability_title(visit, &decision.capability);
        let firm = labels::firm_name(visit, decision.firm_id);
        Choice::new(id, format!("{} · {} · {what} · {firm}", visit.time_text(decision.at), decision.username))
    };
    let requests = visit.select(REQUEST, "rules-logged-request", logged.iter().map(choice));
    let requests = if logged.is_empty() { requests.or_none("policies-nothing-logged") } else { requests };
    let mut trial = vec![Html::render(&TryButton { label: visit.say("rules-try") })];
    if visit.posted.raw("_refresh") == "try" {
        trial.push(outcome(visit, kind).await.unwrap_or_else(|error| obstacle(visit, &error)));
    }
    Ok([
        visit.heading("rules-trial"),
        requests.following("capabilities first second"),
        visit.output("trial", "", html::group("stack", trial)),
    ])
}

/// The newest that the capabilities cover, or the newest of all while none is chosen.
async fn recent(visit: &SignedInVisit, capabilities: &[String]) -> Result<Vec<DecisionRecord>> {
    let everything = ["*:*".to_owned()];
    let mut found = BTreeMap::new();
    for pattern in if capabilities.is_empty() { &everything } else { capabilities }.iter().take(SEARCHED_PATTERNS) {
        let paging = Paging { page: None, page_size: Some(OFFERED), q: Some(pattern.replace('*', "")) };
        let records = visit.directory.decisions(&visit.actor, &DecisionFilter::default(), &paging).await?.items;
        let covered = records.into_iter().filter(|record| pattern_covers(pattern, &record.decision.capability));
        found.extend(covered.map(|record| (record.id, record)));
    }
    Ok(found.into_values().rev().take(OFFERED as usize).collect())
}

async fn outcome(visit: &SignedInVisit, kind: Kind) -> Result<Html> {
    let rule = Rule::read(kind, &visit.posted)?;
    let none = || Error::invalid(REQUEST, text!("no-request-to-try"));
    let id: i64 = visit.posted.parse(REQUEST)?.ok_or_else(none)?;
    let next =
        visit.directory.decisions_after(&visit.actor, &DecisionFilter::default(), id.saturating_sub(1), 1).await?;
    let record = next.into_iter().find(|record| record.id == id).ok_or_else(none)?;
    let input = record.decision.input.get();

    let draft = Draft { module: ModuleSource::Named(RULES.to_owned()), settings: Some(json!({ "rules": [rule] })) };
    let (tone, verdict, details) = match visit.app.gate.try_policy(&visit.actor, draft, input.to_owned()).await? {
        Ok(answer) if answer.allow => (Tone::Good, "rules-would-pass", Html::default()),
        Ok(answer) => {
            let is_serbian = visit.language == Language::Serbian;
            let told = answer.message.as_ref().map(|told| if is_serbian { told.serbian() } else { told.english() });
            (Tone::Warning, "rules-would-refuse", html::lines([told.into(), html::quiet(html::code(answer.reason))]))
        }
        Err(failure) => (Tone::Bad, "rules-would-fail", html::quiet(failure.to_string())),
    };
    let facts = labels::json(&serde_json::from_str::<Value>(input)?);
    Ok(html::notice(tone, html::lines([visit.say(verdict).into(), details]))
        + html::listing(&visit.say("rules-input"), &facts))
}

fn obstacle(visit: &SignedInVisit, error: &Error) -> Html {
    let mut causes: Vec<_> = error.fields.iter().map(|fault| &fault.message).collect();
    causes.extend(causes.is_empty().then_some(&error.detail));
    let causes = causes.into_iter().map(|cause| cause.render(visit.language).into());
    html::notice(Tone::Bad, html::lines([visit.say("rules-cannot-try").into()].into_iter().chain(causes)))
}
