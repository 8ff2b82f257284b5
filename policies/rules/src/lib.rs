//! The shipped policy whose conditions are CEL. It only restricts: a request passes when every rule that names its
//! capability is true.

mod check;
mod condition;
mod decimal;
mod faults;
mod functions;
mod holdings;
mod reuse;
mod rule;
mod shape;
mod variables;

use std::sync::Arc;

use cba_policy_sdk::guest::{Configured, unreadable};
use cba_policy_sdk::{Decision, Fault, Reads, export_configurable};
use cel::{Context, Env};
use serde::Deserialize;

use crate::rule::{Rule, Written};
use crate::shape::Shape;
use crate::variables::Given;

const SETTINGS_SCHEMA: &str = include_str!("../settings.schema.json");

export_configurable!(SETTINGS_SCHEMA, configure);

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Settings {
    rules: Vec<Written>,
}

struct Rules {
    rules: Vec<Rule>,
    input: Shape,
    functions: Arc<Env>,
}

pub fn configure(json: &str) -> Result<Configured, Vec<Fault>> {
    let whole = |cause: String| vec![Fault::new("", cause)];
    let settings: Settings = serde_json::from_str(json).map_err(|error| whole(error.to_string()))?;
    let conditions: String = settings.rules.iter().map(|rule| rule.require.as_str()).collect();
    let input = Shape::of_input(&conditions).map_err(|error| whole(error.to_string()))?;
    let functions = Arc::new(functions::all().map_err(|error| whole(error.to_string()))?);

    let (mut rules, mut faults) = (Vec::new(), Vec::new());
    for (index, written) in settings.rules.into_iter().enumerate() {
        match Rule::new(index, written, &input) {
            Ok(rule) => rules.push(rule),
            Err(fault) => faults.push(fault),
        }
    }
    if !faults.is_empty() {
        return Err(faults);
    }
    let rules = Rules { rules, input, functions };
    let reads = Reads { path: rules.reading("request.path"), client_address: rules.reading("request.clientAddress") };
    Ok(Configured { decide: Box::new(move |json| rules.decide(json).unwrap_or_else(unreadable)), reads: Some(reads) })
}

impl Rules {
    fn decide(&self, json: &str) -> serde_json::Result<Decision> {
        let given = Given::read(json)?;
        let named: Vec<_> = self.rules.iter().filter(|rule| rule.names(&given.capability.key)).collect();
        if named.is_empty() {
            return Ok(Decision::allow().because("no rule names this capability").reusable(Decision::FOREVER));
        }
        let mut context = Context::with_env(self.functions.clone());
        let read = named.iter().flat_map(|rule| &rule.condition.reads).map(String::as_str).collect();
        let moment = given.bind(&mut context, &read, &self.input)?;

        let mut reusable_until = Some(Decision::FOREVER);
        for rule in named {
            // `None` is the least, and means not at all.
            reusable_until = reusable_until.min(rule.condition.steadiness.until(&moment));
            if let Some(refusal) = rule.refusal(&context) {
                return Ok(Decision { reusable_until, ..refusal });
            }
        }
        Ok(Decision { reusable_until, ..Decision::allow().because("every rule that names this capability holds") })
    }

    /// The capabilities of the rules that read this field.
    fn reading(&self, field: &str) -> Vec<String> {
        let rules = self.rules.iter().filter(|rule| rule.condition.may_read(field));
        let distinct: std::collections::BTreeSet<_> = rules.flat_map(|rule| &rule.capabilities).collect();
        distinct.into_iter().cloned().collect()
    }
}
