//! The narrowest roles that would allow a refused request, and the grant's form filled in with one of them.

use cba_directory::{
    Result,
    access::grants::{Assignee, NewGrant, Remedy},
};
use cba_web::{
    cells,
    kit::{Html, Tone, address, html},
    say,
};

use super::{Case, answer, why};
use crate::console::{
    cause::Wording,
    grants::{
        fields::{Purpose, fields},
        sentence, terms,
    },
    labels,
};

/// In the query: the role or the capability to fill the form with.
const CHOSEN: &str = "with";
const MAX_ADDED: usize = 3;

pub async fn offer(wording: &Wording<'_>, case: &Case) -> Result<Html> {
    let visit = wording.visit;
    let remedies = visit.app.gate.remedies(&visit.actor, &case.attempt).await?;
    let asked_for = remedies.iter().find(|remedy| key_of(remedy) == visit.query.raw(CHOSEN));
    let Some(chosen) = asked_for.or(remedies.first()) else { return Ok(visit.notice(Tone::Plain, "remedy-none")) };
    let rows = remedies.iter().map(|remedy| row(wording, remedy, key_of(remedy) == key_of(chosen)));
    let table =
        visit.card("remedy-title", None, visit.table(&["grants-contents", "grants-scope", "remedy-adds", ""], rows));
    Ok(table + form(wording, case, &start(wording, chosen)).await?)
}

fn key_of(Remedy { grant, .. }: &Remedy) -> &str {
    grant.roles.iter().chain(&grant.capabilities).next().map_or("", String::as_str)
}

/// The kind of unit that is still to be chosen. The form does not guess one.
fn open_kind<'a>(wording: &Wording<'a>, remedy: &Remedy) -> Option<&'a str> {
    wording.model.role(remedy.grant.roles.first()?)?.definition.level.as_deref().filter(|_| remedy.scope_is_open)
}

fn start(wording: &Wording<'_>, remedy: &Remedy) -> NewGrant {
    let scope_unit_id = remedy.grant.scope_unit_id.filter(|_| open_kind(wording, remedy).is_none());
    NewGrant { scope_unit_id, ..remedy.grant.clone() }
}

fn row(wording: &Wording<'_>, remedy: &Remedy, is_chosen: bool) -> Vec<Html> {
    let (Wording { visit, model, .. }, grant) = (*wording, &remedy.grant);
    let name = match grant.roles.first().and_then(|key| model.role(key)) {
        Some(role) => html::titled(role.definition.label(visit.language), ""),
        None => html::titled(labels::capability_title(visit, key_of(remedy)), visit.say("remedy-single")),
    };
    let scope = match (open_kind(wording, remedy), grant.scope_unit_id.and_then(|id| model.units.get(id))) {
        (Some(kind), _) => say!(visit, "remedy-choose-unit", kind = visit.term("kind", kind)),
        (None, Some(unit)) => unit.name.clone(),
        (None, None) => visit.say("grants-whole-firm"),
    };
    let limit = grant.limit.as_ref().map(|limit| labels::amounts(visit, limit));
    let added: Vec<_> = remedy.adds.iter().map(|key| labels::capability_title(visit, key)).collect();
    let added =
        if added.is_empty() { visit.say("remedy-adds-nothing") } else { labels::listed(visit, added, MAX_ADDED) };
    let warning = remedy.administers.then(|| visit.badge(Tone::Warning, "remedy-administers"));
    let choose = visit.link("remedy-choose", address(visit.path(), &[(CHOSEN, key_of(remedy))]));
    cells![
        name,
        html::lines([scope.into(), html::quiet(limit)]),
        html::lines([warning.into(), added.into()]),
        if is_chosen { visit.badge(Tone::Accent, "remedy-chosen") } else { choose.into() },
    ]
}

async fn form(wording: &Wording<'_>, case: &Case, start: &NewGrant) -> Result<Html> {
    let (visit, firm) = (wording.visit, &case.firm);
    let draft = if visit.is_posted() { terms::posted(visit, firm.id, start.assigned_to) } else { Ok(start.clone()) };
    let mut effect = Html::default();
    if let Ok(draft) = &draft {
        let team = visit.posted.parse("teamId").ok().flatten();
        let outcome = visit.app.gate.retry_with(&case.attempt, Some(draft), team).await?;
        effect = why::verdict(wording, case, &outcome, ["remedy-would-pass", "remedy-would-fail"]).await?;
    }
    let is_person = matches!(start.assigned_to, Assignee::Account(_));
    let mut fields =
        fields(visit, firm, if is_person { Purpose::GiveToPerson } else { Purpose::GiveToOther }, Some(start)).await?;
    fields.extend(answer::fields(visit, case));
    fields.push(sentence::field(visit, draft.map(|draft| (case.person(), draft)), effect).await?);
    Ok(visit.form(if case.open_request().is_some() { "requests-grant" } else { "grants-give" }, fields).into())
}
