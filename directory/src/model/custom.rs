//! What makes a customer's own attributes and identifiers valid.

pub use cba_policy_sdk::{Attributes, Identifiers};
use serde_json::{Value, json};

use crate::base::fields::Faults;

/// As JSON, for each of the two. They go into the input of every decision about their record.
const MAX_BYTES: usize = 2048;
/// Far below what any policy's JSON parser allows.
const MAX_DEPTH: usize = 4;

pub fn check(attributes: &Attributes, identifiers: &mut Identifiers, faults: &mut Faults) {
    for (name, value) in attributes {
        check_name("attributes", name, faults);
        if !is_plain(value, MAX_DEPTH) {
            faults.add("attributes", text!("bad-attribute", name = name, max = MAX_DEPTH));
        }
    }
    for (system, id) in identifiers.iter_mut() {
        check_name("identifiers", system, faults);
        *id = faults.required("identifiers", id, 200);
    }
    for (field, value) in [("attributes", json!(attributes)), ("identifiers", json!(identifiers))] {
        if value.to_string().len() > MAX_BYTES {
            faults.add(field, text!("too-large", limit = field, max = MAX_BYTES));
        }
    }
}

/// A form shows each entry as the line `name: value`.
fn check_name(field: &str, name: &str, faults: &mut Faults) {
    let is_tidy = name == name.trim() && !name.chars().any(|c| c == ':' || c.is_control());
    if !is_tidy || !(1..=64).contains(&name.chars().count()) {
        faults.add(field, text!("bad-attribute-name", name = name));
    }
}

/// Whether a catalogue's TOML can hold it, which has no null and no larger whole number.
fn is_plain(value: &Value, depth: usize) -> bool {
    match value {
        Value::Null => false,
        Value::Bool(_) => true,
        Value::Number(number) => number.is_i64() || number.is_f64(),
        Value::String(text) => !text.chars().any(char::is_control),
        Value::Array(items) => depth > 0 && items.iter().all(|item| is_plain(item, depth - 1)),
        Value::Object(fields) => depth > 0 && fields.values().all(|field| is_plain(field, depth - 1)),
    }
}
