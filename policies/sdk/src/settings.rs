//! Settings: what an operator gives a module with each version.

use serde::{Deserialize, Serialize, de::DeserializeOwned};

use crate::Message;

/// A policy's settings, which each instance is given once.
///
/// ```
/// use cba_policy_sdk::{Decision, Input, Settings, export_policy};
///
/// #[derive(serde::Deserialize)]
/// struct Closed {
///     weekday: u8,
/// }
///
/// impl Settings for Closed {
///     const SCHEMA: &str = r#"{"type": "object", "required": ["weekday"], "properties": {"weekday": {"type": "integer"}}}"#;
/// }
///
/// fn decide(input: &Input, closed: &Closed) -> Decision {
///     if input.request.local_time.weekday == closed.weekday { Decision::deny("closed today") } else { Decision::allow() }
/// }
///
/// export_policy!(decide, Closed);
/// ```
pub trait Settings: DeserializeOwned + 'static {
    /// A JSON Schema that refers to nothing outside itself. The gateway checks settings against it, and the console
    /// makes its form from it.
    const SCHEMA: &'static str;

    /// What is wrong that the schema cannot see. Any fault refuses the settings.
    fn faults(&self) -> Vec<Fault> {
        Vec::new()
    }

    /// `None` leaves the gateway to assume that any answer may depend on the path and the client's address.
    fn reads(&self) -> Option<Reads> {
        None
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Fault {
    /// Such as `networks[2]`. Empty for the settings as a whole.
    #[serde(default)]
    pub place: String,
    pub message: Message,
}

impl Fault {
    pub fn new(place: impl Into<String>, message: impl Into<Message>) -> Self {
        Self { place: place.into(), message: message.into() }
    }
}

/// The capabilities, as keys or wildcards, whose answers may depend on these parts of a request. For any other,
/// one reusable answer serves every path or address.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Reads {
    pub path: Vec<String>,
    pub client_address: Vec<String>,
}

/// What `cba_configure` answers. `{}` accepts the settings.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct SettingsAnswer {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub faults: Vec<Fault>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reads: Option<Reads>,
}
