//! A grant's parts in words.

use cba_directory::{
    grants::{Assignee, Grant},
    live::FirmModel,
};
use cba_web::{
    kit::{Desk, Html, Tone, html},
    say,
};

use crate::console::labels;

pub fn holder(d: &Desk, grant: &Grant) -> Html {
    let note = match grant.assigned_to {
        Assignee::Account(_) if grant.delegated_from.is_some() => "grants-delegated",
        Assignee::Account(_) => "",
        Assignee::Unit(_) => "grants-to-unit",
        Assignee::ServiceKey(_) => "keys-key",
    };
    html::titled(&grant.assignee_name, d.say(note))
}

pub fn contents(d: &Desk, model: &FirmModel, grant: &Grant) -> Html {
    let label = |key| model.role(key).map_or(key, |role| role.definition.label(d.language));
    let roles = grant.roles.iter().map(|key| html::badge(Tone::Accent, label(key.as_str())));
    html::several(
        roles.chain(grant.capabilities.iter().map(|key| html::badge(Tone::Plain, labels::capability_title(d, key)))),
    )
}

pub fn scope(d: &Desk, grant: &Grant) -> Html {
    grant.scope_name.clone().unwrap_or_else(|| d.term("kind", "firm")).into()
}

pub fn period(d: &Desk, grant: &Grant) -> Html {
    let text = match (grant.effective_date.map(|day| d.day(day)), grant.expiry_date.map(|day| d.day(day))) {
        (None, None) => return html::quiet(d.say("grants-permanent")),
        (Some(from), None) => say!(d, "grants-starting", value = from),
        (None, Some(until)) => say!(d, "grants-ending", value = until),
        (Some(from), Some(until)) => format!("{from} – {until}"),
    };
    let (cluster, now) = (d.directory.cluster(), d.directory.now().seconds());
    let state = cluster.firms.get(&grant.firm_id).and_then(|firm| {
        let has_ended = grant.expiry_date.is_some_and(|day| day.end(&firm.zone) <= now);
        let is_ahead = grant.effective_date.is_some_and(|day| day.start(&firm.zone) > now);
        has_ended
            .then(|| d.badge(Tone::Bad, "grants-ended"))
            .or(is_ahead.then(|| d.badge(Tone::Warning, "grants-ahead")))
    });
    html::several([html::lines([text.into()]), state.into()])
}

pub fn limit(d: &Desk, grant: &Grant) -> Html {
    let Some(limit) = &grant.limit else { return Html::default() };
    let range = match (limit.min.map(|min| d.amount(min)), limit.max.map(|max| d.amount(max))) {
        (Some(min), Some(max)) => format!("{min} – {max}"),
        (Some(min), None) => say!(d, "grants-at-least", value = min),
        (None, max) => say!(d, "grants-at-most", value = max.unwrap_or_default()),
    };
    format!("{range}\u{a0}{}", limit.currency).into()
}
