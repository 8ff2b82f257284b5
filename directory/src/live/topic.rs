//! The words of the change log.

use serde::{Deserialize, Serialize};
use uuid::Uuid;

/// What a change makes stale in every gateway's memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Topic {
    /// An account's or a service key's standing, groups, mappings, units or grants.
    Subject(Uuid),
    /// An account's sessions, and nothing else about it.
    Sessions(Uuid),
    /// A firm's record, groups, units, own roles, profile table, or grants to units.
    Firm(i64),
    /// Capabilities, cluster roles and route tables.
    Definitions,
    SigningKeys,
    Policies,
}
