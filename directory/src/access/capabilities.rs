//! Capabilities: the `area:action` keys that route rules ask for and grants give.

use std::collections::BTreeMap;

use cba_policy_sdk::{self as sdk, FIRM_LEVEL, pattern_covers};
use jiff::tz::TimeZone;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    Actor, Day, Directory, Error, Kind, Page, Paging, Result, Text,
    access::{routes, units},
    base::fields::{Faults, is_key, nullable, patch},
    changes::{Change, Topic, audit::Entry},
    people::firms::{PEOPLE_MANAGE, PEOPLE_READ, UNITS_SYNC},
    store::{Conn, Json},
};

/// The gateway itself gives these a meaning, so they always exist.
const BUILT_IN: [(&str, &str); 5] = [
    ("firm:access", "Pristup firmi"),
    ("auth:me", "Sopstveni profil"),
    (PEOPLE_READ, "Pregled korisnika"),
    (PEOPLE_MANAGE, "Dodela prava korisnicima"),
    (UNITS_SYNC, "Upravljanje integracijama"),
];

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct CapabilityDefinition {
    /// `area:action`
    pub key: String,
    /// The key unless given.
    #[serde(default)]
    pub title: String,
    pub description: Option<String>,
    /// The heading that it stands under.
    pub group: Option<String>,
    #[serde(default)]
    pub group_order: i32,
    #[serde(default)]
    pub order: i32,
    /// The unit kinds, or `firm`, that it may be granted at. Empty means any.
    #[serde(default)]
    pub levels: Vec<String>,
    /// Whether amount limits bind it.
    #[serde(default)]
    pub monetary: bool,
    /// Whether it is in every role.
    #[serde(default)]
    pub default: bool,
    pub effective_date: Option<Day>,
    /// Included.
    pub expiry_date: Option<Day>,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Capability {
    /// The same as `key`.
    pub id: String,
    #[serde(flatten)]
    pub definition: CapabilityDefinition,
    /// The catalogue that brought it.
    pub catalog: Option<String>,
    pub built_in: bool,
}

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
}

pub(crate) type Known = BTreeMap<String, Capability>;

impl CapabilityDefinition {
    pub fn allows_level(&self, level: &str) -> bool {
        self.levels.is_empty() || self.levels.iter().any(|allowed| allowed == level)
    }

    pub(crate) fn period(&self, zone: &TimeZone) -> (Option<i64>, Option<i64>) {
        (self.effective_date.map(|day| day.start(zone)), self.expiry_date.map(|day| day.end(zone)))
    }

    pub(crate) fn facts(&self, zone: &TimeZone) -> sdk::Capability {
        let (from, until) = self.period(zone);
        let Self { monetary, default, .. } = *self;
        sdk::Capability { key: self.key.clone(), levels: self.levels.clone(), monetary, default, from, until }
    }

    pub(crate) fn checked(mut self) -> Result<Self> {
        let mut faults = Faults::default();
        if !self.key.split_once(':').is_some_and(|(area, action)| is_key(area) && is_key(action)) {
            faults.add("key", text!("bad-capability-key"));
        }
        self.title = faults.optional("title", Some(&self.title), 200).unwrap_or_else(|| self.key.clone());
        self.description = faults.optional("description", self.description.as_deref(), 1000);
        self.group = faults.optional("group", self.group.as_deref(), 100);
        for level in &self.levels {
            faults.take("levels", check_level(level));
        }
        if self.effective_date.zip(self.expiry_date).is_some_and(|(start, end)| end < start) {
            faults.add("expiryDate", text!("end-before-start"));
        }
        faults.finish().map(|()| self)
    }
}

impl Capability {
    pub(crate) fn new(definition: CapabilityDefinition, catalog: Option<String>) -> Self {
        Self { id: definition.key.clone(), definition, catalog, built_in: false }
    }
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
        patch!(definition, patch: effective_date, expiry_date);
        let capability = Capability { definition: definition.checked()?, ..old.clone() };
        save(&mut change, Some(&old), &capability).await?;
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

pub(crate) fn check_level(level: &str) -> Result<(), Text> {
    if level == FIRM_LEVEL { Ok(()) } else { units::check_kind(level) }
}

/// A key must be defined. A wildcard must stand for at least one key, or it is most likely a typing error.
pub(crate) fn check_pattern(known: &Known, pattern: &str) -> Result<(), Text> {
    let found = known.keys().any(|key| pattern_covers(pattern, key));
    if found { Ok(()) } else { Err(text!("unknown-capability", key = pattern)) }
}

pub(crate) async fn load(conn: &mut Conn) -> Result<Known> {
    let built_in = (0..).zip(BUILT_IN).map(|(order, (key, title))| {
        let (key, title, group) = (key.to_owned(), title.to_owned(), Some("CBA".to_owned()));
        let definition = CapabilityDefinition { key, title, group, order, ..Default::default() };
        Capability { built_in: true, ..Capability::new(definition, None) }
    });
    let stored: Vec<(Json<_>, _)> = sql!("SELECT definition, catalog FROM cba_capabilities").all(conn).await?;
    let stored = stored.into_iter().map(|(Json(definition), catalog)| Capability::new(definition, catalog));
    Ok(stored.chain(built_in).map(|capability| (capability.id.clone(), capability)).collect())
}

pub(crate) async fn save(change: &mut Change<'_>, old: Option<&Capability>, new: &Capability) -> Result<()> {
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
    let tables = routes::load_tables(&mut change.conn).await?;
    let guards_a_route = tables.iter().flat_map(|table| table.rules.iter()).any(|rule| rule.capability == *key);
    if guards_a_route || named.exists(&mut change.conn).await? {
        return Err(Error::in_use(text!("capability-in-use", key = key)));
    }
    change.audit(Entry::on("CAPABILITY_DELETED", "capability", key, key).before(&capability.definition));
    change.touch(Topic::Definitions);
    sql!("DELETE FROM cba_capabilities WHERE capability_key = $1", key).run(&mut change.conn).await.map(drop)
}
