//! A firm's units.

mod activity;
mod edit;
mod members;
mod own_roles;
mod tree;

use cba_directory::{
    Paging, Result,
    access::{
        grants::GrantFilter,
        units::{KINDS, Unit, UnitFilter},
    },
};
use cba_web::{
    cells,
    kit::{Html, Outcome, Screen, SignedInVisit, Tone, html},
    screens,
};

use super::{custom, firms::InFirm, grants};

pub fn screens() -> Vec<Screen> {
    screens!(SignedInVisit:
        "/firms/{firm}/units" => list;
        "/firms/{firm}/units/new" => edit::new_form, edit::create;
        "/firms/{firm}/units/{unit}" => show;
        "/firms/{firm}/units/{unit}/edit" => edit::form, edit::save;
        "/firms/{firm}/units/{unit}/off" => activity::off_form, activity::off;
        "/firms/{firm}/units/{unit}/on" => activity::on_form, activity::on;
        "/firms/{firm}/units/{unit}/delete" => edit::delete_form, edit::delete;
        "/firms/{firm}/units/{unit}/members/add" => members::add_form, members::add;
        "/firms/{firm}/units/{unit}/members/{user}/remove" => members::remove_form, members::remove;
    )
}

fn address(unit: &Unit) -> String {
    format!("/firms/{}/units/{}", unit.firm_id, unit.id)
}

pub(super) fn link(unit: &Unit) -> Html {
    html::titled(html::link(address(unit), &unit.name), "")
}

fn off_badge(visit: &SignedInVisit, is_off: bool) -> Html {
    is_off.then(|| visit.badge(Tone::Plain, "units-off")).into()
}

async fn named(visit: &SignedInVisit) -> Result<(InFirm, Unit)> {
    let (firm, unit) =
        (InFirm::named(visit).await?, visit.directory.unit(&visit.actor, visit.parameter("unit")?).await?);
    firm.require_own(unit.firm_id).map(|()| (firm, unit))
}

/// A tree; but what a search finds is a plain list.
async fn list(visit: &SignedInVisit) -> Outcome {
    let firm = InFirm::named(visit).await?;
    let (kind, parent_id) = (visit.query.optional("kind"), visit.query.parse("parentId")?);
    let is_search = visit.query.has("q") || kind.is_some();
    let root = (!is_search && parent_id.is_none()).then_some(true);
    let filter = UnitFilter { firm_id: Some(firm.id), kind, parent_id, root, ..Default::default() };
    let units = visit.directory.units(&visit.actor, &filter, &visit.paging()).await?;
    let table = if is_search {
        let rows = units.items.iter().map(|unit| {
            cells![
                html::several([link(unit), off_badge(visit, !unit.active)]),
                visit.term("kind", &unit.kind),
                html::code(&unit.key)
            ]
        });
        visit.table(&["units-unit", "units-kind", "ui-key"], rows)
    } else {
        let model = visit.directory.firm_model(firm.id).await?;
        visit.table(&[], []).around(tree::draw(
            visit,
            &firm,
            &model.units,
            units.items.iter().map(|unit| unit.id).collect(),
        ))
    };
    let filters = visit
        .filters("units-search", [visit.select("kind", "units-kind", visit.terms("kind", KINDS)).or_none("ui-any")]);
    let add = visit.add("units-new", firm.at("/units/new")).when(firm.rights.manages_units);
    firm.page(visit).with(html::toolbar(filters, add)).with(table.empty("units-none").paged(units.total)).show()
}

async fn show(visit: &SignedInVisit) -> Outcome {
    let (firm, unit) = named(visit).await?;
    let (model, here) = (visit.directory.firm_model(firm.id).await?, address(&unit));
    let links = |ids: &[uuid::Uuid]| {
        let known = ids.iter().filter_map(|id| model.units.get(*id));
        html::lines(known.map(|other| html::link(firm.at(format!("/units/{}", other.id)), &other.name)))
    };
    let facts = [
        ("units-kind", visit.term("kind", &unit.kind).into()),
        ("ui-key", html::code(&unit.key)),
        ("units-code", unit.code.as_ref().into()),
        ("units-contact", unit.contact.as_ref().into()),
        ("units-parents", links(&unit.parent_ids)),
        ("units-related", links(&unit.related_ids)),
    ];
    let facts = visit.facts(facts.into_iter().chain(custom::facts(&unit.attributes, &unit.identifiers)));
    let stopped = if unit.active { "units-beneath-off-note" } else { "units-off-note" };
    let stopped = model.units.is_stopped(unit.id).then(|| visit.notice(Tone::Warning, stopped));
    let (edits, few) =
        (visit.directory.edits_unit(&visit.actor, &unit).await?, Paging { page_size: Some(10), ..Paging::default() });
    let filter = UnitFilter { firm_id: Some(firm.id), parent_id: Some(unit.id), ..Default::default() };
    let beneath = visit.directory.units(&visit.actor, &filter, &few).await?;
    let tree = tree::draw(visit, &firm, &model.units, beneath.items.iter().map(|unit| unit.id).collect());
    let more = visit.link("ui-show-all", firm.at(format!("/units?parentId={}", unit.id))).when(beneath.total > 10);
    let filter = GrantFilter { firm_id: Some(firm.id), assigned_to: Some(unit.id), ..Default::default() };
    let held = visit.directory.grants(&visit.actor, &filter, &few).await?;
    let whole = firm.at(format!("/grants?assignedTo={}", unit.id));
    let held = grants::held_table(visit, &held.items).await?.excerpt(held.total, whole);
    let give = visit.link("grants-give-role", firm.at(format!("/grants/new?unitId={}", unit.id))).icon("plus");
    visit
        .page(&unit.name)
        .lead(&firm.name)
        .back(visit.link("units-title", firm.at("/units")))
        .action(
            visit
                .link("units-new-beneath", firm.at(format!("/units/new?parentId={}", unit.id)))
                .icon("plus")
                .when(edits),
        )
        .action(visit.link("ui-edit", format!("{here}/edit")).icon("edit").when(edits))
        .action(visit.link("units-switch-off", format!("{here}/off")).when(edits && unit.active))
        .action(visit.link("units-switch-on", format!("{here}/on")).primary().when(edits && !unit.active))
        .action(visit.link("ui-delete", format!("{here}/delete")).danger().when(edits))
        .with(stopped)
        .with(visit.card("", None, facts))
        .with((beneath.total > 0).then(|| visit.card("units-beneath", more, tree)))
        .with(members::card(visit, &firm, &unit).await?)
        .with(visit.card("units-grants", give.when(firm.rights.manages_people), held))
        .with(own_roles::card(visit, &firm, &model, &unit).await?)
        .show()
}
