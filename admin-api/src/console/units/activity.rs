//! Switching a unit off, and on again.

use cba_directory::access::units::UnitPatch;
use cba_web::{
    kit::{Outcome, Reply, SignedInVisit},
    say,
};

use super::{address, named};

pub async fn off_form(visit: &SignedInVisit) -> Outcome {
    let (_, unit) = named(visit).await?;
    visit.confirm("units-switch-off", say!(visit, "units-switch-off-question", name = unit.name), address(&unit))
}

pub async fn on_form(visit: &SignedInVisit) -> Outcome {
    let (_, unit) = named(visit).await?;
    let question = say!(visit, "units-switch-on-question", name = unit.name);
    visit.ask("units-switch-on", question).page("units-switch-on", address(&unit))
}

pub async fn off(visit: &SignedInVisit) -> Outcome {
    save(visit, UnitPatch { active: Some(false), ..UnitPatch::default() }).await
}

pub async fn on(visit: &SignedInVisit) -> Outcome {
    save(visit, UnitPatch { active: Some(true), ..UnitPatch::default() }).await
}

async fn save(visit: &SignedInVisit, patch: UnitPatch) -> Outcome {
    let (_, unit) = named(visit).await?;
    Reply::done(address(&visit.directory.update_unit(&visit.actor, unit.id, patch).await?), "saved")
}
