//! Changes to what is in force.

use cba_directory::policies::PolicyPatch;
use cba_web::{
    kit::{Outcome, Reply, SignedInVisit},
    say,
};

use super::{LIST, activation, named};
use crate::console::{
    editing::{Record, editor, expecting, record_changed, version},
    pickers::Source,
};

pub async fn update(visit: &SignedInVisit, patch: PolicyPatch, done: &str) -> Outcome {
    let (policy, page) = named(visit).await?;
    visit.app.gate.update_policy(&visit.actor, &policy.name, patch).await?;
    Reply::done(page, done)
}

pub async fn rollback_form(visit: &SignedInVisit) -> Outcome {
    let (policy, page) = named(visit).await?;
    let question = match policy.previous_version.filter(|version| *version > 0) {
        Some(version) => say!(visit, "policies-roll-back-question", name = policy.name, version = version),
        None => say!(visit, "policies-turn-off-question", name = policy.name),
    };
    let consequences = activation::of_rollback(visit, &policy).await?;
    visit
        .ask("policies-roll-back", question)
        .and(consequences)
        .editing(version(&policy))
        .danger()
        .page("policies-roll-back", page)
}

pub async fn roll_back(visit: &SignedInVisit) -> Outcome {
    let (policy, page) = named(visit).await?;
    // Where a rollback leads changes with every activation.
    let shown = visit.posted_version().to_owned();
    let editor = expecting(visit, Record::Policy(policy.name.clone()), shown, record_changed());
    visit.app.gate.roll_back_policy(&editor, &policy.name).await?;
    Reply::done(page, "rolled-back")
}

pub async fn settings_form(visit: &SignedInVisit) -> Outcome {
    let (policy, page) = named(visit).await?;
    let firms = visit.checkboxes("firmIds", "firms-title", []).value(policy.firm_ids.iter().flat_map(|ids| ids.iter()));
    let fields = [
        visit.toggle("primary", "policies-primary", policy.primary).hint("policies-primary-hint"),
        visit.toggle("allFirms", "policies-all-firms", policy.firm_ids.is_none()).hint("policies-all-firms-hint"),
        Source::Firms.pick(visit, firms).await?,
        visit
            .toggle("off", "policies-turn-off", false)
            .hint("policies-turn-off-hint")
            .when(policy.active_version.is_some()),
    ];
    visit.form("ui-save", fields).editing(version(&policy)).page(say!(visit, "ui-editing", name = policy.name), page)
}

pub async fn save_settings(visit: &SignedInVisit) -> Outcome {
    let patch = PolicyPatch {
        primary: Some(visit.posted.has("primary")),
        firm_ids: Some(if visit.posted.has("allFirms") { None } else { Some(visit.posted.require_all("firmIds")?) }),
        active_version: visit.posted.has("off").then_some(None),
        shadow_version: None,
    };
    let (policy, page) = named(visit).await?;
    visit.app.gate.update_policy(&editor(visit, Record::Policy(policy.name.clone())), &policy.name, patch).await?;
    Reply::done(page, "saved")
}

pub async fn delete_form(visit: &SignedInVisit) -> Outcome {
    let (policy, page) = named(visit).await?;
    visit.confirm("ui-delete", say!(visit, "policies-delete-question", name = policy.name), page)
}

pub async fn delete(visit: &SignedInVisit) -> Outcome {
    visit.directory.delete_policy(&visit.actor, &visit.parameter::<String>("name")?).await?;
    Reply::done(LIST, "deleted")
}
