//! Firms, and the health of their services.

mod edit;
mod frame;
mod lines;

use cba_web::{
    cells,
    kit::{Html, Outcome, Reply, Screen, SignedInVisit, Tone, html},
    say, screens,
};

use super::SharedHealth;

pub(super) use self::frame::InFirm;

pub fn screens() -> Vec<Screen> {
    screens!(SignedInVisit:
        "/firms" => list;
        "/firms/new" => edit::new_form, edit::create;
        "/firms/{firm}" => overview;
        "/firms/{firm}/edit" => edit::form, edit::save;
        "/firms/{firm}/activity" => edit::activity_form, edit::set_activity;
    )
}

fn health(visit: &SignedInVisit, firm_id: i64) -> Vec<(String, bool)> {
    visit.request.extensions.get::<SharedHealth>().map(|health| health.of_firm(firm_id)).unwrap_or_default()
}

pub(super) fn is_down(visit: &SignedInVisit, firm_id: i64) -> bool {
    let upstreams = health(visit, firm_id);
    !upstreams.is_empty() && upstreams.iter().all(|(_, up)| !up)
}

/// Names no address, so a CGA may see it too.
pub(super) fn condition(visit: &SignedInVisit, firm_id: i64, active: bool) -> Html {
    let upstreams = health(visit, firm_id);
    match (upstreams.iter().filter(|(_, up)| *up).count(), upstreams.len()) {
        _ if !active => visit.badge(Tone::Plain, "firms-inactive"),
        (_, 0) => visit.badge(Tone::Plain, "firms-no-service"),
        (0, _) => visit.badge(Tone::Bad, "firms-down"),
        (up, all) if up < all => visit.badge(Tone::Warning, say!(visit, "firms-partly-up", up = up, all = all)),
        _ => visit.badge(Tone::Good, "firms-up"),
    }
}

async fn list(visit: &SignedInVisit) -> Outcome {
    let firms = visit.directory.firms(&visit.actor, &visit.paging()).await?;
    let rows = firms.items.iter().map(|firm| {
        cells![
            html::titled(html::link(format!("/firms/{}", firm.id), &firm.name), ""),
            firm.id,
            html::code(firm.route_table.as_ref()),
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
    let table = firm
        .route_table
        .as_ref()
        .map(|name| if is_csa { html::link(format!("/route-tables/{name}"), name) } else { name.into() });
    let facts = visit.facts([
        ("firms-number", firm.id.into()),
        ("firms-service", condition(visit, firm.id, firm.active)),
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
    let upstreams = health(visit, firm.id);
    let rows = firm.upstreams.iter().map(|address| {
        let state = match upstreams.iter().find(|(known, _)| known == address) {
            Some((_, true)) => visit.badge(Tone::Good, "firms-up"),
            Some((_, false)) => visit.badge(Tone::Bad, "firms-down"),
            None => visit.badge(Tone::Plain, "firms-unchecked"),
        };
        cells![html::code(address), state]
    });
    let upstreams = visit.table(&["firms-address", "ui-status"], rows).empty("firms-no-upstreams");
    let activity = |label: &'static str| visit.link(label, here.at("/activity"));
    here.page(visit)
        .action(visit.link("ui-edit", here.at("/edit")).icon("edit").when(is_csa))
        .action(
            if firm.active { activity("users-deactivate").danger() } else { activity("users-activate").primary() }
                .when(is_csa),
        )
        .with(firm.route_table.is_none().then(|| visit.notice(Tone::Warning, "firms-no-table")))
        .with(visit.card("ui-details", history, facts))
        .with(is_csa.then(|| visit.card("firms-upstreams", None, upstreams)))
        .show()
}
