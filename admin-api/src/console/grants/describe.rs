//! A grant's parts in words.

use cba_directory::{
    Result,
    access::grants::{Assignee, Grant},
    live::FirmModel,
};
use cba_web::{
    kit::{Html, SignedInVisit, Tone, html},
    say,
};

use crate::console::labels;

pub fn holder(visit: &SignedInVisit, grant: &Grant) -> Html {
    let note = match grant.assigned_to {
        Assignee::Account(_) if grant.delegated_from.is_some() => "grants-delegated",
        Assignee::Account(_) => "",
        Assignee::Unit(_) => "grants-to-unit",
        Assignee::ServiceKey(_) => "keys-key",
    };
    html::titled(labels::name(visit, &grant.assignee_name), visit.say(note))
}

pub fn contents(visit: &SignedInVisit, model: &FirmModel, grant: &Grant) -> Html {
    let label = |key| model.role(key).map_or(key, |role| role.definition.label(visit.language));
    let roles = grant.roles.iter().map(|key| html::badge(Tone::Accent, label(key.as_str())));
    html::several(
        roles
            .chain(grant.capabilities.iter().map(|key| html::badge(Tone::Plain, labels::capability_title(visit, key)))),
    )
}

/// Why a grant gives nothing although it is stored and its dates may be right.
pub async fn dormancy(visit: &SignedInVisit, grant: &Grant) -> Result<Option<String>> {
    if grant.is_stopped(&visit.directory.firm_model(grant.firm_id).await?.units) {
        return Ok(Some(visit.say("grants-unit-stopped")));
    }
    if matches!(grant.assigned_to, Assignee::Unit(_)) {
        return Ok(None);
    }
    let Some(holder) = visit.directory.principal(grant.assigned_to.id(), grant.firm_id).await? else {
        return Ok(Some(visit.say("grants-holder-gone")));
    };
    let id = grant.id.to_string();
    let is_lapsed = grant.delegated_from.is_some() && holder.subject.grants.iter().all(|held| held.id != id);
    Ok(is_lapsed.then(|| visit.say("grants-source-gone")))
}

/// In the place of the period, which no longer says anything.
pub fn dormant(visit: &SignedInVisit, why: String) -> Html {
    html::lines([visit.badge(Tone::Bad, "grants-dormant"), html::quiet(why)])
}

pub fn scope(visit: &SignedInVisit, grant: &Grant) -> Html {
    grant.scope_name.clone().unwrap_or_else(|| visit.term("kind", "firm")).into()
}

pub fn period(visit: &SignedInVisit, grant: &Grant) -> Html {
    let text = match (grant.effective_date.map(|day| visit.day(day)), grant.expiry_date.map(|day| visit.day(day))) {
        (None, None) => return html::quiet(visit.say("grants-permanent")),
        (Some(from), None) => say!(visit, "grants-starting", value = from),
        (None, Some(until)) => say!(visit, "grants-ending", value = until),
        (Some(from), Some(until)) => format!("{from} – {until}"),
    };
    html::several([html::lines([text.into()]), state(visit, grant).into()])
}

/// A badge for a grant that has ended or has yet to start.
pub fn state(visit: &SignedInVisit, grant: &Grant) -> Option<Html> {
    let (cluster, now) = (visit.directory.cluster(), visit.directory.now().seconds());
    cluster.firms.get(&grant.firm_id).and_then(|firm| {
        let has_ended = grant.expiry_date.is_some_and(|day| day.end(&firm.zone) <= now);
        let is_ahead = grant.effective_date.is_some_and(|day| day.start(&firm.zone) > now);
        has_ended
            .then(|| visit.badge(Tone::Bad, "grants-ended"))
            .or(is_ahead.then(|| visit.badge(Tone::Warning, "grants-ahead")))
    })
}

pub fn limit(visit: &SignedInVisit, grant: &Grant) -> Html {
    grant.limit.as_ref().map(|limit| labels::amounts(visit, limit)).into()
}
