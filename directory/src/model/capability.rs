//! What a capability says, what makes it valid, and those that always exist.

use std::collections::BTreeMap;

use cba_policy_sdk::{self as sdk, FIRM_LEVEL, NAMED_ONLY_CAPABILITIES, pattern_gives};
use jiff::tz::TimeZone;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    custom::{self, Attributes, Identifiers},
    unit,
};
use crate::{
    Day, Result, Text,
    base::fields::{Faults, is_key},
    store::{Conn, Json},
};

pub const PEOPLE_READ: &str = "admin:users_read";
pub const PEOPLE_MANAGE: &str = "admin:users_manage";
pub const ACCOUNTS_MANAGE: &str = "admin:accounts_manage";
pub const UNITS_MANAGE: &str = "admin:units_manage";
pub const UNITS_SYNC: &str = "integrations:manage";

/// The gateway itself gives these a meaning, so they always exist.
const BUILT_IN: [(&str, &str); 7] = [
    ("firm:access", "Pristup firmi"),
    ("auth:me", "Sopstveni profil"),
    (PEOPLE_READ, "Pregled korisnika"),
    (PEOPLE_MANAGE, "Dodela prava korisnicima"),
    (UNITS_SYNC, "Upravljanje integracijama"),
    (ACCOUNTS_MANAGE, "Upravljanje nalozima i lozinkama"),
    (UNITS_MANAGE, "Upravljanje jedinicama"),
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
    /// Whether it is in every role. A catalogue's is in that catalogue's roles, and in its firms' own.
    #[serde(default)]
    pub default: bool,
    pub effective_date: Option<Day>,
    /// Included.
    pub expiry_date: Option<Day>,
    /// The customer's own classification. Policies can read it, like the next two.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub r#type: Option<String>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    #[schema(value_type = Object)]
    pub attributes: Attributes,
    /// Its id in other systems, by system.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    #[schema(value_type = BTreeMap<String, String>)]
    pub identifiers: Identifiers,
}

#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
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

pub(crate) type Known = BTreeMap<String, Capability>;

impl CapabilityDefinition {
    pub fn allows_level(&self, level: &str) -> bool {
        self.levels.is_empty() || self.levels.iter().any(|allowed| allowed == level)
    }

    pub(crate) fn period(&self, zone: &TimeZone) -> (Option<i64>, Option<i64>) {
        (self.effective_date.map(|day| day.start(zone)), self.expiry_date.map(|day| day.end(zone)))
    }

    pub(crate) fn checked(mut self) -> Result<Self> {
        let mut faults = Faults::default();
        if !self.key.split_once(':').is_some_and(|(area, action)| is_key(area) && is_key(action)) {
            faults.add("key", text!("bad-capability-key"));
        }
        self.title = faults.optional("title", Some(&self.title), 200).unwrap_or_else(|| self.key.clone());
        self.description = faults.optional("description", self.description.as_deref(), 1000);
        self.group = faults.optional("group", self.group.as_deref(), 100);
        self.r#type = faults.optional("type", self.r#type.as_deref(), 100);
        custom::check(&self.attributes, &mut self.identifiers, &mut faults);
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

    pub(crate) fn is_in_every_role(&self) -> bool {
        self.definition.default && self.catalog.is_none()
    }

    pub(crate) fn facts(&self, zone: &TimeZone) -> sdk::Capability {
        let (from, until) = self.definition.period(zone);
        let CapabilityDefinition { key, levels, monetary, r#type, attributes, identifiers, .. } =
            self.definition.clone();
        let default = self.is_in_every_role();
        sdk::Capability { key, levels, monetary, default, from, until, r#type, attributes, identifiers }
    }
}

pub(crate) fn check_level(level: &str) -> Result<(), Text> {
    if level == FIRM_LEVEL { Ok(()) } else { unit::check_kind(level) }
}

/// A key must be defined. A wildcard must stand for at least one key, or it is most likely a typing error.
pub(crate) fn check_pattern(known: &Known, pattern: &str) -> Result<(), Text> {
    let found = known.keys().any(|key| pattern_gives(pattern, key));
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
    let mut known: Known = stored.map(|capability| (capability.id.clone(), capability)).collect();
    for capability in built_in {
        // Under release 0.1.0 a cluster could define these keys for itself. Its own then stays, and opens nothing here.
        if !(NAMED_ONLY_CAPABILITIES.contains(&capability.id.as_str()) && known.contains_key(&capability.id)) {
            known.insert(capability.id.clone(), capability);
        }
    }
    Ok(known)
}
