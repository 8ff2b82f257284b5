//! The people in a unit.

use cba_directory::{Result, access::units::Unit};
use cba_web::{
    cells,
    kit::{Html, Outcome, Reply, SignedInVisit},
    say,
};

use super::{address, named};
use crate::console::{firms::InFirm, labels, pickers::Source};

pub async fn card(visit: &SignedInVisit, firm: &InFirm, unit: &Unit) -> Result<Html> {
    let (members, manages) =
        (visit.directory.unit_members(&visit.actor, unit.id, &visit.paging()).await?, firm.rights.manages_people);
    let rows = members.items.iter().map(|member| {
        let remove = visit.link("ui-remove", format!("{}/members/{}/remove", address(unit), member.person.id));
        cells![
            labels::person(visit, &member.person),
            labels::author(visit, &member.assigned_by, member.assigned_by_id, member.assigned_at),
            remove.when(manages)
        ]
    });
    let table = visit.table(&["users-user", "ui-added", ""], rows).empty("units-no-members").paged(members.total);
    let add = visit.link("groups-add-members", format!("{}/members/add", address(unit))).icon("plus");
    Ok(visit.card("groups-members", add.when(manages), table))
}

pub async fn add_form(visit: &SignedInVisit) -> Outcome {
    let (firm, unit) = named(visit).await?;
    let people = visit.checkboxes("userIds", "firms-people", []).bulk().hint("units-members-hint");
    let people = Source::People(firm.id).pick(visit, people).await?;
    visit.form("ui-add", [people]).page(say!(visit, "groups-add-members-to", name = unit.name), address(&unit))
}

pub async fn add(visit: &SignedInVisit) -> Outcome {
    let (_, unit) = named(visit).await?;
    visit.directory.add_unit_members(&visit.actor, unit.id, &visit.posted.require_all("userIds")?).await?;
    Reply::done(address(&unit), "saved")
}

pub async fn remove_form(visit: &SignedInVisit) -> Outcome {
    let (firm, unit) = named(visit).await?;
    // Someone who has left the firm can still be a member, and is then nameless here.
    let member = visit.directory.firm_person(&visit.actor, firm.id, visit.parameter("user")?).await;
    let name = member.map_or_else(|_| "…".to_owned(), |member| member.person.username);
    visit.confirm("ui-remove", say!(visit, "units-remove-question", name = name, unit = unit.name), address(&unit))
}

pub async fn remove(visit: &SignedInVisit) -> Outcome {
    let (_, unit) = named(visit).await?;
    visit.directory.remove_unit_member(&visit.actor, unit.id, visit.parameter("user")?).await?;
    Reply::done(address(&unit), "removed")
}
