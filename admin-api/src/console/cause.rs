//! Why a request was refused, in sentences with names.

use cba_directory::{
    Language, Result, Time,
    live::FirmModel,
    policies::{Attempt, PolicyAnswer},
};
use cba_gate::host::Ending;
use cba_policy_sdk::{Cause, UnitRef};
use cba_web::{kit::SignedInVisit, say};
use uuid::Uuid;

use super::labels;

/// The codes that have a message `cause--{code}`.
const WORDED: [&str; 17] = [
    "above_limit",
    "archive",
    "below_limit",
    "capability_ended",
    "capability_not_started",
    "ended",
    "no_amount",
    "no_grant",
    "no_korid",
    "not_started",
    "only_in_part",
    "other_currency",
    "other_rows",
    "outside_scope",
    "source_narrowed",
    "unknown_unit",
    "wrong_level",
];
/// Stands for a cause in a grant that the reader may not see.
pub const UNSEEN_GRANT: &str = "unseen_grant";

#[derive(Clone, Copy)]
pub struct Wording<'a> {
    pub visit: &'a SignedInVisit,
    pub firm_id: i64,
    pub model: &'a FirmModel,
}

/// How a logged request ended.
pub fn ending_of(attempt: &Attempt) -> Ending {
    match attempt.policies.first() {
        _ if attempt.allow => Ending::Allowed,
        None if attempt.capability.is_empty() => Ending::NoRule,
        None if attempt.resource().archive => Ending::Archive,
        _ => Ending::Denied,
    }
}

/// What those of the answers that refuse have to say, on one line.
pub async fn of_refusals(visit: &SignedInVisit, firm_id: i64, answers: &[PolicyAnswer]) -> Result<String> {
    let model = visit.directory.firm_model(firm_id).await?;
    let wording = Wording { visit, firm_id, model: &model };
    let refusals: Vec<_> =
        answers.iter().filter(|answer| !answer.allow).map(|answer| wording.refusal(answer)).collect();
    Ok(refusals.join(" "))
}

impl Wording<'_> {
    /// A sentence for each thing that stood in the way. There is none for a request that was allowed.
    pub fn causes(&self, ending: Ending, answers: &[PolicyAnswer]) -> Vec<String> {
        match ending {
            Ending::Allowed => return Vec::new(),
            Ending::Denied | Ending::PolicyFailed => {}
            before_any_policy => return vec![self.visit.term("stopped", before_any_policy)],
        }
        let counted = || answers.iter().filter(|answer| !answer.shadow);
        let refusals: Vec<_> = counted().filter(|answer| !answer.allow).map(|answer| self.refusal(answer)).collect();
        if !refusals.is_empty() || answers.is_empty() {
            return refusals;
        }
        let has_primary = counted().any(|answer| answer.primary);
        vec![self.visit.say(if has_primary { "cause-only-in-part" } else { "cause-no-primary" })]
    }

    fn refusal(&self, answer: &PolicyAnswer) -> String {
        let (visit, policy) = (self.visit, &answer.policy);
        if answer.failure.is_some() {
            return say!(visit, "cause-failed", policy = policy);
        }
        if let Some(cause) = answer.cause.as_ref().filter(|c| c.code == UNSEEN_GRANT || WORDED.contains(&&*c.code)) {
            return self.coded(cause);
        }
        if let Some(message) = &answer.message {
            let told = if visit.language == Language::Serbian { message.serbian() } else { message.english() };
            return say!(visit, "cause-policy-says", policy = policy, reason = told);
        }
        // The policy's author wrote it, and nothing else says why. One with an id in it is left to the details.
        let names_an_id = |reason: &str| reason.split(' ').any(|word| word.parse::<Uuid>().is_ok());
        match answer.reason.as_deref().filter(|reason| !names_an_id(reason)) {
            Some(reason) => say!(visit, "cause-policy-says", policy = policy, reason = reason),
            None => say!(visit, "cause-policy", policy = policy),
        }
    }

    fn coded(&self, cause: &Cause) -> String {
        let visit = self.visit;
        let capability = labels::capability_title(visit, cause.value("capability").unwrap_or_default());
        let grant = match cause.value("role").and_then(|key| self.model.role(key)) {
            Some(role) => say!(visit, "cause-role", role = role.definition.label(visit.language)),
            None => say!(visit, "cause-capability", capability = capability),
        };
        let money = |value, currency| {
            let amount = cause.value(value).and_then(|amount| amount.parse().ok()).map(|amount| visit.amount(amount));
            format!("{}\u{a0}{}", amount.unwrap_or_default(), cause.value(currency).unwrap_or_default())
                .trim()
                .to_owned()
        };
        let second = |name| cause.value(name).and_then(|second| second.parse::<i64>().ok());
        let variables = [
            ("capability", capability),
            ("grant", grant),
            ("scope", self.unit(cause.value("scope"))),
            ("unit", self.unit(cause.value("unit"))),
            ("amount", money("amount", "amountCurrency")),
            ("min", money("min", "currency")),
            ("max", money("max", "currency")),
            ("currency", cause.value("currency").unwrap_or_default().to_owned()),
            ("first", self.day(second("from"))),
            ("last", self.day(second("until").map(|until| until.saturating_sub(1)))),
        ];
        visit.fill(&format!("cause--{}", cause.code), &variables)
    }

    /// From `kind:key`. A unit that the firm does not have goes by what the request called it.
    fn unit(&self, reference: Option<&str>) -> String {
        let (kind, key) = reference.and_then(|reference| reference.split_once(':')).unwrap_or_default();
        self.unit_name(&UnitRef { kind: kind.to_owned(), key: key.to_owned() })
    }

    pub fn unit_name(&self, unit: &UnitRef) -> String {
        self.model.units.find(unit).map_or(&unit.key, |known| &known.name).clone()
    }

    fn day(&self, second: Option<i64>) -> String {
        let cluster = self.visit.directory.cluster();
        let day =
            second.zip(cluster.firms.get(&self.firm_id)).map(|(at, firm)| Time(0).plus_seconds(at).day(&firm.zone));
        day.map(|day| self.visit.day(day)).unwrap_or_default()
    }
}
