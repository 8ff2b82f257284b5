//! A role's form. Under a firm's path it is that firm's own role.

use cba_directory::{
    Error, Paging, Result,
    roles::{Labels, Role, RoleDefinition, RoleFields, RoleFilter},
    units::KINDS,
};
use cba_policy_sdk::FIRM_LEVEL;
use cba_web::{
    kit::{Choice, Desk, Form, Outcome, Reply, Tone},
    say,
};

use super::{all_capabilities, permissions};
use crate::console::firms::InFirm;

/// Whose roles these are, and the address of their matrix.
async fn owner(d: &Desk) -> Result<(Option<i64>, String)> {
    if d.path().starts_with("/roles") {
        return d.actor.require_csa().map(|()| (None, "/roles".to_owned()));
    }
    InFirm::administered(d).await.map(|firm| (Some(firm.id), firm.at("/roles")))
}

async fn named(d: &Desk) -> Result<(Role, String)> {
    let (firm_id, matrix) = owner(d).await?;
    let role = d.directory.role(&d.actor, &d.parameter::<String>("role")?).await?;
    if role.firm_id == firm_id { Ok((role, matrix)) } else { Err(Error::not_found()) }
}

async fn role_form<'a>(d: &'a Desk, firm_id: Option<i64>, role: &RoleDefinition, is_new: bool) -> Result<Form<'a>> {
    let others = d.directory.roles(&d.actor, &RoleFilter { firm_id }, &Paging::largest()).await?.items;
    let others = others
        .iter()
        .map(|other| &other.definition)
        .map(|other| Choice::new(&other.key, other.label(d.language)).detail(&other.key));
    let capabilities =
        all_capabilities(d)?.into_iter().map(|c| Choice::new(&c.id, format!("{} ({})", c.definition.title, c.id)));
    let levels = d.terms("kind", [FIRM_LEVEL].into_iter().chain(KINDS));
    let fields = [
        d.text("key", "ui-key").value([&role.key]).hint("roles-key-hint").required().when(is_new),
        d.text("labels.sr", "roles-serbian").value(role.labels.sr.as_ref()).half(),
        d.text("labels.en", "roles-english").value(role.labels.en.as_ref()).half(),
        d.hidden("name", &role.name),
        d.text("description", "ui-description").value(role.description.as_ref()),
        d.select("level", "roles-level", levels)
            .or_none("roles-any-level")
            .value(role.level.as_ref())
            .hint("roles-level-hint"),
        d.toggle("active", "ui-active", role.active).hint("roles-active-hint"),
        d.heading("capabilities-title").hint("roles-capabilities-hint"),
        d.output("capabilities", "", permissions::editor(d, role)?),
        d.heading("roles-assigning"),
        d.checkboxes("mayAssign", "roles-may-assign", others).value(&role.may_assign),
        d.select("assignWith", "roles-assign-with", capabilities)
            .or_none("roles-assign-usual")
            .value(role.assign_with.as_ref()),
    ];
    Ok(d.form("ui-save", fields))
}

fn posted(d: &Desk, firm_id: Option<i64>, old: &RoleDefinition) -> Result<RoleFields> {
    let labels = Labels { sr: d.posted.optional("labels.sr"), en: d.posted.optional("labels.en") };
    Ok(RoleFields {
        key: d.posted.optional("key"),
        firm_id,
        name: d.posted.optional("name").or(labels.en.clone()).or(labels.sr.clone()),
        labels: Some(labels),
        description: Some(d.posted.optional("description")),
        capabilities: Some(d.posted.all_after("capabilities", &old.capabilities)),
        visibility: Some(permissions::posted_visibility(d)?),
        level: Some(d.posted.optional("level")),
        may_assign: Some(d.posted.all_after("mayAssign", &old.may_assign)),
        assign_with: Some(d.posted.optional("assignWith")),
        active: Some(d.posted.has("active")),
    })
}

pub async fn new_form(d: &Desk) -> Outcome {
    let (firm_id, matrix) = owner(d).await?;
    let model = match d.query.optional("from") {
        Some(id) => Some(d.directory.role(&d.actor, &id).await?.definition),
        None => None,
    };
    let form = role_form(d, firm_id, model.as_ref().unwrap_or(&RoleDefinition::new("")), true).await?;
    let title = model.as_ref().map(|model| say!(d, "roles-adapting", name = model.label(d.language)));
    d.page(title.unwrap_or_else(|| d.say("roles-new")))
        .back(d.link("roles-title", &matrix))
        .with(model.map(|_| d.notice(Tone::Accent, "roles-adapting-note")))
        .with(form.cancel(matrix))
        .show()
}

pub async fn create(d: &Desk) -> Outcome {
    let (firm_id, matrix) = owner(d).await?;
    d.directory.create_role(&d.actor, posted(d, firm_id, &RoleDefinition::new(""))?).await?;
    Reply::done(matrix, "saved")
}

pub async fn form(d: &Desk) -> Outcome {
    let (role, matrix) = named(d).await?;
    d.page(say!(d, "ui-editing", name = role.definition.label(d.language)))
        .lead(&role.definition.key)
        .back(d.link("roles-title", &matrix))
        .action(d.link("ui-delete", format!("{matrix}/{}/delete", role.id)).danger())
        .with(role_form(d, role.firm_id, &role.definition, false).await?.cancel(matrix))
        .show()
}

pub async fn save(d: &Desk) -> Outcome {
    let (role, matrix) = named(d).await?;
    d.directory.update_role(&d.actor, &role.id.to_string(), posted(d, role.firm_id, &role.definition)?).await?;
    Reply::done(cba_web::kit::address(&matrix, &[("catalog", role.catalog.as_deref().unwrap_or_default())]), "saved")
}

pub async fn delete_form(d: &Desk) -> Outcome {
    let (role, matrix) = named(d).await?;
    d.confirm(
        "ui-delete",
        say!(d, "ui-delete-question", name = role.definition.label(d.language)),
        format!("{matrix}/{}", role.id),
    )
}

pub async fn delete(d: &Desk) -> Outcome {
    let (role, matrix) = named(d).await?;
    d.directory.delete_role(&d.actor, &role.id.to_string()).await?;
    Reply::done(matrix, "deleted")
}
