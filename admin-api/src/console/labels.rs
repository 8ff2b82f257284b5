//! How records are named wherever they are mentioned.

use cba_directory::accounts::{Account, Person, RoleType, Status};
use cba_web::kit::{Desk, Html, Tone, full_name, html};

pub fn account(account: &Account) -> Html {
    let link = html::link(format!("/users/{}", account.id), &account.username);
    html::titled(link, full_name(&account.first_name, &account.last_name))
}

/// Only administrators can open an account's page.
pub fn person(d: &Desk, person: &Person) -> Html {
    let name = match d.actor.require_admin() {
        Ok(()) => html::link(format!("/users/{}", person.id), &person.username),
        Err(_) => (&person.username).into(),
    };
    html::titled(name, full_name(&person.first_name, &person.last_name))
}

/// Whether to offer unlocking the account and changing its groups.
pub fn can_manage(d: &Desk, account: &Account) -> bool {
    d.actor.is_csa() || account.role_type == RoleType::User
}

pub fn status(d: &Desk, status: Status) -> Html {
    let tone = match status {
        Status::Active => Tone::Good,
        Status::Inactive => Tone::Plain,
        Status::Locked => Tone::Bad,
        Status::Suspended => Tone::Warning,
    };
    html::badge(tone, d.term("status", status))
}

/// For a group, a firm or a role.
pub fn active(d: &Desk, active: bool) -> Html {
    if active { d.badge(Tone::Good, "ui-active") } else { d.badge(Tone::Plain, "ui-inactive") }
}

pub fn verdict(d: &Desk, allow: bool) -> Html {
    if allow { d.badge(Tone::Good, "decisions-allowed") } else { d.badge(Tone::Bad, "decisions-refused") }
}

/// For a firm that a record which the reader may see refers to.
pub fn firm_name(d: &Desk, id: i64) -> String {
    d.directory.cluster().firms.get(&id).map_or_else(|| id.to_string(), |firm| firm.record.name.clone())
}

pub fn capability_title(d: &Desk, key: &str) -> String {
    d.directory
        .definitions()
        .capabilities
        .get(key)
        .map_or_else(|| key.to_owned(), |known| d.wording(&known.definition.title))
}

/// Who did something, and when.
pub fn signature(d: &Desk, by: &str, at: cba_directory::Time) -> Html {
    html::lines([by.into(), html::quiet(d.time(at))])
}

pub fn json(value: &impl serde::Serialize) -> String {
    serde_json::to_string_pretty(value).unwrap_or_default()
}
