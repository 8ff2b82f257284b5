//! Changes to what is in force.

use cba_directory::policies::PolicyPatch;
use cba_web::{
    kit::{Desk, Outcome, Reply},
    say,
};

use super::{LIST, named, named_version};
use crate::console::pickers::Source;

pub async fn update(d: &Desk, patch: PolicyPatch, done: &str) -> Outcome {
    let (policy, page) = named(d).await?;
    d.directory.update_policy(&d.actor, &policy.name, patch).await?;
    Reply::done(page, done)
}

pub async fn activate_form(d: &Desk) -> Outcome {
    let (version, page) = named_version(d).await?;
    let question = say!(d, "policies-activate-question", name = version.name, version = version.version);
    d.ask("policies-activate", question).page("policies-activate", page)
}

pub async fn activate(d: &Desk) -> Outcome {
    let active_version = Some(Some(d.parameter("version")?));
    update(d, PolicyPatch { active_version, ..Default::default() }, "activated").await
}

pub async fn rollback_form(d: &Desk) -> Outcome {
    let (policy, page) = named(d).await?;
    let question = match policy.previous_version.filter(|version| *version > 0) {
        Some(version) => say!(d, "policies-roll-back-question", name = policy.name, version = version),
        None => say!(d, "policies-turn-off-question", name = policy.name),
    };
    d.confirm("policies-roll-back", question, page)
}

pub async fn roll_back(d: &Desk) -> Outcome {
    let (policy, page) = named(d).await?;
    d.directory.roll_back_policy(&d.actor, &policy.name).await?;
    Reply::done(page, "rolled-back")
}

pub async fn settings_form(d: &Desk) -> Outcome {
    let (policy, page) = named(d).await?;
    let firms = d.checkboxes("firmIds", "firms-title", []).value(policy.firm_ids.iter().flat_map(|ids| ids.iter()));
    let fields = [
        d.toggle("primary", "policies-primary", policy.primary).hint("policies-primary-hint"),
        d.toggle("allFirms", "policies-all-firms", policy.firm_ids.is_none()).hint("policies-all-firms-hint"),
        Source::Firms.pick(d, firms).await?,
        d.toggle("off", "policies-turn-off", false)
            .hint("policies-turn-off-hint")
            .when(policy.active_version.is_some()),
    ];
    d.form("ui-save", fields).page(say!(d, "ui-editing", name = policy.name), page)
}

pub async fn save_settings(d: &Desk) -> Outcome {
    let patch = PolicyPatch {
        primary: Some(d.posted.has("primary")),
        firm_ids: Some(if d.posted.has("allFirms") { None } else { Some(d.posted.require_all("firmIds")?) }),
        active_version: d.posted.has("off").then_some(None),
        shadow_version: None,
    };
    update(d, patch, "saved").await
}

pub async fn delete_form(d: &Desk) -> Outcome {
    let (policy, page) = named(d).await?;
    d.confirm("ui-delete", say!(d, "policies-delete-question", name = policy.name), page)
}

pub async fn delete(d: &Desk) -> Outcome {
    d.directory.delete_policy(&d.actor, &d.parameter::<String>("name")?).await?;
    Reply::done(LIST, "deleted")
}
