//! What a customer records about capabilities, roles, units and grants. The gateway gives it no meaning.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// Such as a cost centre or a team's shift, by name.
pub type Attributes = BTreeMap<String, serde_json::Value>;
/// The record's id in other systems, by system.
pub type Identifiers = BTreeMap<String, String>;

/// A unit that the subject is a member of.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default)]
pub struct Membership {
    pub kind: String,
    pub key: String,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub attributes: Attributes,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub identifiers: Identifiers,
}
