//! How records are named wherever they are mentioned.

use cba_directory::{
    Actor,
    access::grants::Limit,
    people::accounts::{Account, Person, RoleType, Status},
};
use cba_web::{
    kit::{Html, SignedInVisit, Tone, Visit, full_name, html},
    say,
};
use uuid::Uuid;

pub fn account(account: &Account) -> Html {
    let link = html::link(format!("/users/{}", account.id), &account.username);
    html::titled(link, full_name(&account.first_name, &account.last_name))
}

/// Only administrators can open an account's page, and not that of one whose name is kept from them.
pub fn username(visit: &SignedInVisit, id: Uuid, username: &str) -> Html {
    if visit.actor.require_admin().is_ok() && username != Actor::HIDDEN_NAME {
        html::link(format!("/users/{id}"), username)
    } else {
        name(visit, username).into()
    }
}

/// A stored name, which may only stand for the gateway itself or for someone whom the reader may not know of.
pub fn name(visit: &Visit, stored: &str) -> String {
    match stored {
        Actor::SYSTEM_NAME => visit.say("audit-system"),
        Actor::HIDDEN_NAME => visit.say("audit-hidden"),
        name => name.to_owned(),
    }
}

pub fn person(visit: &SignedInVisit, person: &Person) -> Html {
    html::titled(username(visit, person.id, &person.username), full_name(&person.first_name, &person.last_name))
}

/// In a sentence: by name where there is one, with the username that tells namesakes apart.
pub fn spoken(username: &str, first_name: &Option<String>, last_name: &Option<String>) -> String {
    let name = full_name(first_name, last_name);
    if name.is_empty() { username.to_owned() } else { format!("{name} ({username})") }
}

/// The first `max`, and how many more there are.
pub fn listed(visit: &SignedInVisit, mut names: Vec<String>, max: usize) -> String {
    let rest = names.len().saturating_sub(max);
    names.truncate(max);
    let first = names.join(", ");
    if rest == 0 { first } else { cba_web::say!(visit, "grants-and-more", first = first, count = rest) }
}

/// Whether to offer unlocking the account and changing its groups.
pub fn can_manage(visit: &SignedInVisit, account: &Account) -> bool {
    visit.actor.is_csa() || account.role_type == RoleType::User
}

pub fn status(visit: &SignedInVisit, status: Status) -> Html {
    let tone = match status {
        Status::Active => Tone::Good,
        Status::Inactive => Tone::Plain,
        Status::Locked => Tone::Bad,
        Status::Suspended => Tone::Warning,
    };
    html::badge(tone, visit.term("status", status))
}

/// For a group, a firm or a role.
pub fn active(visit: &SignedInVisit, active: bool) -> Html {
    if active { visit.badge(Tone::Good, "ui-active") } else { visit.badge(Tone::Plain, "ui-inactive") }
}

pub fn verdict(visit: &SignedInVisit, allow: bool) -> Html {
    if allow { visit.badge(Tone::Good, "decisions-allowed") } else { visit.badge(Tone::Bad, "decisions-refused") }
}

/// For a firm that a record which the reader may see refers to.
pub fn firm_name(visit: &SignedInVisit, id: i64) -> String {
    visit.directory.cluster().firms.get(&id).map_or_else(|| id.to_string(), |firm| firm.record.name.clone())
}

/// Of a capability or a wildcard.
pub fn capability_title(visit: &Visit, key: &str) -> String {
    if let Some(known) = visit.directory.definitions().capabilities.get(key) {
        return visit.wording(&known.definition.title);
    }
    match key.split_once(':') {
        Some(("*", "*")) => visit.say("roles-everything"),
        Some(("*", action)) => say!(visit, "roles-whole-action", action = action),
        Some((area, "*")) => say!(visit, "roles-whole-area", area = area),
        _ => key.to_owned(),
    }
}

/// Of a catalogue or a route table. Only the shipped ones have more than a key.
pub fn catalog_title(visit: &Visit, name: &str) -> String {
    visit.lookup(&format!("catalog-title--{name}"), &[]).unwrap_or_else(|| name.to_owned())
}

pub fn amounts(visit: &Visit, limit: &Limit) -> String {
    let range = match [limit.min, limit.max].map(|bound| bound.map(|bound| visit.amount(bound))) {
        [Some(min), Some(max)] => format!("{min} – {max}"),
        [Some(min), None] => say!(visit, "grants-at-least", value = min),
        [None, max] => say!(visit, "grants-at-most", value = max.unwrap_or_default()),
    };
    format!("{range}\u{a0}{}", limit.currency.to_uppercase())
}

/// Better words for a variable of a refusal, which the directory words for programs too.
pub fn in_refusal(visit: &Visit, variable: &str, value: &str) -> Option<String> {
    match variable {
        "level" => Some(say!(visit, "audit-quoted", name = visit.term("kind", value))),
        "key" => Some(match visit.directory.definitions().roles.get(value) {
            Some(role) => role.definition.label(visit.language).to_owned(),
            None => capability_title(visit, value),
        }),
        // Each is a holder's name, and the grant's id in brackets.
        "grants" => {
            let holders = value.split(", ").map(|grant| grant.rsplit_once(" (").map_or(grant, |(holder, _)| holder));
            Some(holders.map(|holder| name(visit, holder)).collect::<Vec<_>>().join(", "))
        }
        _ => None,
    }
}

/// Who did something, and when.
pub fn signature(visit: &SignedInVisit, by: &str, at: cba_directory::Time) -> Html {
    html::lines([name(visit, by).into(), html::quiet(visit.time(at))])
}

/// The same with a link, which leads to the right account after a rename. Only a CSA can open every author's page.
pub fn author(visit: &SignedInVisit, by: &str, id: Option<Uuid>, at: cba_directory::Time) -> Html {
    match id.filter(|_| visit.actor.is_csa()) {
        Some(id) => html::lines([username(visit, id, by), html::quiet(visit.time(at))]),
        None => signature(visit, by, at),
    }
}

pub fn json(value: &impl serde::Serialize) -> String {
    serde_json::to_string_pretty(value).unwrap_or_default()
}
