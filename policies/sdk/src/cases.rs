//! Files of inputs and expected answers, run natively by `cargo test` or against a module by `cba policy test`.
//!
//! ```json
//! {"defaults": {"capability": {"key": "ledger:post"}},
//!  "cases": [{"name": "not on Sunday", "input": {"request": {"localTime": {"weekday": 7}}},
//!             "expect": {"allow": false, "reasonContains": "working hours"}}]}
//! ```

use serde::Deserialize;
use serde_json::{Map, Value};

use crate::{Cause, Decision, Input, Message, Obligations};

#[derive(Clone, Debug)]
pub struct Case {
    pub name: String,
    pub input: Input,
    pub expect: Expectation,
}

/// `allow` and `obligations` are always compared, so leaving `obligations` out expects none.
/// The rest is compared when it is given.
#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Expectation {
    pub allow: bool,
    pub obligations: Option<Obligations>,
    pub reason_contains: Option<String>,
    pub grants: Option<Vec<String>>,
    pub cause: Option<Cause>,
    pub message: Option<Message>,
    pub reusable: Option<bool>,
    pub reusable_until: Option<i64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(default)]
    defaults: Map<String, Value>,
    cases: Vec<Entry>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    name: String,
    #[serde(default)]
    input: Map<String, Value>,
    expect: Expectation,
}

/// Reads a cases file, or a bare list of cases. Each input is laid over `defaults`, object by object.
pub fn parse(json: &str) -> Result<Vec<Case>, String> {
    let file = if json.trim_start().starts_with('[') {
        serde_json::from_str(json).map(|cases| File { defaults: Map::new(), cases })
    } else {
        serde_json::from_str(json)
    };
    let File { defaults, cases } = file.map_err(|error| error.to_string())?;
    if cases.is_empty() {
        return Err("the file has no cases".into());
    }
    let case = |Entry { name, input, expect }| match complete(&defaults, input) {
        Ok(input) => Ok(Case { name, input, expect }),
        Err(fault) => Err(format!("case \"{name}\": {fault}")),
    };
    cases.into_iter().map(case).collect()
}

/// Runs a cases file against a policy function, for a unit test. The error lists every case that failed.
pub fn check(json: &str, decide: impl Fn(&Input) -> Decision) -> Result<(), String> {
    let failed =
        |case: &Case| case.expect.check(&decide(&case.input)).err().map(|fault| format!("{}: {fault}", case.name));
    let failures: Vec<_> = parse(json)?.iter().filter_map(failed).collect();
    if failures.is_empty() { Ok(()) } else { Err(failures.join("\n")) }
}

impl Expectation {
    /// The error says what differs, and gives the whole answer.
    pub fn check(&self, answer: &Decision) -> Result<(), String> {
        let reason = answer.reason.as_deref().unwrap_or_default();
        let expected = if self.allow != answer.allow {
            (if self.allow { "an allow" } else { "a denial" }).to_owned()
        } else if self.obligations != answer.obligations {
            self.obligations.as_ref().map_or("no obligations".into(), |wanted| format!("obligations {}", text(wanted)))
        } else if let Some(part) = self.reason_contains.as_ref().filter(|part| !reason.contains(*part)) {
            format!("a reason that contains \"{part}\"")
        } else if let Some(grants) = self.grants.as_ref().filter(|grants| **grants != answer.grants) {
            format!("grants {}", text(grants))
        } else if let Some(cause) = self.cause.as_ref().filter(|cause| Some(*cause) != answer.cause.as_ref()) {
            format!("the cause {}", text(cause))
        } else if let Some(message) = self.message.as_ref().filter(|wanted| answer.message.as_ref() != Some(wanted)) {
            format!("the message {}", text(message))
        } else if let Some(reusable) = self.reusable.filter(|wanted| *wanted != answer.reusable_until.is_some()) {
            format!("an answer that is {}reusable", if reusable { "" } else { "not " })
        } else if let Some(until) = self.reusable_until.filter(|until| Some(*until) != answer.reusable_until) {
            format!("reusableUntil {until}")
        } else {
            return Ok(());
        };
        Err(format!("expected {expected}, got {}", text(answer)))
    }
}

fn text(value: &impl serde::Serialize) -> String {
    serde_json::to_string(value).unwrap_or_default()
}

fn complete(defaults: &Map<String, Value>, input: Map<String, Value>) -> Result<Input, String> {
    let mut given = serde_json::json!({"subject": {}, "capability": {}});
    overlay(&mut given, Value::Object(defaults.clone()));
    overlay(&mut given, Value::Object(input));
    let input: Input = serde_json::from_value(given.clone()).map_err(|error| error.to_string())?;
    let understood = serde_json::to_value(&input).map_err(|error| error.to_string())?;
    match unknown_field(&given, &understood) {
        Some(path) => Err(format!("a policy's input has no field input{path}")),
        None => Ok(input),
    }
}

fn overlay(base: &mut Value, top: Value) {
    match (base, top) {
        (Value::Object(base), Value::Object(top)) => {
            for (key, value) in top {
                overlay(base.entry(key).or_insert(Value::Null), value);
            }
        }
        (base, top) => *base = top,
    }
}

/// Guests ignore unknown fields so that the input can grow. In a case, one is a typo that would test nothing.
fn unknown_field(given: &Value, understood: &Value) -> Option<String> {
    let is_empty = |value: &Value| {
        value.is_null() || value.as_array().is_some_and(Vec::is_empty) || value.as_object().is_some_and(Map::is_empty)
    };
    match (given, understood) {
        (Value::Object(given), Value::Object(understood)) => given.iter().find_map(|(key, value)| {
            let rest = match understood.get(key) {
                Some(kept) => unknown_field(value, kept)?,
                None if is_empty(value) => return None,
                None => String::new(),
            };
            Some(format!(".{key}{rest}"))
        }),
        (Value::Array(given), Value::Array(understood)) => (given.iter().zip(understood).enumerate())
            .find_map(|(index, (value, kept))| Some(format!("[{index}]{}", unknown_field(value, kept)?))),
        _ => None,
    }
}
