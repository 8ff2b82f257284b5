//! The words of the change log.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use uuid::Uuid;

/// Past this many, reading every firm takes the place of a long list of ids.
const MAX_FIRMS_BY_ID: usize = 100;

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
    /// Capabilities, cluster roles and route tables, and nothing else: no caller is read again for it.
    Definitions,
    SigningKeys,
    Policies,
    /// For a rare change that bears on callers whom it cannot name, such as a restore.
    Everything,
}

impl Topic {
    pub fn subject(self) -> Option<Uuid> {
        if let Self::Subject(id) = self { Some(id) } else { None }
    }

    fn firm(self) -> Option<i64> {
        if let Self::Firm(id) = self { Some(id) } else { None }
    }
}

/// What a gateway must load again to have caught up.
pub enum Stale {
    Everything,
    Only(BTreeSet<Topic>),
}

impl Stale {
    /// A topic of a newer gateway cannot be read, and so makes everything stale.
    pub fn from_log(topics: &[String]) -> Self {
        let read: Result<BTreeSet<_>, _> = topics.iter().map(|topic| serde_json::from_str(topic)).collect();
        read.ok().filter(|topics| !topics.contains(&Topic::Everything)).map_or(Self::Everything, Self::Only)
    }

    pub fn includes(&self, topic: Topic) -> bool {
        match self {
            Self::Everything => true,
            Self::Only(topics) => topics.contains(&topic),
        }
    }

    pub fn firms(&self) -> StaleFirms {
        let Self::Only(topics) = self else { return StaleFirms::All };
        let ids: Vec<_> = topics.iter().filter_map(|topic| topic.firm()).collect();
        match ids.len() {
            0 => StaleFirms::None,
            1..=MAX_FIRMS_BY_ID => StaleFirms::These(ids),
            _ => StaleFirms::All,
        }
    }
}

pub enum StaleFirms {
    None,
    These(Vec<i64>),
    All,
}
