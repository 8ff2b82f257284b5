//! Firms, and the health of their services.

mod checklist;
mod edit;
mod frame;
mod grouping;
mod lines;
mod service;
mod table_choice;

use cba_web::{
    cells,
    kit::{Outcome, Reply, Screen, SignedInVisit, html},
    screens,
};

use super::{attention::Concern, labels};

pub(super) use self::{
    frame::InFirm,
    service::{condition, is_down},
};

pub fn screens() -> Vec<Screen> {
    screens!(SignedInVisit:
        "/firms" => list;
        "/firms/new" => edit::new_form, edit::create;
        "/firms/{firm}" => overview;
        "/firms/{firm}/groups" => grouping::form, grouping::save;
        "/firms/{firm}/edit" => edit::form, edit::save;
        "/firms/{firm}/activity" => edit::activity_form, edit::set_activity;
    )
}

async fn list(visit: &SignedInVisit) -> Outcome {
    let firms = visit.directory.firms(&visit.actor, &visit.paging()).await?;
    let rows = firms.items.iter().map(|firm| {
        cells![
            html::titled(html::link(format!("/firms/{}", firm.id), &firm.name), ""),
            firm.id,
            firm.route_table.as_ref().map(|name| labels::catalog_title(visit, name)),
            condition(visit, firm.id, firm.active),
        ]
    });
    let table = visit.table(&["firms-firm", "firms-number", "routes-table", "firms-service"], rows);
    visit
        .page("firms-title")
        .lead(visit.say("firms-lead"))
        .action(visit.add("firms-new", "/firms/new").when(visit.actor.is_csa()))
        .with(visit.filters("firms-search", []))
        .with(table.empty("firms-none").paged(firms.total))
        .show()
}

async fn overview(visit: &SignedInVisit) -> Outcome {
    let here = InFirm::named(visit).await?;
    if !here.rights.administers {
        return Reply::go(here.at(if here.rights.reads_people { "/people" } else { "/grants" }));
    }
    let (firm, is_csa) = (visit.directory.firm(&visit.actor, here.id).await?, visit.actor.is_csa());
    let table = firm.route_table.as_ref().map(|name| {
        let title = labels::catalog_title(visit, name);
        if is_csa { html::link(format!("/route-tables/{name}"), title) } else { title.into() }
    });
    let facts = visit.facts([
        ("firms-number", firm.id.into()),
        ("firms-host", firm.url.as_ref().map(|url| html::link(url, url)).into()),
        ("routes-table", table.into()),
        ("firms-database", html::code(firm.database.as_ref())),
        ("firms-time-zone", (&firm.time_zone).into()),
        ("firms-connect-timeout", firm.connect_timeout_ms.into()),
        ("firms-response-timeout", firm.response_timeout_ms.into()),
        ("firms-max-in-flight", firm.max_in_flight.into()),
        ("ui-created", visit.time(firm.created_at)),
    ]);
    let history = [("decisions-title", "/decisions"), ("audit-title", "/audit")];
    let history = history.map(|(label, path)| visit.link(label, format!("{path}?firmId={}", firm.id)));
    let findings = service::check_now(visit, firm.id).await;
    let checklist = checklist::card(visit, &firm, &findings).await?;
    let ending = Concern::AboutToEnd.card(visit, Some(firm.id)).await?;
    let leavers = Concern::Leavers.card(visit, Some(firm.id)).await?;
    let activity = |label: &'static str| visit.link(label, here.at("/activity"));
    here.page(visit)
        .action(visit.link("ui-edit", here.at("/edit")).icon("edit").when(is_csa))
        .action(
            if firm.active { activity("users-deactivate").danger() } else { activity("users-activate").primary() }
                .when(is_csa),
        )
        .with(checklist + ending + leavers)
        .with(visit.card("ui-details", history, facts))
        .with((is_csa && !findings.is_empty()).then(|| service::addresses(visit, &findings)))
        .show()
}
