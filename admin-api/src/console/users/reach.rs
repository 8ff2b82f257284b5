//! Changes to how far an account reaches: its groups and its type.

use std::slice;

use cba_directory::accounts::AccountPatch;
use cba_web::{
    kit::{Desk, Outcome},
    say,
};

use super::{ROLE_TYPES, handover, named};
use crate::console::pickers::Source;

pub async fn groups_form(d: &Desk) -> Outcome {
    let (account, page) = named(d).await?;
    let groups = d.checkboxes("groupIds", "groups-title", []).value(&account.group_ids).hint("users-groups-hint");
    let fields =
        [Source::Groups.pick(d, groups).await?].into_iter().chain(handover::fields(d, slice::from_ref(&account)));
    d.form("ui-save", fields).page(say!(d, "users-groups-of", name = account.username), page)
}

pub async fn save_groups(d: &Desk) -> Outcome {
    save(d, AccountPatch { group_ids: Some(d.posted.parse_all("groupIds")?), ..AccountPatch::default() }).await
}

pub async fn type_form(d: &Desk) -> Outcome {
    d.actor.require_csa()?;
    let (account, page) = named(d).await?;
    let types = d.terms("role-type", ROLE_TYPES).into_iter().map(|choice| {
        let about = d.term("role-type-about", &choice.value);
        choice.detail(about)
    });
    let types = d.radios("roleType", "users-type", types).variant(account.role_type).hint("users-type-hint");
    let fields = [types].into_iter().chain(handover::fields(d, slice::from_ref(&account)));
    d.form("ui-save", fields).page(say!(d, "users-type-of", name = account.username), page)
}

pub async fn save_type(d: &Desk) -> Outcome {
    save(d, AccountPatch { role_type: d.posted.variant("roleType")?, ..AccountPatch::default() }).await
}

async fn save(d: &Desk, patch: AccountPatch) -> Outcome {
    let (account, page) = named(d).await?;
    // A CGA who takes an account out of their last group can no longer open its page.
    let is_given_up = !d.actor.is_csa() && patch.group_ids.as_ref().is_some_and(Vec::is_empty);
    let change = async { d.directory.update_account(&d.actor, account.id, patch).await.map(drop) };
    handover::reset_before(d, change, if is_given_up { "/users".to_owned() } else { page }).await
}
