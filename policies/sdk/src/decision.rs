//! A policy's answer.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::{Cause, Limit, Message};

/// An unknown field makes the answer malformed: a misspelt `obligations` must not turn into a plain allow.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Decision {
    pub allow: bool,
    /// For the operator: the grant that allowed the request, or what was missing.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// The ids of the grants that allowed the request.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub grants: Vec<String>,
    /// For the console: a refusal's `reason` as a code with values. Only where the input has `wantsCause`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cause: Option<Cause>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub obligations: Option<Obligations>,
    /// For the person who is refused, who sees it as text.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub message: Option<Message>,
    /// A promise that the answer holds before this Unix second for the same subject, firm, rule and resource.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reusable_until: Option<i64>,
}

impl Decision {
    /// For [`Decision::reusable`], when the answer does not depend on the clock: the start of the year 2200.
    pub const FOREVER: i64 = 7_258_118_400;

    pub fn allow() -> Self {
        Self { allow: true, ..Self::default() }
    }

    pub fn deny(reason: impl Into<String>) -> Self {
        Self::default().because(reason)
    }

    /// Allows only the rows that meet one of the conditions. With no condition, it denies.
    pub fn allow_where(any_of: Vec<Condition>) -> Self {
        if any_of.is_empty() {
            return Self::deny("the obligations leave no rows");
        }
        Self { obligations: Some(Obligations { any_of }), ..Self::allow() }
    }

    #[must_use]
    pub fn because(mut self, reason: impl Into<String>) -> Self {
        self.reason = Some(reason.into());
        self
    }

    /// What the refused person is told.
    #[must_use]
    pub fn saying(mut self, message: Message) -> Self {
        self.message = Some(message);
        self
    }

    /// Lets the gateway cache the answer before the Unix second `until`. The cache does not tell requests
    /// under one rule apart, so an answer that depends on the method, path or client address is not reusable.
    #[must_use]
    pub fn reusable(mut self, until: i64) -> Self {
        self.reusable_until = Some(until);
        self
    }
}

/// What the firm's service must still check, row by row.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Obligations {
    /// A row passes when it meets one of these.
    pub any_of: Vec<Condition>,
}

/// Every part that is present applies.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct Condition {
    /// Unit keys by kind. A policy names the roots; the gateway adds the units that they cover.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub units: Option<BTreeMap<String, Vec<String>>>,
    /// The `korid` that must own the row.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub owner: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub teams: Option<Vec<String>>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub public: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<Limit>,
}
