//! Words for a person.

use serde::{Deserialize, Serialize};

/// Plain text in Serbian and English. Where one is left out, the other stands in for it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct Message {
    #[serde(skip_serializing_if = "String::is_empty")]
    pub sr: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub en: String,
}

impl Message {
    pub fn new(serbian: impl Into<String>, english: impl Into<String>) -> Self {
        Self { sr: serbian.into(), en: english.into() }
    }

    pub fn serbian(&self) -> &str {
        if self.sr.trim().is_empty() { &self.en } else { &self.sr }
    }

    pub fn english(&self) -> &str {
        if self.en.trim().is_empty() { &self.sr } else { &self.en }
    }

    pub fn is_empty(&self) -> bool {
        self.english().trim().is_empty()
    }
}

/// In English only.
impl From<&str> for Message {
    fn from(english: &str) -> Self {
        Self::new("", english)
    }
}

/// In English only.
impl From<String> for Message {
    fn from(english: String) -> Self {
        Self::new("", english)
    }
}
