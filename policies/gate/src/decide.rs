//! Asks the firm's policies, and reuses each answer for as long as its policy promised that it holds.

use std::{
    cell::{Cell, LazyCell},
    net::IpAddr,
    sync::{
        Arc,
        atomic::{AtomicI64, Ordering},
    },
};

use cba_directory::{Error, Result, Text, Time, policies::DecisionKind, text};
use cba_policy_sdk::{Amount, UnitRef};
use http::Method;
use quick_cache::Weighter;

use super::{Caller, Gate, Matched, Permit, RequestFacts, permit::RENEW_AFTER_SECONDS};
use crate::host::{Answer, Outcome, PolicySet, Question};

/// Not moka: reads and inserts cost several times less here, and a route with an id in it inserts on most requests.
pub(super) type Cache = quick_cache::sync::Cache<Key, Arc<Decided>, Bytes>;

pub(super) fn cache() -> Cache {
    Cache::with_weighter(64 << 10, 64 << 20, Bytes)
}

/// Weighs an entry by about the memory that it keeps alive.
#[derive(Clone)]
pub(super) struct Bytes;

impl Weighter<Key, Arc<Decided>> for Bytes {
    fn weight(&self, key: &Key, decided: &Arc<Decided>) -> u64 {
        let unit = key.unit.as_ref().map_or(0, |unit| unit.key.len());
        let request = key.method.as_str().len() + key.path.as_ref().map_or(0, |path| path.len());
        (512 + unit + request + decided.answers.iter().map(Answer::weight).sum::<usize>()) as u64
    }
}

/// Everything that a policy sees but the time, which its promise covers.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Key {
    caller: u64,
    route: u64,
    archive: bool,
    unit: Option<UnitRef>,
    amount: Option<Amount>,
    method: Method,
    /// These two are left out where no policy can read them, so that a route with an id in it stays warm.
    path: Option<Box<str>>,
    client: Option<IpAddr>,
}

pub(super) struct Decided {
    policy_generation: u64,
    answers: Arc<[Answer]>,
    outcome: Result<Permit>,
    /// The Unix seconds in which the outcome stands as it is.
    valid: std::ops::Range<i64>,
    /// Spares a warm request the lock on the caller's own record of this.
    logged_hour: AtomicI64,
}

impl Gate {
    pub async fn authorize(&self, caller: &Caller, matched: &Matched<'_>, facts: RequestFacts<'_>) -> Result<Permit> {
        let now = self.directory.now();
        let policies = self.policies.current().await?;
        let key = key(caller, matched, facts, &policies)?;
        let question = || key.question(caller, matched, facts, now);
        if matched.breaks_archive_rule(&caller.principal) {
            return Err(self.refuse_unasked(question()));
        }
        let (decided, was_cached) = self.decide(caller, &policies, &key, &question, now).await?;
        if was_cached { &self.metrics.decision_hits } else { &self.metrics.decision_misses }.inc();
        decided.answers.iter().for_each(Answer::count);
        if decided.outcome.is_ok() {
            matched.require_step_up(caller, now)?;
        }

        let question = LazyCell::new(question);
        let mut refusal_code = None;
        if decided.outcome.is_err() {
            refusal_code = self.log.offer_denial(question.clone(), decided.answers.clone());
        } else if let Some(kind) = self.reason_to_log(caller, key.route, &decided, now)
            && !self.log.offer(kind, question.clone(), decided.answers.clone(), true)
        {
            decided.logged_hour.store(0, Ordering::Relaxed);
            caller.mark_logged(key.route, 0);
        }
        for version in policies.shadows_for(caller.firm_id()) {
            self.shadows.offer(version, question.clone(), decided.answers.clone());
        }
        decided.outcome.clone().map_err(|refusal| Error { refusal_code, ..refusal })
    }

    /// The same answer as `authorize`, for a stream that is already open: nothing is counted or logged.
    pub async fn reauthorize(&self, caller: &Caller, matched: &Matched<'_>, facts: RequestFacts<'_>) -> Result<Permit> {
        if matched.breaks_archive_rule(&caller.principal) {
            return Err(Error::forbidden());
        }
        let policies = self.policies.current().await?;
        let (now, key) = (self.directory.now(), key(caller, matched, facts, &policies)?);
        matched.require_step_up(caller, now)?;
        let question = || key.question(caller, matched, facts, now);
        self.decide(caller, &policies, &key, &question, now).await?.0.outcome.clone()
    }

    /// A refusal that no policy had a say in.
    pub(super) fn refuse_unasked(&self, question: Arc<Question>) -> Error {
        Error { refusal_code: self.log.offer_denial(question, Arc::new([])), ..Error::forbidden() }
    }

    pub(super) fn forget_unused_decisions(&self, now: Time) {
        // One that is in use is made anew with each context.
        self.decisions.retain(|_, decided| now.seconds() - decided.valid.start < 3 * RENEW_AFTER_SECONDS);
    }

    /// Also says whether the cache had the whole outcome.
    async fn decide(
        &self,
        caller: &Caller,
        policies: &PolicySet,
        key: &Key,
        question: &(impl Fn() -> Arc<Question> + Sync),
        now: Time,
    ) -> Result<(Arc<Decided>, bool)> {
        let second = now.seconds();
        let cached = self.decisions.get(key);
        let earlier = cached.as_ref().filter(|e| e.policy_generation == policies.generation && e.valid.start <= second);
        if let Some(earlier) = earlier.filter(|earlier| earlier.valid.contains(&second)) {
            return Ok((earlier.clone(), true));
        }

        caller.mark_decided(now);
        let question = question();
        let still_good =
            |index: usize| earlier?.answers.get(index).filter(|answer| answer.reusable_until() > second).cloned();
        let (mut answers, mut input, mut worth_keeping) = (Vec::new(), None, earlier.is_none());
        for (index, version) in policies.active_for(caller.firm_id()).enumerate() {
            answers.push(still_good(index).unwrap_or_else(|| {
                let answer = version.ask(input.get_or_insert_with(|| question.input()));
                worth_keeping |= answer.reusable_until() > second;
                answer
            }));
        }
        let outcome = match Outcome::of(&answers, question.resource.applies_obligations, &caller.principal.model.units)
        {
            Outcome::Allowed(obligations) => Ok(self.permit(caller, &question.capability, obligations, now).await?),
            Outcome::Denied(_) => Err(refusal(&answers)),
            Outcome::Failed => Err(Error::unavailable("policy_failed", text!("policy-failed"))),
        };
        let signed_at = outcome.as_ref().map_or(second, Permit::signed_at);
        let until = answers.iter().map(Answer::reusable_until).fold(signed_at + RENEW_AFTER_SECONDS, i64::min);
        let decided = Arc::new(Decided {
            policy_generation: policies.generation,
            answers: answers.into(),
            outcome,
            valid: second..until,
            logged_hour: AtomicI64::default(),
        });
        if worth_keeping || until > second {
            self.decisions.insert(key.clone(), decided.clone());
        }
        Ok((decided, false))
    }

    fn reason_to_log(&self, caller: &Caller, route: u64, allowed: &Decided, now: Time) -> Option<DecisionKind> {
        let hour = now.seconds() / 3600;
        if allowed.logged_hour.load(Ordering::Relaxed) != hour {
            allowed.logged_hour.store(hour, Ordering::Relaxed);
            if caller.mark_logged(route, hour) {
                return Some(DecisionKind::First);
            }
        }
        self.sample()
    }

    pub(super) fn sample(&self) -> Option<DecisionKind> {
        thread_local!(static SINCE_SAMPLE: Cell<u32> = const { Cell::new(0) });
        let count = (SINCE_SAMPLE.get() + 1).checked_rem(self.directory.settings().decisions.sample_one_in)?;
        SINCE_SAMPLE.set(count);
        (count == 0).then_some(DecisionKind::Sample)
    }
}

fn refusal(answers: &[Answer]) -> Error {
    match Outcome::message(answers) {
        Some(message) => Error { detail: Text::written(message.serbian(), message.english()), ..Error::forbidden() },
        None => Error::forbidden(),
    }
}

fn key(caller: &Caller, matched: &Matched<'_>, facts: RequestFacts<'_>, policies: &PolicySet) -> Result<Key> {
    let (unit, amount) = matched.read(facts)?;
    let capability = &matched.route.rule.capability;
    let (mut reads_path, mut reads_client) = (false, false);
    for version in policies.active_for(caller.firm_id()) {
        reads_path |= version.may_read_path(capability);
        reads_client |= version.may_read_client_address(capability);
    }
    Ok(Key {
        caller: caller.facts_id,
        route: matched.route.serial,
        archive: matched.archive,
        unit,
        amount,
        method: matched.method.parse().map_err(|_| Error::forbidden())?,
        path: reads_path.then(|| matched.path.as_str().into()),
        client: facts.client.filter(|_| reads_client),
    })
}

impl Key {
    fn question(&self, caller: &Caller, matched: &Matched<'_>, facts: RequestFacts<'_>, now: Time) -> Arc<Question> {
        Arc::new(Question::routed(
            &caller.principal,
            matched,
            self.unit.clone(),
            self.amount.clone(),
            facts.client,
            now,
        ))
    }
}
