//! Questions that a service asks without a request. They are counted, logged and shadowed as requests are.

use std::sync::Arc;

use cba_directory::policies::DecisionKind;
use uuid::Uuid;

use crate::{
    Gate,
    host::{Answer, Outcome, PolicySet, Question},
};

/// The last hour in which an allow went to the decision log, by subject, firm and rule.
pub(super) type Logged = quick_cache::sync::Cache<(Uuid, i64, Arc<str>), i64>;

pub(super) fn logged() -> Logged {
    Logged::new(16 << 10)
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// The service will act on the answer.
    Decision,
    /// One candidate of many, of which most are refused. Only a failure is recorded.
    Search,
}

pub struct Evaluated {
    pub outcome: Outcome,
    pub answers: Arc<[Answer]>,
}

impl Gate {
    /// Nothing is cached, so each answer is to the properties and the context that came with its question.
    pub fn evaluate(&self, policies: &PolicySet, question: &Arc<Question>, purpose: Purpose) -> Evaluated {
        let firm_id = question.principal.firm.record.id;
        let answers: Arc<[Answer]> = policies.ask(firm_id, &question.input()).into();
        let outcome = Outcome::of(&answers, question.resource.applies_obligations, &question.principal.model.units);
        if purpose == Purpose::Decision || outcome == Outcome::Failed {
            answers.iter().for_each(Answer::count);
            if outcome.is_allowed() {
                self.log_allowed(question, &answers);
            } else {
                self.log.offer_denial(question.clone(), answers.clone());
            }
            for version in policies.shadows_for(firm_id) {
                self.shadows.offer(version, question.clone(), answers.clone());
            }
        }
        Evaluated { outcome, answers }
    }

    fn log_allowed(&self, question: &Arc<Question>, answers: &Arc<[Answer]>) {
        let key = (question.principal.id, question.principal.firm.record.id, question.rule.clone());
        let hour = question.now.seconds() / 3600;
        let kind =
            if self.evaluations_logged.get(&key) == Some(hour) { self.sample() } else { Some(DecisionKind::First) };
        if kind.is_some_and(|kind| self.log.offer(kind, question.clone(), answers.clone(), true)) {
            self.evaluations_logged.insert(key, hour);
        }
    }
}
