//! Capabilities: the `area:action` keys that route rules ask for and grants give.

use serde::Deserialize;
use utoipa::ToSchema;

use super::{grants::require_no_limit_on, levels::require_capability_fits, period::check_years};
pub use crate::model::capability::{Capability, CapabilityDefinition};
use crate::{
    Actor, Day, Directory, Error, Kind, Page, Paging, Result,
    base::fields::{nullable, patch},
    changes::{Change, audit::Entry},
    live::Topic,
    model::{
        custom::{Attributes, Identifiers},
        route,
    },
    store::Json,
};

#[derive(Clone, Debug, Default, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct CapabilityPatch {
    pub title: Option<String>,
    #[serde(default, deserialize_with = "nullable")]
    pub description: Option<Option<String>>,
    #[serde(default, deserialize_with = "nullable")]
    pub group: Option<Option<String>>,
    pub group_order: Option<i32>,
    pub order: Option<i32>,
    pub levels: Option<Vec<String>>,
    pub monetary: Option<bool>,
    pub default: Option<bool>,
    #[serde(default, deserialize_with = "nullable")]
    pub effective_date: Option<Option<Day>>,
    #[serde(default, deserialize_with = "nullable")]
    pub expiry_date: Option<Option<Day>>,
    #[serde(default, deserialize_with = "nullable")]
    pub r#type: Option<Option<String>>,
    /// Replaces them all, as `identifiers` does.
    #[schema(value_type = Option<Object>)]
    pub attributes: Option<Attributes>,
    #[schema(value_type = Option<BTreeMap<String, String>>)]
    pub identifiers: Option<Identifiers>,
}

impl Directory {
    /// By group, and by order within it.
    pub fn capabilities(&self, actor: &Actor, paging: &Paging) -> Result<Page<Capability>> {
        actor.require_person()?;
        let mut all: Vec<_> = self.definitions().capabilities.values().cloned().collect();
        all.sort_by_key(|Capability { definition: c, catalog, .. }| {
            (catalog.clone(), c.group_order, c.group.clone(), c.order)
        });
        paging.apply(all, |capability| format!("{} {}", capability.id, capability.definition.title))
    }

    pub fn capability(&self, actor: &Actor, key: &str) -> Result<Capability> {
        actor.require_person()?;
        self.definitions().capabilities.get(key).cloned().ok_or_else(Error::not_found)
    }

    pub async fn create_capability(&self, actor: &Actor, definition: CapabilityDefinition) -> Result<Capability> {
        actor.require_csa()?;
        let capability = Capability::new(definition.checked()?, None);
        let mut change = self.change(actor).await?;
        if self.definitions().capabilities.contains_key(&capability.id) {
            return Err(Error::duplicate("key", &capability.id));
        }
        save(&mut change, None, &capability).await?;
        change.commit().await.map(|()| capability)
    }

    pub async fn update_capability(&self, actor: &Actor, key: &str, patch: CapabilityPatch) -> Result<Capability> {
        actor.require_csa()?;
        let mut change = self.change(actor).await?;
        let old = self.editable_capability(actor, key)?;
        let mut definition = old.definition.clone();
        patch!(definition, patch: title, description, group, group_order, order, levels, monetary, default);
        patch!(definition, patch: effective_date, expiry_date, r#type, attributes, identifiers);
        let capability = Capability { definition: definition.checked()?, ..old.clone() };
        save(&mut change, Some(&old), &capability).await?;
        if capability.definition.levels != old.definition.levels {
            require_capability_fits(&mut change, &capability.definition).await?;
        }
        change.commit().await.map(|()| capability)
    }

    pub async fn delete_capability(&self, actor: &Actor, key: &str) -> Result<()> {
        actor.require_csa()?;
        let mut change = self.change(actor).await?;
        let old = self.editable_capability(actor, key)?;
        delete(&mut change, &old).await?;
        change.commit().await
    }

    fn editable_capability(&self, actor: &Actor, key: &str) -> Result<Capability> {
        let capability = self.capability(actor, key)?;
        if capability.built_in { Err(built_in(key)) } else { Ok(capability) }
    }
}

pub(crate) fn built_in(name: &str) -> Error {
    Error::new(Kind::Conflict, "built_in", text!("built-in", name = name))
}

pub(crate) async fn save(change: &mut Change<'_>, old: Option<&Capability>, new: &Capability) -> Result<()> {
    let dates = |capability: &Capability| [capability.definition.effective_date, capability.definition.expiry_date];
    check_years(old.map(dates).unwrap_or_default(), dates(new))?;
    if old.is_some_and(|old| old.definition.monetary) && !new.definition.monetary {
        require_no_limit_on(change, &new.id).await?;
    }
    let upsert = sql!(
        "INSERT INTO cba_capabilities (capability_key, definition, catalog) VALUES ($1, $2, $3)
         ON CONFLICT (capability_key) DO UPDATE SET definition = $2, catalog = $3",
        new.id,
        Json(&new.definition),
        new.catalog
    );
    let action = if old.is_some() { "CAPABILITY_UPDATED" } else { "CAPABILITY_CREATED" };
    change
        .audit(Entry::on(action, "capability", &new.id, &new.id).changed(old.map(|c| &c.definition), &new.definition));
    change.touch(Topic::Definitions);
    upsert.run(&mut change.conn).await.map(drop)
}

pub(crate) async fn delete(change: &mut Change<'_>, capability: &Capability) -> Result<()> {
    let key = &capability.id;
    let named = sql!(
        "SELECT 1 FROM cba_roles WHERE REPLACE(definition, $1, '') <> definition
         UNION ALL SELECT 1 FROM cba_grants WHERE REPLACE(capabilities, $1, '') <> capabilities",
        Json(key)
    );
    let tables = route::load_tables(&mut change.conn).await?;
    let guards_a_route = tables.iter().flat_map(|table| table.rules.iter()).any(|rule| rule.capability == *key);
    if guards_a_route || named.exists(&mut change.conn).await? {
        return Err(Error::in_use(text!("capability-in-use", key = key)));
    }
    change.audit(Entry::on("CAPABILITY_DELETED", "capability", key, key).before(&capability.definition));
    change.touch(Topic::Definitions);
    sql!("DELETE FROM cba_capabilities WHERE capability_key = $1", key).run(&mut change.conn).await.map(drop)
}
