//! Capabilities.

use cba_directory::{
    Result,
    access::{
        capabilities::{Capability, CapabilityDefinition, CapabilityPatch},
        units::KINDS,
    },
};
use cba_policy_sdk::FIRM_LEVEL;
use cba_web::{
    cells,
    kit::{Form, Html, Outcome, Reply, Screen, SignedInVisit, Tone, html},
    say, screens,
};

use super::{
    custom,
    editing::{Record, editor, version},
    labels,
    roles::all_capabilities,
};

const LIST: &str = "/capabilities";

pub fn screens() -> Vec<Screen> {
    screens!(SignedInVisit:
        "/capabilities" => list;
        "/capabilities/new" => new_form, create;
        "/capabilities/{key}" => edit_form, save;
        "/capabilities/{key}/delete" => delete_form, delete;
    )
}

async fn list(visit: &SignedInVisit) -> Outcome {
    visit.actor.require_csa()?;
    let capabilities =
        visit.paging().apply(all_capabilities(visit)?, |c| format!("{} {}", c.id, c.definition.title))?;
    let rows = capabilities.items.iter().map(|capability| {
        let CapabilityDefinition { key, title, group, monetary, default, .. } = &capability.definition;
        let name = if capability.built_in { title.into() } else { html::link(format!("{LIST}/{key}"), title) };
        let marks = [
            (capability.built_in, "ui-built-in"),
            (*monetary, "capabilities-monetary"),
            (*default, "capabilities-default"),
        ];
        let marks = marks.map(|(holds, label)| Html::from(holds.then(|| visit.badge(Tone::Plain, label))));
        let catalog = capability.catalog.as_ref().map(|name| labels::catalog_title(visit, name));
        cells![html::titled(name, html::code(key)), group.as_ref(), catalog, html::several(marks)]
    });
    let table = visit.table(&["capabilities-capability", "capabilities-group", "catalogs-catalog", ""], rows);
    visit
        .page("capabilities-title")
        .lead(visit.say("capabilities-lead"))
        .action(visit.add("capabilities-new", "/capabilities/new"))
        .with(visit.filters("capabilities-search", []))
        .with(table.paged(capabilities.total))
        .show()
}

fn form<'a>(visit: &'a SignedInVisit, capability: &CapabilityDefinition) -> Form<'a> {
    let levels = visit.terms("kind", [FIRM_LEVEL].into_iter().chain(KINDS));
    let fields = [
        visit.text("key", "ui-key").hint("capabilities-key-hint").required().when(capability.key.is_empty()),
        visit.text("title", "ui-name").value([&capability.title]).half(),
        visit.text("group", "capabilities-group").value(capability.group.as_ref()).half(),
        visit.text("description", "ui-description").value(capability.description.as_ref()),
        visit.number("groupOrder", "capabilities-group-order").value([capability.group_order]).half(),
        visit.number("order", "capabilities-order").value([capability.order]).half(),
        visit
            .toggle("monetary", "capabilities-monetary", capability.monetary)
            .hint("capabilities-monetary-hint")
            .half(),
        visit.toggle("default", "capabilities-default", capability.default).hint("capabilities-default-hint").half(),
        visit.input("date", "effectiveDate", "grants-from").value(capability.effective_date).half(),
        visit.input("date", "expiryDate", "grants-until").value(capability.expiry_date).half(),
        visit
            .checkboxes("levels", "capabilities-levels", levels)
            .value(&capability.levels)
            .hint("capabilities-levels-hint"),
        visit.text("type", "custom-type").value(capability.r#type.as_ref()).hint("custom-type-hint"),
    ];
    visit.form(
        "ui-save",
        fields.into_iter().chain(custom::fields(visit, &capability.attributes, &capability.identifiers)),
    )
}

fn posted(visit: &SignedInVisit) -> Result<CapabilityDefinition> {
    Ok(CapabilityDefinition {
        key: visit.posted.text("key"),
        title: visit.posted.text("title"),
        description: visit.posted.optional("description"),
        group: visit.posted.optional("group"),
        group_order: visit.posted.parse("groupOrder")?.unwrap_or_default(),
        order: visit.posted.parse("order")?.unwrap_or_default(),
        levels: visit.posted.all("levels"),
        monetary: visit.posted.has("monetary"),
        default: visit.posted.has("default"),
        effective_date: visit.posted.parse("effectiveDate")?,
        expiry_date: visit.posted.parse("expiryDate")?,
        r#type: visit.posted.optional("type"),
        attributes: custom::posted_attributes(visit, &Default::default())?,
        identifiers: custom::posted_identifiers(visit)?,
    })
}

fn named(visit: &SignedInVisit) -> Result<Capability> {
    visit.actor.require_csa()?;
    visit.directory.capability(&visit.actor, &visit.parameter::<String>("key")?)
}

async fn new_form(visit: &SignedInVisit) -> Outcome {
    visit.actor.require_csa()?;
    form(visit, &CapabilityDefinition::default()).page("capabilities-new", LIST)
}

async fn create(visit: &SignedInVisit) -> Outcome {
    visit.directory.create_capability(&visit.actor, posted(visit)?).await?;
    Reply::done(LIST, "saved")
}

async fn edit_form(visit: &SignedInVisit) -> Outcome {
    let capability = named(visit)?;
    visit
        .page(say!(visit, "ui-editing", name = visit.wording(&capability.definition.title)))
        .back(visit.link("capabilities-title", LIST))
        .action(visit.link("ui-delete", format!("{LIST}/{}/delete", capability.id)).danger())
        .with(form(visit, &capability.definition).editing(version(&capability)).cancel(LIST))
        .show()
}

async fn save(visit: &SignedInVisit) -> Outcome {
    let (old, new) = (named(visit)?.definition, posted(visit)?);
    let patch = CapabilityPatch {
        title: Some(new.title),
        description: Some(new.description),
        group: Some(new.group),
        group_order: Some(new.group_order),
        order: Some(new.order),
        levels: Some(visit.posted.all_after("levels", &old.levels)),
        monetary: Some(new.monetary),
        default: Some(new.default),
        effective_date: Some(new.effective_date),
        expiry_date: Some(new.expiry_date),
        r#type: Some(new.r#type),
        attributes: Some(custom::posted_attributes(visit, &old.attributes)?),
        identifiers: Some(new.identifiers),
    };
    visit.directory.update_capability(&editor(visit, Record::Capability(old.key.clone())), &old.key, patch).await?;
    Reply::done(LIST, "saved")
}

async fn delete_form(visit: &SignedInVisit) -> Outcome {
    let title = visit.wording(&named(visit)?.definition.title);
    visit.confirm("ui-delete", say!(visit, "ui-delete-question", name = title), LIST)
}

async fn delete(visit: &SignedInVisit) -> Outcome {
    visit.directory.delete_capability(&visit.actor, &named(visit)?.id).await?;
    Reply::done(LIST, "deleted")
}
