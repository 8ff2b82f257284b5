//! Requiring a second factor of a group's members, with the list of those whom that would stop.

use cba_directory::{identity::factors::UnenrolledFilter, people::groups::GroupPatch};
use cba_web::kit::{Outcome, Reply, SignedInVisit, Tone};

use super::{frame, named};
use crate::console::second_factors::unenrolled;

pub async fn show(visit: &SignedInVisit) -> Outcome {
    let (group, page) = named(visit).await?;
    let (state, step) = match group.require_second_factor {
        true => (visit.notice(Tone::Good, "enrolment-group-required"), "enrolment-stop-requiring"),
        false => (visit.notice(Tone::Plain, "enrolment-group-optional"), "enrolment-require"),
    };
    let missing = unenrolled(visit, &UnenrolledFilter { group_id: Some(group.id), admins: false }).await?;
    let switch = visit.form(step, [visit.hidden("required", !group.require_second_factor)]);
    frame(visit, &group, &page).with(state).with(missing).with(visit.actor.is_csa().then_some(switch)).show()
}

pub async fn set(visit: &SignedInVisit) -> Outcome {
    let patch = GroupPatch { require_second_factor: Some(visit.posted.require("required")?), ..GroupPatch::default() };
    visit.directory.update_group(&visit.actor, visit.parameter("group")?, patch).await?;
    Reply::done(visit.path(), "saved")
}
