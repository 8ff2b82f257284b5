//! Firms, and the health of their services.

mod edit;
mod frame;

use cba_directory::{accounts::Status, firms::PeopleFilter};
use cba_web::{
    cells,
    kit::{Desk, Html, Outcome, Reply, Screen, Tone, html},
    say, screens,
};

use super::{SharedHealth, labels};

pub(super) use self::frame::InFirm;

pub fn screens() -> Vec<Screen> {
    screens!(Desk:
        "/firms" => list;
        "/firms/new" => edit::new_form, edit::create;
        "/firms/{firm}" => overview;
        "/firms/{firm}/edit" => edit::form, edit::save;
        "/firms/{firm}/activity" => edit::activity_form, edit::set_activity;
        "/firms/{firm}/people" => people;
    )
}

fn health(d: &Desk, firm_id: i64) -> Vec<(String, bool)> {
    d.request.extensions.get::<SharedHealth>().map(|health| health.of_firm(firm_id)).unwrap_or_default()
}

pub(super) fn is_down(d: &Desk, firm_id: i64) -> bool {
    let upstreams = health(d, firm_id);
    !upstreams.is_empty() && upstreams.iter().all(|(_, up)| !up)
}

/// Names no address, so a CGA may see it too.
pub(super) fn condition(d: &Desk, firm_id: i64, active: bool) -> Html {
    let upstreams = health(d, firm_id);
    match (upstreams.iter().filter(|(_, up)| *up).count(), upstreams.len()) {
        _ if !active => d.badge(Tone::Plain, "firms-inactive"),
        (_, 0) => d.badge(Tone::Plain, "firms-no-service"),
        (0, _) => d.badge(Tone::Bad, "firms-down"),
        (up, all) if up < all => d.badge(Tone::Warning, say!(d, "firms-partly-up", up = up, all = all)),
        _ => d.badge(Tone::Good, "firms-up"),
    }
}

async fn list(d: &Desk) -> Outcome {
    let firms = d.directory.firms(&d.actor, &d.paging()).await?;
    let rows = firms.items.iter().map(|firm| {
        cells![
            html::titled(html::link(format!("/firms/{}", firm.id), &firm.name), ""),
            firm.id,
            html::code(firm.route_table.as_ref()),
            condition(d, firm.id, firm.active),
        ]
    });
    let table = d.table(&["firms-firm", "firms-number", "routes-table", "firms-service"], rows);
    d.page("firms-title")
        .lead(d.say("firms-lead"))
        .action(d.add("firms-new", "/firms/new").when(d.actor.is_csa()))
        .with(d.filters("firms-search", []))
        .with(table.empty("firms-none").paged(firms.total))
        .show()
}

async fn overview(d: &Desk) -> Outcome {
    let here = InFirm::named(d).await?;
    if !here.rights.administers {
        return Reply::go(here.at(if here.rights.reads_people { "/people" } else { "/grants" }));
    }
    let (firm, is_csa) = (d.directory.firm(&d.actor, here.id).await?, d.actor.is_csa());
    let table = firm
        .route_table
        .as_ref()
        .map(|name| if is_csa { html::link(format!("/route-tables/{name}"), name) } else { name.into() });
    let facts = d.facts([
        ("firms-number", firm.id.into()),
        ("firms-service", condition(d, firm.id, firm.active)),
        ("firms-host", firm.url.as_ref().map(|url| html::link(url, url)).into()),
        ("routes-table", table.into()),
        ("firms-database", html::code(firm.database.as_ref())),
        ("firms-time-zone", (&firm.time_zone).into()),
        ("firms-connect-timeout", firm.connect_timeout_ms.into()),
        ("firms-response-timeout", firm.response_timeout_ms.into()),
        ("firms-max-in-flight", firm.max_in_flight.into()),
        ("ui-created", d.time(firm.created_at)),
    ]);
    let history = [("decisions-title", "/decisions"), ("audit-title", "/audit")];
    let history = history.map(|(label, path)| d.link(label, format!("{path}?firmId={}", firm.id)));
    let upstreams = health(d, firm.id);
    let rows = firm.upstreams.iter().map(|address| {
        let state = match upstreams.iter().find(|(known, _)| known == address) {
            Some((_, true)) => d.badge(Tone::Good, "firms-up"),
            Some((_, false)) => d.badge(Tone::Bad, "firms-down"),
            None => d.badge(Tone::Plain, "firms-unchecked"),
        };
        cells![html::code(address), state]
    });
    let upstreams = d.table(&["firms-address", "ui-status"], rows).empty("firms-no-upstreams");
    let activity = |label: &'static str| d.link(label, here.at("/activity"));
    here.page(d)
        .action(d.link("ui-edit", here.at("/edit")).icon("edit").when(is_csa))
        .action(
            if firm.active { activity("users-deactivate").danger() } else { activity("users-activate").primary() }
                .when(is_csa),
        )
        .with(firm.route_table.is_none().then(|| d.notice(Tone::Warning, "firms-no-table")))
        .with(d.card("ui-details", history, facts))
        .with(is_csa.then(|| d.card("firms-upstreams", None, upstreams)))
        .show()
}

async fn people(d: &Desk) -> Outcome {
    let firm = InFirm::named(d).await?;
    let people = d.directory.firm_people(&d.actor, firm.id, &PeopleFilter::default(), &d.paging()).await?;
    let (model, now) = (d.directory.firm_model(firm.id).await?, d.directory.now());
    let mut rows = Vec::new();
    for person in people.items.iter().map(|found| &found.person) {
        let held = d.directory.principal(person.id, firm.id).await?.map(|principal| principal.role_keys(now));
        let roles = held.iter().flatten().filter_map(|key| model.role(key));
        let roles = roles.map(|role| html::badge(Tone::Accent, role.definition.label(d.language)));
        let may_give = firm.rights.administers || (firm.rights.manages_people && person.id != d.who.person.id);
        let steps = [
            Some(d.link("grants-title", firm.at(format!("/grants?assignedTo={}", person.id)))),
            d.link("grants-give-role", firm.at(format!("/grants/new?userId={}", person.id)))
                .icon("plus")
                .when(may_give),
        ];
        rows.push(cells![
            html::several([
                labels::person(d, person),
                (person.status != Status::Active).then(|| labels::status(d, person.status)).into()
            ]),
            &person.email,
            html::several(roles),
            html::several(steps.map(Html::from)),
        ]);
    }
    let table = d.table(&["users-user", "users-email", "roles-title", ""], rows).empty("firms-no-people");
    firm.page(d).with(d.filters("users-search", [])).with(table.paged(people.total)).show()
}
