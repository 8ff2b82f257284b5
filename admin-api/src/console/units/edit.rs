//! A unit's record and its links.

use cba_directory::{
    Result,
    units::{KINDS, NewUnit, Unit, UnitPatch},
};
use cba_web::{
    kit::{Desk, Form, Outcome, Reply},
    say,
};

use super::{address, named};
use crate::console::{firms::InFirm, pickers::Source};

async fn unit_form<'a>(d: &'a Desk, unit: Option<&Unit>) -> Result<Form<'a>> {
    let units = Source::Units(InFirm::administered(d).await?.id, None);
    let parents = unit.map_or(d.query.parse_all("parentId")?, |unit| unit.parent_ids.clone());
    let related = unit.iter().flat_map(|unit| &unit.related_ids);
    let related = d.checkboxes("relatedIds", "units-related", []).value(related).hint("units-related-hint");
    let itself = unit.map(|unit| unit.id);
    let fields = [
        d.select("kind", "units-kind", d.terms("kind", KINDS)).value(["department"]).when(unit.is_none()),
        d.text("name", "ui-name").value(unit.map(|unit| &unit.name)).half(),
        d.text("key", "ui-key").value(unit.map(|unit| &unit.key)).hint("units-key-hint").required().half(),
        d.text("code", "units-code").value(unit.and_then(|unit| unit.code.as_ref())).half(),
        d.text("contact", "units-contact").value(unit.and_then(|unit| unit.contact.as_ref())).half(),
        units
            .pick(d, d.checkboxes("parentIds", "units-parents", []).value(parents).hint("units-parents-hint"))
            .await?
            .without(itself),
        units.pick(d, related).await?.without(itself).brief(true),
    ];
    Ok(d.form("ui-save", fields))
}

fn posted(d: &Desk) -> Result<NewUnit> {
    Ok(NewUnit {
        firm_id: d.parameter("firm")?,
        kind: d.posted.text("kind"),
        key: d.posted.text("key"),
        name: d.posted.text("name"),
        code: d.posted.optional("code"),
        contact: d.posted.optional("contact"),
        parent_ids: d.posted.parse_all("parentIds")?,
        related_ids: d.posted.parse_all("relatedIds")?,
    })
}

pub async fn new_form(d: &Desk) -> Outcome {
    let back = InFirm::named(d).await?.at("/units");
    unit_form(d, None).await?.page("units-new", back)
}

pub async fn create(d: &Desk) -> Outcome {
    Reply::done(address(&d.directory.create_unit(&d.actor, posted(d)?).await?), "saved")
}

pub async fn form(d: &Desk) -> Outcome {
    let (_, unit) = named(d).await?;
    unit_form(d, Some(&unit)).await?.page(say!(d, "ui-editing", name = unit.name), address(&unit))
}

pub async fn save(d: &Desk) -> Outcome {
    let ((_, unit), new) = (named(d).await?, posted(d)?);
    let patch = UnitPatch {
        key: Some(new.key),
        name: Some(new.name),
        code: Some(new.code),
        contact: Some(new.contact),
        parent_ids: Some(new.parent_ids),
        related_ids: Some(new.related_ids),
    };
    Reply::done(address(&d.directory.update_unit(&d.actor, unit.id, patch).await?), "saved")
}

pub async fn delete_form(d: &Desk) -> Outcome {
    let (_, unit) = named(d).await?;
    d.confirm("ui-delete", say!(d, "ui-delete-question", name = unit.name), address(&unit))
}

pub async fn delete(d: &Desk) -> Outcome {
    let (firm, unit) = named(d).await?;
    d.directory.delete_unit(&d.actor, unit.id).await?;
    Reply::done(firm.at("/units"), "deleted")
}
