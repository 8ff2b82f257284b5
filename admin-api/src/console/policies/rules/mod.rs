//! The rules of a version whose module is the shipped `rules`.

pub mod edit;
mod fields;
mod ready;
mod rule;
mod trial;

use cba_directory::{Error, Result, policies::PolicyVersion};
use cba_policy_runtime::RULES;
use cba_policy_sdk::pattern_covers;
use cba_web::{
    kit::{Html, SignedInVisit, Tone, html},
    say,
};
use serde::Deserialize;
use serde_json::json;

use self::{
    ready::Kind,
    rule::{Rule, Rules},
};
use super::version::Viewed;

pub fn are_in(version: &PolicyVersion) -> bool {
    version.module_name.as_deref() == Some(RULES)
}

fn rules_in(version: &PolicyVersion) -> Result<Rules> {
    Ok(Rules::deserialize(version.settings().filter(|_| are_in(version)).ok_or_else(Error::not_found)?)?)
}

/// What a list of versions says of one.
pub fn summary(visit: &SignedInVisit, version: &PolicyVersion) -> Option<String> {
    rules_in(version).ok().map(|settings| say!(visit, "rules-count", count = settings.rules.len()))
}

pub fn cards(visit: &SignedInVisit, viewed: &Viewed) -> Result<Html> {
    let Rules { rules } = rules_in(&viewed.version)?;
    if rules.is_empty() {
        return Ok(visit.notice(Tone::Plain, "rules-none"));
    }
    let card = |(index, rule): (usize, &Rule)| {
        let step =
            |label: &'static str, step: &str| visit.link(label, format!("{}/rules/{}/{step}", viewed.page, index + 1));
        let ready = rule.ready();
        let steps = [
            Some(step("ui-edit", "edit").icon("edit")),
            step("rules-edit-condition", "edit?typed=1").when(ready.is_some()),
            Some(step("ui-remove", "remove")),
        ];
        let facts = visit.facts([
            ("rules-applies-to", html::lines(rule.capabilities.iter().map(|pattern| applies_to(visit, pattern)))),
            ("rules-requires", ready.map(|ready| ready.in_words(visit)).into()),
            ("rules-condition", html::code(&rule.require)),
            ("rules-message", html::lines([(&rule.message.sr).into(), html::quiet(&rule.message.en)])),
        ]);
        visit.card(title(visit, index, rule), steps.into_iter().flatten(), facts)
    };
    Ok(rules.iter().enumerate().map(card).collect())
}

/// A misspelt capability would restrict nothing, and nobody would notice.
fn applies_to(visit: &SignedInVisit, pattern: &str) -> Html {
    let is_known = visit.directory.definitions().capabilities.keys().any(|key| pattern_covers(pattern, key));
    let warning = (!is_known).then(|| visit.badge(Tone::Warning, "rules-no-such-capability"));
    html::several([fields::pattern_title(visit, pattern).into(), warning.into()])
}

fn title(visit: &SignedInVisit, index: usize, rule: &Rule) -> String {
    if rule.name.is_empty() { say!(visit, "rules-numbered", number = index + 1) } else { rule.name.clone() }
}

fn spelling(kind: Kind) -> String {
    json!(kind).as_str().unwrap_or_default().to_owned()
}
