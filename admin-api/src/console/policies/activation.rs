//! Putting a version in force: for which firms, and who loses what by it.

use cba_directory::{
    Json, Result,
    policies::{Policy, PolicyPatch},
};
use cba_gate::host::Proposal;
use cba_web::{
    kit::{Choice, Field, Outcome, Reply, SignedInVisit, html},
    say,
};

use super::{named, named_version};
use crate::console::{
    consequences,
    editing::{Record, editor, version},
    pickers::Source,
};

const EVERY_FIRM: &str = "all";
const CHOSEN_FIRMS: &str = "chosen";

fn proposal(policy: &Policy, version: i64, firm_ids: Option<Vec<i64>>) -> Proposal {
    let firm_ids = firm_ids.map(|mut ids| {
        ids.sort_unstable();
        Json(ids)
    });
    Proposal::Policy(Policy { active_version: Some(version), firm_ids, ..policy.clone() })
}

pub async fn form(visit: &SignedInVisit) -> Outcome {
    let ((policy, page), number) = (named(visit).await?, named_version(visit).await?.0.version);
    let reaches = [(EVERY_FIRM, "policies-all-firms"), (CHOSEN_FIRMS, "activation-chosen-firms")];
    let reach = visit
        .radios("reach", "activation-reach", reaches.map(|(value, label)| Choice::new(value, visit.say(label))))
        .value([if policy.firm_ids.is_some() { CHOSEN_FIRMS } else { EVERY_FIRM }])
        .hint(if policy.active_version.is_some() { "activation-reach-hint" } else { "" });
    let firms = visit.checkboxes("firmIds", "firms-title", []).value(policy.firm_ids.iter().flat_map(|ids| ids.iter()));
    let is_narrowed = reach.values() == [CHOSEN_FIRMS];
    let chosen: Vec<i64> = firms.values().iter().filter_map(|id| id.parse().ok()).collect();
    let is_complete = !is_narrowed || !chosen.is_empty();
    let proposal = is_complete.then(|| proposal(&policy, number, is_narrowed.then_some(chosen)));
    let fields = [
        visit.output("about", "", html::paragraph(visit.say("activation-lead"))),
        reach,
        Source::Firms.pick(visit, firms).await?.following("reach").when(is_narrowed),
        visit.refresh_button(),
        consequences::field(visit, proposal, "reach firmIds").await?,
    ];
    let title = say!(visit, "activation-title", name = policy.name, version = number);
    visit.form("policies-activate", fields).editing(version(&policy)).page(title, page)
}

pub async fn activate(visit: &SignedInVisit) -> Outcome {
    let ((policy, page), number) = (named(visit).await?, named_version(visit).await?.0.version);
    let firm_ids = match visit.posted.raw("reach") {
        EVERY_FIRM => None,
        CHOSEN_FIRMS => Some(visit.posted.require_all("firmIds")?),
        _ => policy.firm_ids.as_deref().cloned(),
    };
    let proposal = consequences::is_current(visit, &policy).then(|| proposal(&policy, number, firm_ids.clone()));
    consequences::require_seen(visit, proposal).await?;
    let patch = PolicyPatch { active_version: Some(Some(number)), firm_ids: Some(firm_ids), ..Default::default() };
    visit.app.gate.update_policy(&editor(visit, Record::Policy(policy.name.clone())), &policy.name, patch).await?;
    Reply::done(page, "activated")
}

pub async fn of_rollback<'a>(visit: &'a SignedInVisit, policy: &Policy) -> Result<Field<'a>> {
    let active_version = policy.previous_version.filter(|version| *version > 0);
    consequences::field(visit, Some(Proposal::Policy(Policy { active_version, ..policy.clone() })), "").await
}
