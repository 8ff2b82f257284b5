//! Changes to how far an account reaches: its groups and its type.

use std::slice;

use cba_directory::people::accounts::AccountPatch;
use cba_web::{
    kit::{Outcome, SignedInVisit, outdated_form},
    say,
};

use super::{ROLE_TYPES, handover, named};
use crate::console::{
    editing::{Record, expecting, version},
    pickers::Source,
};

pub async fn groups_form(visit: &SignedInVisit) -> Outcome {
    let (account, page) = named(visit).await?;
    let groups = visit.checkboxes("groupIds", "groups-title", []).value(&account.group_ids).hint("users-groups-hint");
    let fields = [Source::Groups.pick(visit, groups).await?]
        .into_iter()
        .chain(handover::fields(visit, slice::from_ref(&account)));
    visit
        .form("ui-save", fields)
        .editing(version(&account))
        .page(say!(visit, "users-groups-of", name = account.username), page)
}

pub async fn save_groups(visit: &SignedInVisit) -> Outcome {
    save(visit, AccountPatch { group_ids: Some(visit.posted.parse_all("groupIds")?), ..AccountPatch::default() }).await
}

pub async fn type_form(visit: &SignedInVisit) -> Outcome {
    visit.actor.require_csa()?;
    let (account, page) = named(visit).await?;
    let types = visit.terms("role-type", ROLE_TYPES).into_iter().map(|choice| {
        let about = visit.term("role-type-about", &choice.value);
        choice.detail(about)
    });
    let types = visit.radios("roleType", "users-type", types).variant(account.role_type).hint("users-type-hint");
    let fields = [types].into_iter().chain(handover::fields(visit, slice::from_ref(&account)));
    visit
        .form("ui-save", fields)
        .editing(version(&account))
        .page(say!(visit, "users-type-of", name = account.username), page)
}

pub async fn save_type(visit: &SignedInVisit) -> Outcome {
    save(visit, AccountPatch { role_type: visit.posted.variant("roleType")?, ..AccountPatch::default() }).await
}

async fn save(visit: &SignedInVisit, patch: AccountPatch) -> Outcome {
    let (account, page) = named(visit).await?;
    if visit.posted_version() != version(&account) {
        return Err(outdated_form());
    }
    // A reset comes first and changes the account, so from here on only its reach must stay as it is.
    let reach = version(&(&account.group_ids, account.role_type));
    let editor = expecting(visit, Record::AccountReach(account.id), reach, outdated_form());
    // A CGA who takes an account out of their last group can no longer open its page.
    let is_given_up = !visit.actor.is_csa() && patch.group_ids.as_ref().is_some_and(Vec::is_empty);
    let change = async { visit.directory.update_account(&editor, account.id, patch).await.map(drop) };
    handover::reset_before(visit, change, if is_given_up { "/users".to_owned() } else { page }).await
}
