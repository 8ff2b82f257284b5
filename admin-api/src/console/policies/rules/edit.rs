//! Adding, changing and removing a rule. Each makes a version, with this gateway's `rules` module, and activates nothing.

use cba_directory::{Error, Kind as Refusal, Result};
use cba_gate::host::{Draft, ModuleSource};
use cba_policy_runtime::RULES;
use cba_web::{
    cells,
    kit::{Field, Outcome, SignedInVisit, html},
    say,
};
use serde_json::json;

use super::{
    fields::fields,
    ready::Kind,
    rule::{Rule, Rules},
    rules_in, spelling, title,
};
use crate::console::policies::{
    LIST,
    version::{Viewed, saved},
};

pub const FIRST_RULE: &str = "/policies/+/rules";

pub async fn first_kinds(visit: &SignedInVisit) -> Outcome {
    visit.actor.require_csa()?;
    kinds(visit, FIRST_RULE, LIST)
}

pub async fn first_form(visit: &SignedInVisit) -> Outcome {
    visit.actor.require_csa()?;
    let (kind, taken) = (asked_kind(visit)?, visit.directory.all_policies().await?);
    let usual = visit.term("ready-policy", kind);
    let mut names = [usual.clone()].into_iter().chain((2..=taken.len() + 1).map(|number| format!("{usual}-{number}")));
    let name = names.find(|name| taken.iter().all(|policy| policy.name != *name));
    let policy = visit.text("policy", "rules-policy").value(name).hint("rules-policy-hint").required();
    let mut fields = fields(visit, kind, None).await?;
    fields.insert(fields.iter().position(|field| field.name() == "name").unwrap_or(0), policy);
    form(visit, kind, fields, FIRST_RULE.to_owned())
}

pub async fn add_first(visit: &SignedInVisit) -> Outcome {
    let name: String = visit.posted.require("policy")?;
    match visit.directory.policy(&visit.actor, &name).await {
        Ok(_) => return Err(Error::duplicate("policy", &name)),
        Err(error) if error.kind != Refusal::NotFound => return Err(error),
        Err(_) => {}
    }
    let settings = json!(Rules { rules: vec![Rule::read(asked_kind(visit)?, &visit.posted)?] });
    let draft = Draft { module: ModuleSource::Named(RULES.to_owned()), settings: Some(settings) };
    let version = visit.app.gate.upload_policy(&visit.actor, &name, draft).await.map_err(|mut error| {
        error
            .fields
            .iter_mut()
            .filter(|fault| fault.field == "name")
            .for_each(|fault| fault.field = "policy".to_owned());
        error
    });
    saved(&version?)
}

pub async fn next_kinds(visit: &SignedInVisit) -> Outcome {
    let (viewed, _) = opened(visit).await?;
    kinds(visit, &format!("{}/rules/new", viewed.page), &viewed.page)
}

pub async fn next_form(visit: &SignedInVisit) -> Outcome {
    let ((viewed, _), kind) = (opened(visit).await?, asked_kind(visit)?);
    let fields = viewed.basis(visit).into_iter().chain(fields(visit, kind, None).await?);
    form(visit, kind, fields.collect(), viewed.page)
}

pub async fn add_next(visit: &SignedInVisit) -> Outcome {
    let (viewed, mut settings) = opened(visit).await?;
    settings.rules.push(Rule::read(asked_kind(visit)?, &visit.posted)?);
    viewed.save_next(visit, RULES, json!(settings)).await
}

pub async fn change_form(visit: &SignedInVisit) -> Outcome {
    let (viewed, settings) = opened(visit).await?;
    let rule = settings.rules.get(asked_index(visit, &settings)?).ok_or_else(Error::not_found)?;
    let kind = kind_of(visit, rule);
    let fields = viewed.basis(visit).into_iter().chain(fields(visit, kind, Some(rule)).await?);
    form(visit, kind, fields.collect(), viewed.page)
}

pub async fn change(visit: &SignedInVisit) -> Outcome {
    let (viewed, mut settings) = opened(visit).await?;
    let index = asked_index(visit, &settings)?;
    let rule = settings.rules.get_mut(index).ok_or_else(Error::not_found)?;
    *rule = Rule::read(kind_of(visit, rule), &visit.posted)?;
    viewed.save_next(visit, RULES, json!(settings)).await
}

pub async fn remove_form(visit: &SignedInVisit) -> Outcome {
    let (viewed, settings) = opened(visit).await?;
    let index = asked_index(visit, &settings)?;
    let name = title(visit, index, settings.rules.get(index).ok_or_else(Error::not_found)?);
    let [warning, latest] = viewed.basis(visit);
    let question = visit.ask("ui-remove", say!(visit, "rules-remove-question", name = name));
    question.and(warning).and(latest).page("ui-remove", viewed.page)
}

pub async fn remove(visit: &SignedInVisit) -> Outcome {
    let (viewed, mut settings) = opened(visit).await?;
    settings.rules.remove(asked_index(visit, &settings)?);
    viewed.save_next(visit, RULES, json!(settings)).await
}

fn kinds(visit: &SignedInVisit, forms: &str, back: &str) -> Outcome {
    let row = |kind| {
        let form = html::link(format!("{forms}/{}", spelling(kind)), visit.term("ready", kind));
        cells![html::titled(form, visit.term("ready-about", kind))]
    };
    let table = visit.table(&["rules-kind"], Kind::ALL.map(row));
    visit.page("rules-new").lead(visit.say("rules-new-lead")).back(visit.link("ui-back", back)).with(table).show()
}

fn form(visit: &SignedInVisit, kind: Kind, fields: Vec<Field<'_>>, back: String) -> Outcome {
    visit.form("versions-save", fields).busy("versions-checking").page(visit.term("ready", kind), back)
}

async fn opened(visit: &SignedInVisit) -> Result<(Viewed, Rules)> {
    let viewed = Viewed::of(visit).await?;
    rules_in(&viewed.version).map(|rules| (viewed, rules))
}

fn asked_kind(visit: &SignedInVisit) -> Result<Kind> {
    let asked: String = visit.parameter("kind")?;
    Kind::ALL.into_iter().find(|kind| spelling(*kind) == asked).ok_or_else(Error::not_found)
}

/// An address counts rules from 1, as a reason does.
fn asked_index(visit: &SignedInVisit, settings: &Rules) -> Result<usize> {
    let index = visit.parameter::<usize>("number")?.checked_sub(1);
    index.filter(|index| *index < settings.rules.len()).ok_or_else(Error::not_found)
}

fn kind_of(visit: &SignedInVisit, rule: &Rule) -> Kind {
    rule.ready().filter(|_| !visit.query.has("typed")).map_or(Kind::Custom, |ready| ready.kind())
}
