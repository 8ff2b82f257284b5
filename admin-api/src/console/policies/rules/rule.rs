//! One rule, as the shipped module's settings hold it.

use cba_directory::Result;
use cba_policy_sdk::Message;
use cba_web::kit::Input;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::ready::{Kind, Ready};

#[derive(Default, Serialize, Deserialize)]
pub struct Rules {
    pub rules: Vec<Rule>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Rule {
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub name: String,
    pub capabilities: Vec<String>,
    pub require: String,
    #[serde(default, skip_serializing_if = "Message::is_empty")]
    pub message: Message,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    form: Option<Value>,
}

impl Rule {
    pub fn read(kind: Kind, posted: &Input) -> Result<Self> {
        let ready = Ready::read(kind, posted)?;
        Ok(Self {
            name: posted.text("name"),
            capabilities: ready
                .as_ref()
                .and_then(Ready::capabilities)
                .map_or_else(|| posted.require_all("capabilities"), Ok)?,
            require: match &ready {
                Some(ready) => ready.condition(),
                None => posted.require::<String>("require")?.replace("\r\n", "\n"),
            },
            message: Message::new(posted.text("message.sr"), posted.text("message.en")),
            form: ready.map(|ready| json!(ready)),
        })
    }

    /// `None` too if the rule was changed past its form, which would then describe something that is not in force.
    pub fn ready(&self) -> Option<Ready> {
        let ready: Ready = serde_json::from_value(self.form.clone()?).ok()?;
        let is_as_written =
            ready.condition() == self.require && ready.capabilities().is_none_or(|own| own == self.capabilities);
        is_as_written.then_some(ready)
    }
}
