//! Leavers who still hold something, and taking it all away.

use cba_directory::{
    Paging, Result,
    access::{attention::Leaver, grants::GrantFilter},
};
use cba_web::{
    cells,
    kit::{Html, Outcome, Reply, SignedInVisit, Table, html},
    say,
};

use super::{Concern, contents, firm_link};
use crate::console::labels;

pub async fn table<'a>(visit: &'a SignedInVisit, firm: Option<i64>, paging: &Paging) -> Result<(Table<'a>, i64)> {
    let found = visit.directory.leavers(&visit.actor, firm, paging).await?;
    let rows = found.items.iter().map(|leaver| {
        let Leaver { person, firm_id, grant_count, unit_count, .. } = leaver;
        let held = [
            (*grant_count > 0).then(|| say!(visit, "attention-grants", count = grant_count)),
            (*unit_count > 0).then(|| say!(visit, "attention-units", count = unit_count)),
            leaver.has_profile.then(|| visit.say("attention-profile")),
        ];
        cells![
            labels::person(visit, person),
            firm_link(visit, *firm_id),
            visit.say(if leaver.has_left { "attention-has-left" } else { "attention-is-inactive" }),
            html::lines(held.into_iter().flatten().map(Html::from)),
            visit.link("attention-clear", format!("/firms/{firm_id}/leavers/{}", person.id)).danger(),
        ]
    });
    Ok((visit.table(&["users-user", "firms-firm", "ui-status", "attention-holds", ""], rows), found.total))
}

pub async fn clear_form(visit: &SignedInVisit) -> Outcome {
    let (directory, actor) = (&visit.directory, &visit.actor);
    let (firm_id, id) = (visit.parameter("firm")?, visit.parameter("user")?);
    let (leaver, model) = (directory.leaver(actor, firm_id, id).await?, directory.firm_model(firm_id).await?);
    let own = GrantFilter { firm_id: Some(firm_id), assigned_to: Some(id), ..GrantFilter::default() };
    let today = directory.cluster().firms.get(&firm_id).map(|firm| directory.now().day(&firm.zone));
    let mut held = Vec::new();
    for grant in directory.grants(actor, &own, &Paging::largest()).await?.items {
        if grant.expiry_date.is_none() || grant.expiry_date >= today {
            held.push(say!(visit, "attention-grant", contents = contents(visit, &grant).await?));
        }
    }
    let units = directory.units_of_leaver(actor, firm_id, id).await?;
    let units = units.into_iter().filter_map(|unit| model.units.get(unit));
    held.extend(units.map(|unit| say!(visit, "attention-membership", unit = unit.name)));
    held.extend(leaver.has_profile.then(|| visit.say("attention-profile")));

    let (name, firm) = (labels::name(visit, &leaver.person.username), labels::firm_name(visit, firm_id));
    visit
        .ask("attention-clear", say!(visit, "attention-clear-question", name = name, firm = firm))
        .and(visit.output("held", "attention-holds", html::bullets(held.into_iter().map(Html::from))))
        .danger()
        .page("attention-clear", Concern::Leavers.address(None))
}

pub async fn clear(visit: &SignedInVisit) -> Outcome {
    visit.directory.clear_leaver(&visit.actor, visit.parameter("firm")?, visit.parameter("user")?).await?;
    Reply::done(Concern::Leavers.address(None), "cleared")
}
