//! The people in a unit.

use cba_directory::{Result, units::Unit};
use cba_web::{
    cells,
    kit::{Desk, Html, Outcome, Reply},
    say,
};

use super::{address, named};
use crate::console::{firms::InFirm, labels, pickers::Source};

pub async fn card(d: &Desk, firm: &InFirm, unit: &Unit) -> Result<Html> {
    let (members, manages) =
        (d.directory.unit_members(&d.actor, unit.id, &d.paging()).await?, firm.rights.manages_people);
    let rows = members.items.iter().map(|member| {
        let remove = d.link("ui-remove", format!("{}/members/{}/remove", address(unit), member.person.id));
        cells![
            labels::person(d, &member.person),
            labels::signature(d, &member.assigned_by, member.assigned_at),
            remove.when(manages)
        ]
    });
    let table = d.table(&["users-user", "ui-added", ""], rows).empty("units-no-members").paged(members.total);
    let add = d.link("groups-add-members", format!("{}/members/add", address(unit))).icon("plus");
    Ok(d.card("groups-members", add.when(manages), table))
}

pub async fn add_form(d: &Desk) -> Outcome {
    let (firm, unit) = named(d).await?;
    let people = d.checkboxes("userIds", "firms-people", []).bulk().hint("units-members-hint");
    let people = Source::People(firm.id).pick(d, people).await?;
    d.form("ui-add", [people]).page(say!(d, "groups-add-members-to", name = unit.name), address(&unit))
}

pub async fn add(d: &Desk) -> Outcome {
    let (_, unit) = named(d).await?;
    d.directory.add_unit_members(&d.actor, unit.id, &d.posted.require_all("userIds")?).await?;
    Reply::done(address(&unit), "saved")
}

pub async fn remove_form(d: &Desk) -> Outcome {
    let (firm, unit) = named(d).await?;
    // Someone who has left the firm can still be a member, and is then nameless here.
    let member = d.directory.firm_person(&d.actor, firm.id, d.parameter("user")?).await;
    let name = member.map_or_else(|_| "…".to_owned(), |member| member.person.username);
    d.confirm("ui-remove", say!(d, "units-remove-question", name = name, unit = unit.name), address(&unit))
}

pub async fn remove(d: &Desk) -> Outcome {
    let (_, unit) = named(d).await?;
    d.directory.remove_unit_member(&d.actor, unit.id, d.parameter("user")?).await?;
    Reply::done(address(&unit), "removed")
}
