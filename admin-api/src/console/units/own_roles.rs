//! The roles that belong to a unit.

use cba_directory::{Result, access::units::Unit, live::FirmModel};
use cba_web::{
    cells,
    kit::{Html, SignedInVisit, html},
};

use crate::console::{firms::InFirm, labels};

pub async fn card(visit: &SignedInVisit, firm: &InFirm, model: &FirmModel, unit: &Unit) -> Result<Html> {
    let defines = visit.directory.defines_roles_of(&visit.actor, firm.id, unit.id).await?;
    let rows = model.roles().filter(|role| role.unit_id == Some(unit.id)).map(|role| {
        let label = role.definition.label(visit.language);
        let name = if defines { html::link(firm.at(format!("/roles/{}", role.id)), label) } else { label.into() };
        cells![html::titled(name, role.definition.description.as_ref()), labels::active(visit, role.definition.active)]
    });
    let rows: Vec<_> = rows.collect();
    if rows.is_empty() && !defines {
        return Ok(Html::default());
    }
    let add = visit.link("roles-new", firm.at(format!("/roles/new?unitId={}", unit.id))).icon("plus");
    let table = visit.table(&["roles-role", "ui-status"], rows).empty("units-no-own-roles");
    Ok(visit.card("units-own-roles", add.when(defines), table))
}
