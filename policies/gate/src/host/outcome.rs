//! What the answers of a firm's policies add up to.

use cba_directory::access::units::UnitGraph;
use cba_policy_sdk::{Condition, Message, Obligations, UnitRef};
use serde_json::{Value, json};

use super::Answer;

#[derive(Clone, Debug, PartialEq)]
pub enum Outcome {
    /// With what the service must still check, its scopes spelt out.
    Allowed(Option<Value>),
    /// Why, for the operator.
    Denied(String),
    Failed,
}

impl Outcome {
    pub fn of(answers: &[Answer], applies_obligations: bool, units: &UnitGraph) -> Self {
        if answers.iter().any(|answer| answer.decision.is_err()) {
            return Self::Failed;
        }
        if !answers.iter().any(|answer| answer.label.primary) {
            return Self::Denied("the firm has no primary policy".to_owned());
        }
        let mut all_of = Vec::new();
        for (name, decision) in
            answers.iter().filter_map(|answer| Some((&answer.label.name, answer.decision.as_ref().ok()?)))
        {
            let denied = |reason: &str| Self::Denied(format!("{name}: {reason}"));
            if !decision.allow {
                return denied(decision.reason.as_deref().unwrap_or("denied, with no reason given"));
            }
            let Some(Obligations { any_of }) = &decision.obligations else { continue };
            if !applies_obligations {
                return denied("allowed for some rows or amounts only, and this rule does not apply obligations");
            }
            let any_of: Vec<_> = any_of.iter().filter_map(|condition| expand(condition, units)).collect();
            if any_of.is_empty() {
                return denied("no row can meet its obligations");
            }
            all_of.push(json!(Obligations { any_of }));
        }
        Self::Allowed(if all_of.len() > 1 { Some(json!({"allOf": all_of})) } else { all_of.pop() })
    }

    /// What a refused person is told. Someone whom a primary policy refuses is not told of restrictions beyond it.
    pub fn message(answers: &[Answer]) -> Option<&Message> {
        let decisions =
            answers.iter().filter_map(|answer| Some((answer.label.primary, answer.decision.as_deref().ok()?)));
        let refusals = decisions.filter(|(_, decision)| !decision.allow);
        let lacks_access = refusals.clone().any(|(is_primary, _)| is_primary);
        refusals.filter(|(is_primary, _)| *is_primary == lacks_access).find_map(|(_, refusal)| refusal.message.as_ref())
    }

    pub fn is_allowed(&self) -> bool {
        matches!(self, Self::Allowed(_))
    }

    /// Whether the client or the service could tell the two apart.
    pub fn differs_from(&self, other: &Self) -> bool {
        !matches!((self, other), (Self::Denied(_), Self::Denied(_))) && self != other
    }

    /// One line for the operator.
    pub fn reason(&self, answers: &[Answer]) -> String {
        let said = |answer: &Answer| {
            let text = match (self, &answer.decision) {
                (Self::Allowed(_), Ok(decision)) => decision.reason.as_deref().unwrap_or("allowed"),
                (_, Err(failure)) => failure,
                _ => return None,
            };
            Some(format!("{}: {text}", answer.label.name))
        };
        match self {
            Self::Denied(reason) => reason.clone(),
            _ => answers.iter().filter_map(said).collect::<Vec<_>>().join("; "),
        }
    }
}

/// `None` for a condition that nothing meets. An empty list is never sent, since a service could read it as no limit.
fn expand(condition: &Condition, graph: &UnitGraph) -> Option<Condition> {
    let units = condition.units.as_ref().map(|roots| {
        let roots = roots
            .iter()
            .flat_map(|(kind, keys)| keys.iter().map(|key| UnitRef { kind: kind.clone(), key: key.clone() }));
        graph.covers(&roots.collect::<Vec<_>>())
    });
    let is_unmeetable =
        units.as_ref().is_some_and(|units| units.is_empty()) || condition.teams.as_ref().is_some_and(Vec::is_empty);
    (!is_unmeetable).then(|| Condition { units, ..condition.clone() })
}
