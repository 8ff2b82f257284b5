//! How records are named wherever they are mentioned.

use cba_directory::{
    Actor,
    people::accounts::{Account, Person, RoleType, Status},
};
use cba_web::kit::{Html, SignedInVisit, Tone, full_name, html};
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
        username.into()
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

pub fn capability_title(visit: &SignedInVisit, key: &str) -> String {
    visit
        .directory
        .definitions()
        .capabilities
        .get(key)
        .map_or_else(|| key.to_owned(), |known| visit.wording(&known.definition.title))
}

/// Who did something, and when.
pub fn signature(visit: &SignedInVisit, by: &str, at: cba_directory::Time) -> Html {
    html::lines([by.into(), html::quiet(visit.time(at))])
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
