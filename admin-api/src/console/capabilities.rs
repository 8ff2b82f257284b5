//! Capabilities.

use cba_directory::{
    Result,
    capabilities::{CapabilityDefinition, CapabilityPatch},
    units::KINDS,
};
use cba_policy_sdk::FIRM_LEVEL;
use cba_web::{
    cells,
    kit::{Desk, Form, Html, Outcome, Reply, Screen, Tone, html},
    say, screens,
};

use super::roles::all_capabilities;

const LIST: &str = "/capabilities";

pub fn screens() -> Vec<Screen> {
    screens!(Desk:
        "/capabilities" => list;
        "/capabilities/new" => new_form, create;
        "/capabilities/{key}" => edit_form, save;
        "/capabilities/{key}/delete" => delete_form, delete;
    )
}

async fn list(d: &Desk) -> Outcome {
    d.actor.require_csa()?;
    let capabilities = d.paging().apply(all_capabilities(d)?, |c| format!("{} {}", c.id, c.definition.title))?;
    let rows = capabilities.items.iter().map(|capability| {
        let CapabilityDefinition { key, title, group, monetary, default, .. } = &capability.definition;
        let name = if capability.built_in { title.into() } else { html::link(format!("{LIST}/{key}"), title) };
        let marks = [
            (capability.built_in, "ui-built-in"),
            (*monetary, "capabilities-monetary"),
            (*default, "capabilities-default"),
        ];
        let marks = marks.map(|(holds, label)| Html::from(holds.then(|| d.badge(Tone::Plain, label))));
        cells![html::titled(name, html::code(key)), group.as_ref(), capability.catalog.as_ref(), html::several(marks)]
    });
    let table = d.table(&["capabilities-capability", "capabilities-group", "catalogs-catalog", ""], rows);
    d.page("capabilities-title")
        .lead(d.say("capabilities-lead"))
        .action(d.add("capabilities-new", "/capabilities/new"))
        .with(d.filters("capabilities-search", []))
        .with(table.paged(capabilities.total))
        .show()
}

fn form<'a>(d: &'a Desk, capability: &CapabilityDefinition) -> Form<'a> {
    let levels = d.terms("kind", [FIRM_LEVEL].into_iter().chain(KINDS));
    let fields = [
        d.text("key", "ui-key").hint("capabilities-key-hint").required().when(capability.key.is_empty()),
        d.text("title", "ui-name").value([&capability.title]).half(),
        d.text("group", "capabilities-group").value(capability.group.as_ref()).half(),
        d.text("description", "ui-description").value(capability.description.as_ref()),
        d.number("groupOrder", "capabilities-group-order").value([capability.group_order]).half(),
        d.number("order", "capabilities-order").value([capability.order]).half(),
        d.toggle("monetary", "capabilities-monetary", capability.monetary).hint("capabilities-monetary-hint").half(),
        d.toggle("default", "capabilities-default", capability.default).hint("capabilities-default-hint").half(),
        d.input("date", "effectiveDate", "grants-from").value(capability.effective_date).half(),
        d.input("date", "expiryDate", "grants-until").value(capability.expiry_date).half(),
        d.checkboxes("levels", "capabilities-levels", levels)
            .value(&capability.levels)
            .hint("capabilities-levels-hint"),
    ];
    d.form("ui-save", fields)
}

fn posted(d: &Desk) -> Result<CapabilityDefinition> {
    Ok(CapabilityDefinition {
        key: d.posted.text("key"),
        title: d.posted.text("title"),
        description: d.posted.optional("description"),
        group: d.posted.optional("group"),
        group_order: d.posted.parse("groupOrder")?.unwrap_or_default(),
        order: d.posted.parse("order")?.unwrap_or_default(),
        levels: d.posted.all("levels"),
        monetary: d.posted.has("monetary"),
        default: d.posted.has("default"),
        effective_date: d.posted.parse("effectiveDate")?,
        expiry_date: d.posted.parse("expiryDate")?,
    })
}

fn named(d: &Desk) -> Result<CapabilityDefinition> {
    d.actor.require_csa()?;
    Ok(d.directory.capability(&d.actor, &d.parameter::<String>("key")?)?.definition)
}

async fn new_form(d: &Desk) -> Outcome {
    d.actor.require_csa()?;
    form(d, &CapabilityDefinition::default()).page("capabilities-new", LIST)
}

async fn create(d: &Desk) -> Outcome {
    d.directory.create_capability(&d.actor, posted(d)?).await?;
    Reply::done(LIST, "saved")
}

async fn edit_form(d: &Desk) -> Outcome {
    let capability = named(d)?;
    d.page(say!(d, "ui-editing", name = capability.key))
        .back(d.link("capabilities-title", LIST))
        .action(d.link("ui-delete", format!("{LIST}/{}/delete", capability.key)).danger())
        .with(form(d, &capability).cancel(LIST))
        .show()
}

async fn save(d: &Desk) -> Outcome {
    let (old, new) = (named(d)?, posted(d)?);
    let patch = CapabilityPatch {
        title: Some(new.title),
        description: Some(new.description),
        group: Some(new.group),
        group_order: Some(new.group_order),
        order: Some(new.order),
        levels: Some(d.posted.all_after("levels", &old.levels)),
        monetary: Some(new.monetary),
        default: Some(new.default),
        effective_date: Some(new.effective_date),
        expiry_date: Some(new.expiry_date),
    };
    d.directory.update_capability(&d.actor, &old.key, patch).await?;
    Reply::done(LIST, "saved")
}

async fn delete_form(d: &Desk) -> Outcome {
    d.confirm("ui-delete", say!(d, "ui-delete-question", name = named(d)?.key), LIST)
}

async fn delete(d: &Desk) -> Outcome {
    d.directory.delete_capability(&d.actor, &named(d)?.key).await?;
    Reply::done(LIST, "deleted")
}
