//! One rule: where it applies, what it requires, and what a refusal says.

use cba_policy_sdk::{Decision, Fault, Message, pattern_covers};
use cel::Context;
use serde::Deserialize;

use crate::condition::Condition;
use crate::faults::Mistake;
use crate::shape::Shape;

/// The schema has refused unknown fields already.
#[derive(Deserialize)]
pub struct Written {
    #[serde(default)]
    name: String,
    capabilities: Vec<String>,
    pub require: String,
    message: Option<Message>,
}

pub struct Rule {
    pub capabilities: Vec<String>,
    pub condition: Condition,
    /// How a reason calls it.
    label: String,
    source: String,
    message: Option<Message>,
}

impl Rule {
    pub fn new(index: usize, written: Written, input: &Shape) -> Result<Self, Fault> {
        let Written { name, capabilities, require, message } = written;
        // A rule that names nothing would silently restrict nothing.
        if let Some((at, pattern)) = capabilities.iter().enumerate().find(|(_, pattern)| !is_pattern(pattern)) {
            let mistake = Mistake::NotACapability(pattern.clone());
            return Err(Fault::new(format!("rules[{index}].capabilities[{at}]"), mistake.message()));
        }
        let condition = Condition::compile(&require, input)
            .map_err(|found| Fault::new(format!("rules[{index}].require"), found.message(&require)))?;
        let number = index + 1;
        let label = if name.is_empty() { format!("rule {number}") } else { format!("rule {number} ({name})") };
        Ok(Self { capabilities, condition, label, source: require, message })
    }

    pub fn names(&self, capability: &str) -> bool {
        self.capabilities.iter().any(|pattern| pattern_covers(pattern, capability))
    }

    pub fn refusal(&self, context: &Context) -> Option<Decision> {
        let reason = match self.condition.evaluate(context) {
            Ok(true) => return None,
            Ok(false) => format!("{} is false: {}", self.label, self.source),
            Err(cause) => format!("{} cannot be decided: {cause}", self.label),
        };
        Some(Decision { message: self.message.clone(), ..Decision::deny(reason) })
    }
}

/// `area:action`, where either may be `*`.
pub fn is_pattern(text: &str) -> bool {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte);
    let is_part = |part: &str| part == "*" || (!part.is_empty() && part.bytes().all(is_plain));
    text.split_once(':').is_some_and(|(area, action)| is_part(area) && is_part(action))
}
