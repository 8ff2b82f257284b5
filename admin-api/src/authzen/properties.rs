//! The free-form parts of a question: `properties` and `context`.

use std::collections::BTreeMap;

use cba_directory::access::routes::parse_amount;
use cba_policy_sdk::{self as sdk, Amount};
use serde::{Deserialize, Deserializer, de::Error};
use serde_json::{Value, value::RawValue};

/// Of each object, as compact JSON. It bounds a policy's input and an entry of the decision log.
const MAX_BYTES: usize = 16 << 10;
const MAX_DEPTH: usize = 16;

/// In one order and one spelling, so that two which say the same print the same.
#[derive(Clone, Debug, Default)]
pub struct Properties {
    values: sdk::Properties,
    /// As it was written, since a JSON number is read as a double.
    amount: Option<String>,
}

impl Properties {
    pub fn values(given: Option<&Self>) -> sdk::Properties {
        given.map(|given| given.values.clone()).unwrap_or_default()
    }

    /// Five of them describe the one row that a service asks about. One of another type than expected says nothing,
    /// which never widens an answer.
    pub fn describe(&self, resource: &mut sdk::Resource) {
        let text = |name: &str| self.values.get(name).and_then(Value::as_str);
        let currency = text("currency").map(str::to_ascii_uppercase);
        resource.amount = self.amount.as_deref().map(|amount| Amount { value: parse_amount(amount), currency });
        resource.owner = self.values.get("owner").and_then(Value::as_i64).or_else(|| text("owner")?.parse().ok());
        resource.team = text("team").map(str::to_owned);
        resource.public = self.values.get("public") == Some(&Value::Bool(true));
        resource.properties.clone_from(&self.values);
    }
}

impl<'de> Deserialize<'de> for Properties {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let written = BTreeMap::<String, Box<RawValue>>::deserialize(deserializer)?;
        let mut values = sdk::Properties::new();
        for (name, text) in &written {
            let mut value: Value = serde_json::from_str(text.get()).map_err(D::Error::custom)?;
            value.sort_all_objects();
            values.insert(name.clone(), value);
        }
        let bytes = serde_json::to_vec(&values).map_err(D::Error::custom)?.len();
        if bytes > MAX_BYTES || values.values().any(|value| depth(value) >= MAX_DEPTH) {
            return Err(D::Error::custom(format!(
                "at most {} KiB and {MAX_DEPTH} levels are allowed",
                MAX_BYTES >> 10
            )));
        }
        let amount = written.get("amount").map(|amount| amount.get()).filter(|amount| *amount != "null");
        Ok(Self { values, amount: amount.map(|amount| amount.trim_matches('"').to_owned()) })
    }
}

fn depth(value: &Value) -> usize {
    match value {
        Value::Array(items) => 1 + items.iter().map(depth).max().unwrap_or(0),
        Value::Object(fields) => 1 + fields.values().map(depth).max().unwrap_or(0),
        _ => 0,
    }
}
