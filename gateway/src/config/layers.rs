//! Flags over `CBA_*` variables over the file over the defaults.

use std::{collections::BTreeMap, path::PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use cba_directory::Settings;
use figment::{Figment, providers::Serialized};
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::Config;

#[derive(Default)]
pub struct Sources {
    pub file: Option<PathBuf>,
    pub variables: Vec<(String, String)>,
    /// By key, such as `admin_listen`.
    pub flags: Vec<(&'static str, String)>,
}

/// A value, and where it was given.
struct Given {
    value: Value,
    place: String,
}

/// Every key in dotted form, with its default.
pub fn defaults_by_key() -> Result<BTreeMap<String, Value>> {
    let mut keys = flatten(serde_json::to_value(Config::default())?);
    keys.extend(flatten(serde_json::to_value(Settings::default())?));
    Ok(keys)
}

impl Sources {
    pub fn load(&self) -> Result<Config> {
        let defaults = defaults_by_key()?;
        let mut given = self.read_file(&defaults)?;
        for (name, text) in &self.variables {
            let Some(key) = name.strip_prefix("CBA_").map(|key| key.to_lowercase().replace("__", ".")) else {
                continue;
            };
            match defaults.get(&key) {
                Some(_) if text.is_empty() => {}
                Some(default) => {
                    drop(given.insert(key, Given { value: from_text(text, default), place: name.clone() }))
                }
                // Without a section it may be meant for something else, as CBA_SECRET is.
                None if key.contains('.') => bail!("{name} names no setting"),
                None => {}
            }
        }
        for (key, text) in &self.flags {
            let place = format!("--{}", key.replace('_', "-"));
            given.insert((*key).into(), Given { value: text.as_str().into(), place });
        }

        let own = flatten(serde_json::to_value(Config::default())?);
        let (own, settings) = given.into_iter().partition(|(key, _)| own.contains_key(key));
        let config = Config { settings: extract(&settings)?, ..extract(&own)? };
        config.validate()?;
        Ok(config)
    }

    fn read_file(&self, defaults: &BTreeMap<String, Value>) -> Result<BTreeMap<String, Given>> {
        let Some(file) = &self.file else { return Ok(BTreeMap::new()) };
        let place = file.display().to_string();
        let text = std::fs::read_to_string(file).with_context(|| format!("cannot read the config file {place}"))?;
        // The parser's own report quotes the line, which may hold a password.
        let table = toml::from_str(&text).map_err(|error: toml::de::Error| {
            let before = error.span().and_then(|span| text.get(..span.start)).unwrap_or_default();
            anyhow!("{place}, line {}: {}", before.matches('\n').count() + 1, error.message())
        })?;
        let mut values = flatten(table);
        // A known section may be empty.
        values.retain(|name, value| {
            !value.is_object() || !defaults.keys().any(|key| key.starts_with(&format!("{name}.")))
        });
        let unknown: Vec<_> =
            values.keys().filter(|key| !defaults.contains_key(*key)).map(|key| format!("`{key}`")).collect();
        if !unknown.is_empty() {
            bail!("{place}: unknown key {}", unknown.join(", "));
        }
        Ok(values.into_iter().map(|(key, value)| (key, Given { value, place: place.clone() })).collect())
    }
}

/// Text stays text until the setting's own type asks for a number, so a password of digits survives.
fn from_text(text: &str, default: &Value) -> Value {
    if !default.is_array() {
        return text.into();
    }
    let items = || text.split(',').map(str::trim).filter(|item| !item.is_empty()).collect();
    serde_json::from_str(text).map_or_else(|_| items(), Value::Array)
}

fn extract<T: DeserializeOwned>(given: &BTreeMap<String, Given>) -> Result<T> {
    let add = |figment: Figment, (key, given): (&String, &Given)| figment.merge(Serialized::default(key, &given.value));
    given.iter().fold(Figment::new(), add).extract_lossy().map_err(|error| {
        let path = error.path.join(".");
        match given.iter().find(|(key, _)| path == **key || path.starts_with(&format!("{key}."))) {
            Some((key, given)) => anyhow!("{}: `{key}`: {}", given.place, error.kind),
            None => anyhow!("`{path}`: {}", error.kind),
        }
    })
}

fn flatten(table: Value) -> BTreeMap<String, Value> {
    let Value::Object(table) = table else { return BTreeMap::new() };
    let mut keys = BTreeMap::new();
    for (name, value) in table {
        if value.as_object().is_some_and(|section| !section.is_empty()) {
            keys.extend(flatten(value).into_iter().map(|(key, value)| (format!("{name}.{key}"), value)));
        } else {
            keys.insert(name, value);
        }
    }
    keys
}
