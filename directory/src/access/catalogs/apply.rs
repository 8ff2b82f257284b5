//! Makes what a catalogue owns equal to its file, and reports the difference. A dry run is the same, rolled back.

use std::collections::{BTreeMap, HashSet};

use serde::Serialize;
use serde_json::{Value, json};
use utoipa::ToSchema;
use uuid::Uuid;

use super::Catalog;
use crate::{
    Actor, Directory, Error, Kind, Result,
    access::{
        capabilities::{self, Capability},
        levels::require_capability_fits,
        roles::{self, Role},
        routes::{self, RouteTable, Rule},
    },
    base::fields::Faults,
    changes::{Change, audit::Entry},
    model::{capability::Known, route},
    store::Json,
};

#[derive(Clone, Debug, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct CatalogReport {
    pub name: String,
    pub dry_run: bool,
    /// Empty when the cluster already matches.
    pub changes: Vec<CatalogChange>,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct CatalogChange {
    /// `capability`, `role` or `rule`.
    pub kind: &'static str,
    pub key: String,
    /// `added`, `changed` or `removed`.
    pub change: &'static str,
    pub before: Option<Value>,
    pub after: Option<Value>,
}

struct Application<'a> {
    change: Change<'a>,
    name: &'a str,
    changes: Vec<CatalogChange>,
}

impl Directory {
    pub async fn apply_catalog(&self, actor: &Actor, catalog: &Catalog, dry_run: bool) -> Result<CatalogReport> {
        actor.require_csa()?;
        let mut faults = Faults::default();
        faults.key("name", &catalog.name);
        faults.finish()?;
        let mut work = Application { change: self.change(actor).await?, name: &catalog.name, changes: Vec::new() };
        let definitions = self.definitions();

        let (known, dropped) = work.save_capabilities(catalog, &definitions.capabilities).await?;
        work.save_roles(catalog, &definitions.roles, &known).await?;
        work.require_levels_fit(catalog, &definitions.capabilities).await?;
        work.save_rules(catalog, &known).await?;
        for capability in dropped {
            work.note("capability", &capability.id, Some(&capability.definition), None);
            capabilities::delete(&mut work.change, capability).await?;
        }

        let Application { mut change, changes, .. } = work;
        let upsert = sql!(
            "INSERT INTO cba_catalogs (name, description, revision) VALUES ($1, $2, $3)
             ON CONFLICT (name) DO UPDATE SET description = $2, revision = $3",
            catalog.name,
            catalog.description,
            i64::from(catalog.revision)
        );
        upsert.run(&mut change.conn).await?;
        change.audit(
            Entry::on("CATALOG_APPLIED", "catalog", &catalog.name, &catalog.name)
                .after(json!({"changes": changes.len(), "revision": catalog.revision})),
        );
        if !dry_run {
            change.commit().await?;
        }
        Ok(CatalogReport { name: catalog.name.clone(), dry_run, changes })
    }
}

impl Application<'_> {
    /// Returns the capabilities as they will be, and those that the catalogue no longer has.
    async fn save_capabilities<'k>(
        &mut self,
        catalog: &Catalog,
        before: &'k Known,
    ) -> Result<(Known, Vec<&'k Capability>)> {
        let mut known: Known = before.clone().into_iter().filter(|(_, c)| !self.owns(&c.catalog)).collect();
        let mut seen = HashSet::new();
        for (index, definition) in catalog.capabilities.iter().enumerate() {
            let at = |error: Error| error.within(&format!("capabilities[{index}]"));
            let new = Capability::new(definition.clone().checked().map_err(at)?, Some(self.name.to_owned()));
            if !seen.insert(new.id.clone()) {
                return Err(at(Error::invalid("key", text!("listed-twice", value = new.id))));
            }
            let old = before.get(&new.id);
            if let Some(old) = old.filter(|old| !self.owns(&old.catalog)) {
                require_same(&new.id, old.definition == new.definition).map_err(at)?;
                continue;
            }
            // A wildcard in another catalogue's role would quietly grow to cover a new key in its area.
            let area = |key: &str| key.split(':').next().map(str::to_owned);
            let foreign = |other: &Capability| other.catalog.is_some() && !self.owns(&other.catalog);
            require_same(&new.id, !before.values().any(|other| foreign(other) && area(&other.id) == area(&new.id)))
                .map_err(at)?;
            if self.note("capability", &new.id, old.map(|old| &old.definition), Some(&new.definition)) {
                capabilities::save(&mut self.change, old, &new).await.map_err(at)?;
            }
            known.insert(new.id.clone(), new);
        }
        let dropped = before.values().filter(|capability| !known.contains_key(&capability.id)).collect();
        Ok((known, dropped))
    }

    async fn save_roles(&mut self, catalog: &Catalog, before: &BTreeMap<String, Role>, known: &Known) -> Result<()> {
        let listed = |key: &str| catalog.roles.iter().filter(|role| role.key == key).count();
        for (index, definition) in catalog.roles.iter().enumerate() {
            let at = |error: Error| error.within(&format!("roles[{index}]"));
            let definition =
                definition.clone().checked(known, |key| listed(key) > 0 || before.contains_key(key)).map_err(at)?;
            if listed(&definition.key) > 1 {
                return Err(at(Error::invalid("key", text!("listed-twice", value = definition.key))));
            }
            let old = before.get(&definition.key);
            if let Some(old) = old.filter(|old| !self.owns(&old.catalog)) {
                require_same(&definition.key, old.definition == definition).map_err(at)?;
            } else if self.note("role", &definition.key, old.map(|old| &old.definition), Some(&definition)) {
                let id = old.map_or_else(Uuid::new_v4, |old| old.id);
                let role = Role { id, firm_id: None, unit_id: None, definition, catalog: Some(self.name.to_owned()) };
                roles::save(&mut self.change, old, &role).await.map_err(at)?;
            }
        }
        let dropped: Vec<_> =
            before.values().filter(|r| self.owns(&r.catalog) && listed(&r.definition.key) == 0).collect();
        for role in &dropped {
            self.note("role", &role.definition.key, Some(&role.definition), None);
        }
        roles::delete(&mut self.change, &dropped).await
    }

    /// After the roles are saved, since the file may narrow a capability and the roles that name it together.
    async fn require_levels_fit(&mut self, catalog: &Catalog, before: &Known) -> Result<()> {
        for (index, capability) in catalog.capabilities.iter().enumerate() {
            if before.get(&capability.key).is_some_and(|old| old.definition.levels != capability.levels) {
                let fits = require_capability_fits(&mut self.change, capability).await;
                fits.map_err(|error| error.within(&format!("capabilities[{index}]")))?;
            }
        }
        Ok(())
    }

    async fn save_rules(&mut self, catalog: &Catalog, known: &Known) -> Result<()> {
        let rules = routes::checked_rules(catalog.rules.clone(), known)?;
        let old = route::load_tables(&mut self.change.conn).await?.into_iter().find(|table| table.name == self.name);
        if let Some(old) = old.as_ref().filter(|old| !self.owns(&old.catalog)) {
            return require_same(self.name, *old.rules == rules);
        }
        let by_label =
            |rules: &[Rule]| rules.iter().map(|rule| (rule.label(), rule.clone())).collect::<BTreeMap<_, _>>();
        let (before, after) = (old.as_ref().map(|old| by_label(&old.rules)).unwrap_or_default(), by_label(&rules));
        for label in after.keys().chain(before.keys().filter(|label| !after.contains_key(*label))) {
            self.note("rule", label, before.get(label), after.get(label));
        }
        if old.is_some() && before == after {
            return Ok(());
        }
        let table = RouteTable { name: self.name.to_owned(), rules: Json(rules), catalog: Some(self.name.to_owned()) };
        routes::save_table(&mut self.change, old.as_ref(), &table).await
    }

    fn owns(&self, catalog: &Option<String>) -> bool {
        catalog.as_deref() == Some(self.name)
    }

    /// Adds a difference to the report, and says whether there was one.
    fn note<T: Serialize + PartialEq>(
        &mut self,
        kind: &'static str,
        key: &str,
        before: Option<&T>,
        after: Option<&T>,
    ) -> bool {
        let change = match (before, after) {
            _ if before == after => return false,
            (None, _) => "added",
            (_, None) => "removed",
            _ => "changed",
        };
        let (before, after) = (before.map(|value| json!(value)), after.map(|value| json!(value)));
        self.changes.push(CatalogChange { kind, key: key.to_owned(), change, before, after });
        true
    }
}

/// What belongs to someone else is left alone if it is the same, and never overwritten.
fn require_same(key: &str, same: bool) -> Result<()> {
    if same {
        return Ok(());
    }
    let message = text!("catalog-clash", key = key);
    Err(Error::new(Kind::Conflict, "catalog_clash", message.clone()).with_field("key", message))
}
