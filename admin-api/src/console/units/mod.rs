//! A firm's units.

mod edit;
mod members;
mod tree;

use cba_directory::{
    Paging, Result,
    grants::GrantFilter,
    units::{KINDS, Unit, UnitFilter},
};
use cba_web::{
    cells,
    kit::{Desk, Html, Outcome, Screen, html},
    screens,
};

use super::{firms::InFirm, grants};

pub fn screens() -> Vec<Screen> {
    screens!(Desk:
        "/firms/{firm}/units" => list;
        "/firms/{firm}/units/new" => edit::new_form, edit::create;
        "/firms/{firm}/units/{unit}" => show;
        "/firms/{firm}/units/{unit}/edit" => edit::form, edit::save;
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

async fn named(d: &Desk) -> Result<(InFirm, Unit)> {
    let (firm, unit) = (InFirm::named(d).await?, d.directory.unit(&d.actor, d.parameter("unit")?).await?);
    firm.require_own(unit.firm_id).map(|()| (firm, unit))
}

/// A tree; but what a search finds is a plain list.
async fn list(d: &Desk) -> Outcome {
    let firm = InFirm::named(d).await?;
    let (kind, parent_id) = (d.query.optional("kind"), d.query.parse("parentId")?);
    let is_search = d.query.has("q") || kind.is_some();
    let root = (!is_search && parent_id.is_none()).then_some(true);
    let filter = UnitFilter { firm_id: Some(firm.id), kind, parent_id, root, ..Default::default() };
    let units = d.directory.units(&d.actor, &filter, &d.paging()).await?;
    let table = if is_search {
        let rows = units.items.iter().map(|unit| cells![link(unit), d.term("kind", &unit.kind), html::code(&unit.key)]);
        d.table(&["units-unit", "units-kind", "ui-key"], rows)
    } else {
        let model = d.directory.firm_model(firm.id).await?;
        d.table(&[], []).around(tree::draw(d, &firm, &model.units, units.items.iter().map(|unit| unit.id).collect()))
    };
    let filters = d.filters("units-search", [d.select("kind", "units-kind", d.terms("kind", KINDS)).or_none("ui-any")]);
    let add = d.add("units-new", firm.at("/units/new")).when(firm.rights.administers);
    firm.page(d).with(html::toolbar(filters, add)).with(table.empty("units-none").paged(units.total)).show()
}

async fn show(d: &Desk) -> Outcome {
    let (firm, unit) = named(d).await?;
    let (model, here) = (d.directory.firm_model(firm.id).await?, address(&unit));
    let links = |ids: &[uuid::Uuid]| {
        let known = ids.iter().filter_map(|id| model.units.get(*id));
        html::lines(known.map(|other| html::link(firm.at(format!("/units/{}", other.id)), &other.name)))
    };
    let facts = d.facts([
        ("units-kind", d.term("kind", &unit.kind).into()),
        ("ui-key", html::code(&unit.key)),
        ("units-code", unit.code.as_ref().into()),
        ("units-contact", unit.contact.as_ref().into()),
        ("units-parents", links(&unit.parent_ids)),
        ("units-related", links(&unit.related_ids)),
    ]);
    let (administers, few) = (firm.rights.administers, Paging { page_size: Some(10), ..Paging::default() });
    let filter = UnitFilter { firm_id: Some(firm.id), parent_id: Some(unit.id), ..Default::default() };
    let beneath = d.directory.units(&d.actor, &filter, &few).await?;
    let tree = tree::draw(d, &firm, &model.units, beneath.items.iter().map(|unit| unit.id).collect());
    let more = d.link("ui-show-all", firm.at(format!("/units?parentId={}", unit.id))).when(beneath.total > 10);
    let filter = GrantFilter { firm_id: Some(firm.id), assigned_to: Some(unit.id), ..Default::default() };
    let held = d.directory.grants(&d.actor, &filter, &few).await?;
    let whole = firm.at(format!("/grants?assignedTo={}", unit.id));
    let held = grants::held_table(d, &held.items).await?.excerpt(held.total, whole);
    let give = d.link("grants-give-role", firm.at(format!("/grants/new?unitId={}", unit.id))).icon("plus");
    d.page(&unit.name)
        .lead(&firm.name)
        .back(d.link("units-title", firm.at("/units")))
        .action(
            d.link("units-new-beneath", firm.at(format!("/units/new?parentId={}", unit.id)))
                .icon("plus")
                .when(administers),
        )
        .action(d.link("ui-edit", format!("{here}/edit")).icon("edit").when(administers))
        .action(d.link("ui-delete", format!("{here}/delete")).danger().when(administers))
        .with(d.card("", None, facts))
        .with((beneath.total > 0).then(|| d.card("units-beneath", more, tree)))
        .with(members::card(d, &firm, &unit).await?)
        .with(d.card("units-grants", give.when(firm.rights.manages_people), held))
        .show()
}
