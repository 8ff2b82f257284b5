//! A role's form. Under a firm's path it is that firm's own role.

use cba_directory::{
    Error, Result,
    access::{
        roles::{Labels, Role, RoleDefinition, RoleFields},
        units::KINDS,
    },
};
use cba_gate::host::Proposal;
use cba_policy_sdk::FIRM_LEVEL;
use cba_web::{
    kit::{Choice, Form, Outcome, Reply, SignedInVisit, Tone},
    say,
};

use super::{all_capabilities, all_roles, permissions, unusable};
use crate::console::{
    consequences, custom,
    editing::{Record, editor, version},
    firms::InFirm,
};

/// Whose roles these are, and the address of their matrix.
async fn owner(visit: &SignedInVisit) -> Result<(Option<i64>, String)> {
    if visit.path().starts_with("/roles") {
        return visit.actor.require_csa().map(|()| (None, "/roles".to_owned()));
    }
    let firm = InFirm::named(visit).await?;
    // The directory shows a USER only the roles of the units that they administer.
    let is_allowed = match visit.query.parse("unitId")? {
        Some(unit) => visit.directory.defines_roles_of(&visit.actor, firm.id, unit).await?,
        None => firm.rights.administers || visit.parameter::<String>("role").is_ok(),
    };
    if is_allowed { Ok((Some(firm.id), firm.at("/roles"))) } else { Err(Error::forbidden()) }
}

async fn named(visit: &SignedInVisit) -> Result<(Role, String)> {
    let (firm_id, matrix) = owner(visit).await?;
    let role = visit.directory.role(&visit.actor, &visit.parameter::<String>("role")?).await?;
    if role.firm_id == firm_id { Ok((role, matrix)) } else { Err(Error::not_found()) }
}

async fn role_form<'a>(
    visit: &'a SignedInVisit,
    firm_id: Option<i64>,
    role: &RoleDefinition,
    old: Option<&Role>,
) -> Result<Form<'a>> {
    let is_new = old.is_none();
    let others = all_roles(visit, firm_id).await?;
    let warning = unusable::notice(visit, role, &others);
    let others = others
        .iter()
        .map(|other| &other.definition)
        .map(|other| Choice::new(&other.key, other.label(visit.language)).detail(&other.key));
    let capabilities =
        all_capabilities(visit)?.into_iter().map(|c| Choice::new(&c.id, format!("{} ({})", c.definition.title, c.id)));
    let levels = visit.terms("kind", [FIRM_LEVEL].into_iter().chain(KINDS));
    let fields = [
        visit.text("key", "ui-key").value([&role.key]).hint("roles-key-hint").required().when(is_new),
        visit.text("labels.sr", "roles-serbian").value(role.labels.sr.as_ref()).half(),
        visit.text("labels.en", "roles-english").value(role.labels.en.as_ref()).half(),
        visit.hidden("name", &role.name),
        visit.text("description", "ui-description").value(role.description.as_ref()),
        visit
            .select("level", "roles-level", levels)
            .or_none("roles-any-level")
            .value(role.level.as_ref())
            .hint("roles-level-hint"),
        visit.toggle("active", "ui-active", role.active).hint("roles-active-hint"),
        visit.heading("capabilities-title").hint("roles-capabilities-hint"),
        visit.output("capabilities", "", permissions::editor(visit, role)?),
        visit.heading("roles-assigning"),
        visit.output("unusable", "", warning.clone()).when(!warning.is_empty()),
        visit.checkboxes("mayAssign", "roles-may-assign", others).value(&role.may_assign).searched_when_long()?,
        visit
            .select("assignWith", "roles-assign-with", capabilities)
            .value(role.assign_with.as_ref())
            .searched_when_long()?
            .or_none("roles-assign-usual"),
        visit.heading("custom-title"),
        visit.text("type", "custom-type").value(role.r#type.as_ref()).hint("custom-type-hint"),
    ];
    let fields = fields.into_iter().chain(custom::fields(visit, &role.attributes, &role.identifiers));
    let consequences =
        consequences::field(visit, proposal(visit, firm_id, old).await, "key capabilities active").await?;
    Ok(visit.form("ui-save", fields).and(consequences.when(!is_new || may_take_over(visit, firm_id))))
}

/// A firm's new role takes over the holders of the cluster's role with its key. Any other new role has none.
fn may_take_over(visit: &SignedInVisit, firm_id: Option<i64>) -> bool {
    firm_id.is_some() && !visit.query.has("unitId")
}

async fn proposal(visit: &SignedInVisit, firm_id: Option<i64>, old: Option<&Role>) -> Option<Proposal> {
    if !old.map_or(visit.is_posted() && may_take_over(visit, firm_id), |old| consequences::is_current(visit, old)) {
        return None;
    }
    let fields = posted(visit, firm_id, old.map_or(&RoleDefinition::new(""), |old| &old.definition)).ok()?;
    let role = visit.directory.preview_role(&visit.actor, old, fields).await.ok()?;
    let deciding = |role: &Role| (role.definition.facts(), role.definition.active);
    (old.map(deciding) != Some(deciding(&role))).then(|| Proposal::Role(role.into()))
}

fn posted(visit: &SignedInVisit, firm_id: Option<i64>, old: &RoleDefinition) -> Result<RoleFields> {
    let labels = Labels { sr: visit.posted.optional("labels.sr"), en: visit.posted.optional("labels.en") };
    Ok(RoleFields {
        key: visit.posted.optional("key"),
        firm_id,
        unit_id: visit.query.parse("unitId")?,
        name: visit.posted.optional("name").or(labels.en.clone()).or(labels.sr.clone()),
        labels: Some(labels),
        description: Some(visit.posted.optional("description")),
        capabilities: Some(visit.posted.all_after("capabilities", &old.capabilities)),
        visibility: Some(permissions::posted_visibility(visit)?),
        level: Some(visit.posted.optional("level")),
        may_assign: Some(visit.posted.all_after("mayAssign", &old.may_assign)),
        assign_with: Some(visit.posted.optional("assignWith")),
        active: Some(visit.posted.has("active")),
        r#type: Some(visit.posted.optional("type")),
        attributes: Some(custom::posted_attributes(visit, &old.attributes)?),
        identifiers: Some(custom::posted_identifiers(visit)?),
    })
}

pub async fn new_form(visit: &SignedInVisit) -> Outcome {
    let (firm_id, matrix) = owner(visit).await?;
    let model = match visit.query.optional("from") {
        Some(id) => Some(visit.directory.role(&visit.actor, &id).await?.definition),
        None => None,
    };
    let form = role_form(visit, firm_id, model.as_ref().unwrap_or(&RoleDefinition::new("")), None).await?;
    let title = model.as_ref().map(|model| say!(visit, "roles-adapting", name = model.label(visit.language)));
    visit
        .page(title.unwrap_or_else(|| visit.say("roles-new")))
        .back(visit.link("roles-title", &matrix))
        .with(visit.query.has("unitId").then(|| visit.notice(Tone::Accent, "roles-of-unit-note")))
        .with(model.map(|_| visit.notice(Tone::Accent, "roles-adapting-note")))
        .with(form.cancel(matrix))
        .show()
}

pub async fn create(visit: &SignedInVisit) -> Outcome {
    let (firm_id, matrix) = owner(visit).await?;
    consequences::require_seen(visit, proposal(visit, firm_id, None).await).await?;
    visit.directory.create_role(&visit.actor, posted(visit, firm_id, &RoleDefinition::new(""))?).await?;
    Reply::done(matrix, "saved")
}

pub async fn form(visit: &SignedInVisit) -> Outcome {
    let (role, matrix) = named(visit).await?;
    visit
        .page(say!(visit, "ui-editing", name = role.definition.label(visit.language)))
        .lead(&role.definition.key)
        .back(visit.link("roles-title", &matrix))
        .action(visit.link("ui-delete", format!("{matrix}/{}/delete", role.id)).danger())
        .with(
            role_form(visit, role.firm_id, &role.definition, Some(&role)).await?.editing(version(&role)).cancel(matrix),
        )
        .show()
}

pub async fn save(visit: &SignedInVisit) -> Outcome {
    let (role, matrix) = named(visit).await?;
    consequences::require_seen(visit, proposal(visit, role.firm_id, Some(&role)).await).await?;
    let editor = editor(visit, Record::Role(role.id.to_string()));
    visit.directory.update_role(&editor, &role.id.to_string(), posted(visit, role.firm_id, &role.definition)?).await?;
    Reply::done(cba_web::kit::address(&matrix, &[("catalog", role.catalog.as_deref().unwrap_or_default())]), "saved")
}

pub async fn delete_form(visit: &SignedInVisit) -> Outcome {
    let (role, matrix) = named(visit).await?;
    visit.confirm(
        "ui-delete",
        say!(visit, "ui-delete-question", name = role.definition.label(visit.language)),
        format!("{matrix}/{}", role.id),
    )
}

pub async fn delete(visit: &SignedInVisit) -> Outcome {
    let (role, matrix) = named(visit).await?;
    visit.directory.delete_role(&visit.actor, &role.id.to_string()).await?;
    Reply::done(matrix, "deleted")
}
