//! A unit's record and its links.

use cba_directory::{
    Error, Result,
    access::units::{KINDS, NewUnit, Unit, UnitPatch},
};
use cba_web::{
    kit::{Form, Outcome, Reply, SignedInVisit},
    say,
};

use super::{address, named};
use crate::console::{
    custom,
    editing::{Record, editor, version},
    firms::InFirm,
    pickers::Source,
};

async fn unit_form<'a>(visit: &'a SignedInVisit, unit: Option<&Unit>) -> Result<Form<'a>> {
    let firm = InFirm::named(visit).await?;
    if !firm.rights.manages_units {
        return Err(Error::forbidden());
    }
    let units = Source::Units(firm.id, None);
    let parents = unit.map_or(visit.query.parse_all("parentId")?, |unit| unit.parent_ids.clone());
    let related = unit.iter().flat_map(|unit| &unit.related_ids);
    let related = visit.checkboxes("relatedIds", "units-related", []).value(related).hint("units-related-hint");
    let itself = unit.map(|unit| unit.id);
    let fields = [
        visit.select("kind", "units-kind", visit.terms("kind", KINDS)).value(["department"]).when(unit.is_none()),
        visit.text("name", "ui-name").value(unit.map(|unit| &unit.name)).half(),
        visit.text("key", "ui-key").value(unit.map(|unit| &unit.key)).hint("units-key-hint").required().half(),
        visit.text("code", "units-code").value(unit.and_then(|unit| unit.code.as_ref())).half(),
        visit.text("contact", "units-contact").value(unit.and_then(|unit| unit.contact.as_ref())).half(),
        units
            .pick(visit, visit.checkboxes("parentIds", "units-parents", []).value(parents).hint("units-parents-hint"))
            .await?
            .without(itself),
        units.pick(visit, related).await?.without(itself).brief(true),
    ];
    let (attributes, identifiers) =
        unit.map(|unit| (unit.attributes.0.clone(), unit.identifiers.0.clone())).unwrap_or_default();
    Ok(visit.form("ui-save", fields.into_iter().chain(custom::fields(visit, &attributes, &identifiers))))
}

fn posted(visit: &SignedInVisit) -> Result<NewUnit> {
    Ok(NewUnit {
        firm_id: visit.parameter("firm")?,
        kind: visit.posted.text("kind"),
        key: visit.posted.text("key"),
        name: visit.posted.text("name"),
        code: visit.posted.optional("code"),
        contact: visit.posted.optional("contact"),
        active: None,
        attributes: custom::posted_attributes(visit, &Default::default())?,
        identifiers: custom::posted_identifiers(visit)?,
        parent_ids: visit.posted.parse_all("parentIds")?,
        related_ids: visit.posted.parse_all("relatedIds")?,
    })
}

pub async fn new_form(visit: &SignedInVisit) -> Outcome {
    let back = InFirm::named(visit).await?.at("/units");
    unit_form(visit, None).await?.page("units-new", back)
}

pub async fn create(visit: &SignedInVisit) -> Outcome {
    Reply::done(address(&visit.directory.create_unit(&visit.actor, posted(visit)?).await?), "saved")
}

pub async fn form(visit: &SignedInVisit) -> Outcome {
    let (_, unit) = named(visit).await?;
    unit_form(visit, Some(&unit))
        .await?
        .editing(version(&unit))
        .page(say!(visit, "ui-editing", name = unit.name), address(&unit))
}

pub async fn save(visit: &SignedInVisit) -> Outcome {
    let ((_, unit), new) = (named(visit).await?, posted(visit)?);
    let patch = UnitPatch {
        key: Some(new.key),
        name: Some(new.name),
        code: Some(new.code),
        contact: Some(new.contact),
        active: None,
        attributes: Some(custom::posted_attributes(visit, &unit.attributes)?),
        identifiers: Some(new.identifiers),
        parent_ids: Some(new.parent_ids),
        related_ids: Some(new.related_ids),
    };
    let editor = editor(visit, Record::Unit(unit.id));
    Reply::done(address(&visit.directory.update_unit(&editor, unit.id, patch).await?), "saved")
}

pub async fn delete_form(visit: &SignedInVisit) -> Outcome {
    let (_, unit) = named(visit).await?;
    visit.confirm("ui-delete", say!(visit, "ui-delete-question", name = unit.name), address(&unit))
}

pub async fn delete(visit: &SignedInVisit) -> Outcome {
    let (firm, unit) = named(visit).await?;
    visit.directory.delete_unit(&visit.actor, unit.id).await?;
    Reply::done(firm.at("/units"), "deleted")
}
