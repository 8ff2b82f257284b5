//! A logged request, made again by the same person as they stand today.

use std::sync::Arc;

use cba_directory::{
    Directory,
    access::routes::{RequestPath, Router, Rule},
    live::Principal,
    policies::Attempt,
};
use cba_policy_sdk::{Amount, Resource, Subject, UnitRef};
use serde_json::{Map, Value, json};

use super::{Answer, Ending, Outcome, PolicySet, Question};
use crate::{Matched, RequestFacts, Unroutable, route::find_route_in};

/// The parts of the input that the gateway looks up. The rest, such as the client's address, stays as it was logged.
const LOOKED_UP: [(&str, &[&str]); 4] = [
    ("", &["firm", "capability", "wantsCause"]),
    ("/subject", &["username", "roleType", "korid", "profileId", "grants", "roles", "teams", "units"]),
    ("/resource", &["unit", "amount", "archive", "appliesObligations"]),
    ("/request", &["time"]),
];

/// What the wall clock reads for the policies. Grants are judged as of today either way.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Hour {
    Now,
    /// So that a rule on working hours does not hide the effect of a change that is made in the evening.
    AsLogged,
}

pub(super) struct Rehearsal {
    pub question: Question,
    /// `None` for a service's question.
    pub rule: Option<Rule>,
    logged: Value,
    hour: Hour,
}

impl Rehearsal {
    /// Fails for a request that would not get as far as the policies.
    pub fn new(
        directory: &Directory,
        principal: &Arc<Principal>,
        router: Option<&Router>,
        attempt: &Attempt,
        hour: Hour,
    ) -> Result<Self, Ending> {
        let logged = serde_json::from_str(attempt.input.get()).map_err(|_| Ending::Unknown)?;
        let (resource, now) = (attempt.resource(), directory.now());
        if attempt.method.is_empty() {
            let mut question = Question::about(principal, &attempt.capability, unit_of(&resource), now);
            question.resource = Resource { unit: question.resource.unit.take(), ..resource };
            return Ok(Self { question, rule: None, logged, hour });
        }
        let path = RequestPath::read(&attempt.path, principal.firm.path_mode()).map_err(|_| Ending::Unknown)?;
        let matched = find_route_in(directory, router, &attempt.method, &path).map_err(|fault| match fault {
            Unroutable::NoRule => Ending::NoRule,
            Unroutable::BadPath(_) => Ending::Unknown,
        })?;
        if matched.breaks_archive_rule(principal) {
            return Err(Ending::Archive);
        }
        let (unit, amount) = read(&matched, attempt, resource).ok_or(Ending::Unknown)?;
        let question = Question::routed(principal, &matched, unit, amount, None, now);
        Ok(Self { question, rule: Some(matched.route.rule.clone()), logged, hour })
    }

    /// `subject` stands in for the person's own facts.
    pub fn ask(&self, policies: &PolicySet, subject: Option<&Subject>) -> (Outcome, Vec<Answer>) {
        let Question { principal, resource, .. } = &self.question;
        let answers = policies.ask(principal.firm.record.id, self.input(subject).to_string().as_bytes());
        (Outcome::of(&answers, resource.applies_obligations, &principal.model.units), answers)
    }

    fn input(&self, subject: Option<&Subject>) -> Value {
        let mut today: Map<String, Value> = serde_json::from_slice(&self.question.input()).unwrap_or_default();
        today.extend(subject.map(|subject| ("subject".to_owned(), json!(subject))));
        let (today, mut input) = (Value::Object(today), self.logged.clone());
        let wall_clock: Option<(&str, &[&str])> = (self.hour == Hour::Now).then_some(("/request", &["localTime"]));
        for (parent, names) in LOOKED_UP.into_iter().chain(wall_clock) {
            let Some(fields) = input.pointer_mut(parent).and_then(Value::as_object_mut) else { continue };
            for name in names {
                match today.pointer(&format!("{parent}/{name}")) {
                    Some(value) => fields.insert((*name).to_owned(), value.clone()),
                    None => fields.remove(*name),
                };
            }
        }
        input
    }
}

fn unit_of(resource: &Resource) -> Option<UnitRef> {
    resource.unit.as_ref().map(|unit| UnitRef { kind: unit.kind.clone(), key: unit.key.clone() })
}

pub(super) fn is_in_path(source: &str) -> bool {
    source.starts_with("path:")
}

/// The log keeps no query and no body, only what the rule of the time read from them. `None` if today's reads more.
fn read(matched: &Matched<'_>, attempt: &Attempt, logged: Resource) -> Option<(Option<UnitRef>, Option<Amount>)> {
    let (rule, is_same_rule) = (&matched.route.rule, *matched.route.label == *attempt.rule);
    let (unit_in_path, amount_in_path) = matched.read(RequestFacts::default()).ok()?;
    let unit = match &rule.unit {
        Some(source) if !is_in_path(&source.from) => match unit_of(&logged) {
            Some(unit) if unit.kind == source.kind => Some(unit),
            None if is_same_rule => None,
            _ => return None,
        },
        _ => unit_in_path,
    };
    let amount = match &rule.amount {
        Some(source) if !(is_in_path(&source.from) && source.currency_from.as_deref().is_none_or(is_in_path)) => {
            let logged = logged.amount?;
            let in_path = amount_in_path.unwrap_or_default();
            Some(Amount { value: in_path.value.or(logged.value), currency: in_path.currency.or(logged.currency) })
        }
        _ => amount_in_path,
    };
    Some((unit, amount))
}
