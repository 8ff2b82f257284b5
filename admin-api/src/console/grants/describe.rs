//! A grant's parts in words.

use cba_directory::{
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
    html::titled(&grant.assignee_name, visit.say(note))
}

pub fn contents(visit: &SignedInVisit, model: &FirmModel, grant: &Grant) -> Html {
    let label = |key| model.role(key).map_or(key, |role| role.definition.label(visit.language));
    let roles = grant.roles.iter().map(|key| html::badge(Tone::Accent, label(key.as_str())));
    html::several(
        roles
            .chain(grant.capabilities.iter().map(|key| html::badge(Tone::Plain, labels::capability_title(visit, key)))),
    )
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
    let (cluster, now) = (visit.directory.cluster(), visit.directory.now().seconds());
    let state = cluster.firms.get(&grant.firm_id).and_then(|firm| {
        let has_ended = grant.expiry_date.is_some_and(|day| day.end(&firm.zone) <= now);
        let is_ahead = grant.effective_date.is_some_and(|day| day.start(&firm.zone) > now);
        has_ended
            .then(|| visit.badge(Tone::Bad, "grants-ended"))
            .or(is_ahead.then(|| visit.badge(Tone::Warning, "grants-ahead")))
    });
    html::several([html::lines([text.into()]), state.into()])
}

pub fn limit(visit: &SignedInVisit, grant: &Grant) -> Html {
    let Some(limit) = &grant.limit else { return Html::default() };
    let range = match (limit.min.map(|min| visit.amount(min)), limit.max.map(|max| visit.amount(max))) {
        (Some(min), Some(max)) => format!("{min} – {max}"),
        (Some(min), None) => say!(visit, "grants-at-least", value = min),
        (None, max) => say!(visit, "grants-at-most", value = max.unwrap_or_default()),
    };
    format!("{range}\u{a0}{}", limit.currency).into()
}
