//! A refusal's reason in a form that can be translated.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::{Decision, Input};

/// Why a request was refused, as a code with values. The console words the codes that `rbac` gives.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Cause {
    pub code: String,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub values: BTreeMap<String, String>,
}

impl Cause {
    pub fn new(code: &str) -> Self {
        Self { code: code.to_owned(), values: BTreeMap::new() }
    }

    /// A value that is `None` is left out.
    #[must_use]
    pub fn with(mut self, name: &str, value: Option<impl ToString>) -> Self {
        self.values.extend(value.map(|value| (name.to_owned(), value.to_string())));
        self
    }

    pub fn value(&self, name: &str) -> Option<&str> {
        self.values.get(name).map(String::as_str)
    }
}

impl Decision {
    /// Gives the cause only to a gateway that asks for it. Release 0.1.0 would take the answer for malformed.
    #[must_use]
    pub fn caused_by(mut self, input: &Input, cause: impl FnOnce() -> Cause) -> Self {
        self.cause = input.wants_cause.then(cause);
        self
    }
}
