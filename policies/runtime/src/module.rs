//! Compiled code, from which any number of policies are made, each with settings of its own.

use std::fmt;

use cba_policy_sdk::{Fault, Message};
use serde_json::Value;

use crate::error::{clipped, clipped_message};
use crate::instance::Instance;
use crate::samples::samples;
use crate::schema::Schema;
use crate::{MAX_SETTINGS_BYTES, Policy, Rejected};

const MAX_FAULTS: usize = 20;

pub struct Module {
    pub wasm_bytes: usize,
    pub(crate) code: wasmtime::Module,
    /// `None` for a module that takes no settings.
    pub(crate) schema: Option<Schema>,
}

impl Module {
    pub fn settings_schema(&self) -> Option<&Value> {
        self.schema.as_ref().map(|schema| &schema.document)
    }

    /// Checks the settings, and tries the module with them on sample inputs. No settings are the same as `{}`.
    /// Blocks for as long as that takes: keep it off the request threads.
    pub fn with_settings(&self, settings: Option<&Value>) -> Result<Policy, Rejected> {
        let empty = Value::Object(serde_json::Map::new());
        let text = self.checked(settings.unwrap_or(&empty)).map_err(refusal)?;
        let mut instance = Instance::start(&self.code).map_err(Rejected::Start)?;
        let answer = text.as_deref().map(|text| instance.configure(text)).transpose();
        let answer = answer.map_err(Rejected::Configuration)?.unwrap_or_default();
        if !answer.faults.is_empty() {
            return Err(refusal(answer.faults));
        }
        for (sample, input) in samples().map_err(Rejected::Engine)? {
            instance.decide(&input).map_err(|failure| Rejected::Trial { sample, failure })?;
        }
        Ok(Policy::new(self.code.clone(), text, answer.reads))
    }

    /// The text to give each instance.
    fn checked(&self, settings: &Value) -> Result<Option<String>, Vec<Fault>> {
        let whole = |message| Err(vec![Fault::new("", message)]);
        let (text, limit) = (settings.to_string(), MAX_SETTINGS_BYTES >> 10);
        match &self.schema {
            None if text == "{}" => Ok(None),
            None => whole(Message::new("Ovaj modul nema podešavanja.", "This module takes no settings.")),
            Some(_) if text.len() > MAX_SETTINGS_BYTES => whole(Message::new(
                format!("Podešavanja su veća od {limit} KiB."),
                format!("The settings are larger than {limit} KiB."),
            )),
            Some(schema) => {
                let faults = schema.faults(settings);
                if faults.is_empty() { Ok(Some(text)) } else { Err(faults) }
            }
        }
    }
}

fn refusal(faults: Vec<Fault>) -> Rejected {
    let bounded = |Fault { place, message }| Fault { place: clipped(place), message: clipped_message(message) };
    Rejected::Settings(faults.into_iter().take(MAX_FAULTS).map(bounded).collect())
}

impl fmt::Debug for Module {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Module").finish_non_exhaustive()
    }
}
