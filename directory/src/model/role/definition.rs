//! What a role says, and what makes it valid.

use std::collections::BTreeMap;

use cba_policy_sdk::{self as sdk, Visibility, pattern_covers, pattern_gives};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    Language, Result,
    base::fields::{Faults, distinct, yes},
    model::{
        capability::{Known, check_level, check_pattern},
        custom::{self, Attributes, Identifiers},
    },
};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Labels {
    pub sr: Option<String>,
    pub en: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct RoleDefinition {
    pub key: String,
    /// The key unless given.
    #[serde(default)]
    pub name: String,
    #[serde(default)]
    pub labels: Labels,
    pub description: Option<String>,
    /// Keys, or the wildcards `area:*`, `*:action` and `*:*`.
    #[serde(default)]
    pub capabilities: Vec<String>,
    /// `all`, `team`, `own` or `public`, by key or wildcard.
    #[serde(default)]
    #[schema(value_type = BTreeMap<String, String>)]
    pub visibility: BTreeMap<String, Visibility>,
    /// The unit kind that it is granted at, or `firm`. Absent means any.
    pub level: Option<String>,
    /// The roles that its holder may give to others.
    #[serde(default)]
    pub may_assign: Vec<String>,
    /// A capability that is enough to give this role, in place of `admin:users_manage`.
    pub assign_with: Option<String>,
    #[serde(default = "yes")]
    pub active: bool,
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

impl RoleDefinition {
    /// An active role that holds nothing yet.
    pub fn new(key: &str) -> Self {
        let (name, labels, description, capabilities, visibility, level, may_assign, assign_with) = Default::default();
        let (key, (r#type, attributes, identifiers)) = (key.to_owned(), Default::default());
        Self {
            key,
            name,
            labels,
            description,
            capabilities,
            visibility,
            level,
            may_assign,
            assign_with,
            active: true,
            r#type,
            attributes,
            identifiers,
        }
    }

    pub fn label(&self, language: Language) -> &str {
        let label = if language == Language::Serbian { &self.labels.sr } else { &self.labels.en };
        label.as_deref().unwrap_or(&self.name)
    }

    pub fn allows_level(&self, level: &str) -> bool {
        self.level.as_deref().is_none_or(|own| own == level)
    }

    pub fn facts(&self) -> sdk::Role {
        sdk::Role {
            capabilities: self.capabilities.clone(),
            visibility: self.visibility.clone(),
            r#type: self.r#type.clone(),
            attributes: self.attributes.clone(),
            identifiers: self.identifiers.clone(),
        }
    }

    pub(crate) fn checked(mut self, known: &Known, is_role: impl Fn(&str) -> bool) -> Result<Self> {
        let mut faults = Faults::default();
        faults.key("key", &self.key);
        self.name = faults.optional("name", Some(&self.name), 200).unwrap_or_else(|| self.key.clone());
        self.labels.sr = faults.optional("labels.sr", self.labels.sr.as_deref(), 200);
        self.labels.en = faults.optional("labels.en", self.labels.en.as_deref(), 200);
        self.description = faults.optional("description", self.description.as_deref(), 1000);
        (self.capabilities, self.may_assign) = (distinct(&self.capabilities), distinct(&self.may_assign));
        self.r#type = faults.optional("type", self.r#type.as_deref(), 100);
        custom::check(&self.attributes, &mut self.identifiers, &mut faults);
        if let Some(level) = &self.level {
            faults.take("level", check_level(level));
        }
        for pattern in &self.capabilities {
            faults.take("capabilities", check_pattern(known, pattern));
            if let Some((capability, level)) = known.get(pattern).zip(self.level.as_ref())
                && !capability.definition.allows_level(level)
            {
                faults.add("capabilities", text!("capability-level", key = pattern, level = level));
            }
        }
        let holds = |key: &str, default| default || self.capabilities.iter().any(|held| pattern_gives(held, key));
        for pattern in self.visibility.keys() {
            if !known.iter().any(|(key, c)| pattern_covers(pattern, key) && holds(key, c.definition.default)) {
                faults.add("visibility", text!("visibility-not-held", key = pattern));
            }
        }
        for key in self.may_assign.iter().filter(|key| **key != self.key && !is_role(key)) {
            faults.add("mayAssign", text!("unknown-role", key = key));
        }
        if let Some(key) = self.assign_with.as_ref().filter(|key| !known.contains_key(*key)) {
            faults.add("assignWith", text!("unknown-capability", key = key));
        }
        faults.finish().map(|()| self)
    }
}
