//! Writes the decision log off the request path, within a rate, and counts what it drops.

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
    time::{Duration, Instant},
};

use cba_directory::{
    Directory, Json, RefusalCode,
    policies::{DecisionKind, NewDecision},
};
use serde_json::value::RawValue;
use tokio::{
    sync::{Notify, mpsc},
    time::timeout,
};
use uuid::Uuid;

use super::{Answer, Question};
use crate::Metrics;

const QUEUE: usize = 8192;
const BATCH: usize = 256;
/// A transaction costs far more than a row, so after each one the next rows get this long to gather.
const GATHER_FOR: Duration = Duration::from_millis(20);
/// A quiet firm saves up this many seconds of its rate, for the top of the hour when every allow is a first.
const BURST_SECONDS: f64 = 20.0;
/// An entry counts once more against the rate for each of these in it.
const BYTES_PER_ENTRY: usize = 8192;

#[derive(Clone)]
pub struct DecisionLog {
    queue: mpsc::Sender<Offer>,
    /// Ends the gathering, since a refusal's code may be looked up at once.
    refused: Arc<Notify>,
    metrics: Metrics,
}

struct Offer {
    kind: DecisionKind,
    question: Arc<Question>,
    answers: Arc<[Answer]>,
    allow: bool,
    code: Option<RefusalCode>,
}

/// A service that filters a list is refused by the thousand, while a person's refusal code needs its entry.
#[derive(PartialEq, Eq, Hash)]
enum Origin {
    Request,
    Service,
}

struct Writer {
    directory: Directory,
    metrics: Metrics,
    /// Each firm, kind and origin has its own, so that no flood can crowd out the rest.
    allowances: HashMap<(i64, DecisionKind, Origin), (f64, Instant)>,
    hour: i64,
    logged_this_hour: HashSet<(Uuid, i64, Arc<str>)>,
}

impl DecisionLog {
    pub fn start(directory: Directory, metrics: Metrics) -> Self {
        let (queue, offers) = mpsc::channel(QUEUE);
        let (allowances, hour, logged_this_hour) = Default::default();
        let writer = Writer { directory, metrics: metrics.clone(), allowances, hour, logged_this_hour };
        let refused = Arc::new(Notify::new());
        tokio::spawn(writer.run(offers, refused.clone()));
        Self { queue, refused, metrics }
    }

    /// Never waits. Says whether the entry was queued.
    pub fn offer(&self, kind: DecisionKind, question: Arc<Question>, answers: Arc<[Answer]>, allow: bool) -> bool {
        self.send(Offer { kind, question, answers, allow, code: None })
    }

    fn send(&self, offer: Offer) -> bool {
        let queued = self.queue.try_send(offer).is_ok();
        if !queued {
            self.metrics.log_dropped.with_label_values(&["queue"]).inc();
        }
        queued
    }

    /// Gives the code that the entry is found by, if it was queued.
    pub fn offer_denial(&self, question: Arc<Question>, answers: Arc<[Answer]>) -> Option<RefusalCode> {
        let code = RefusalCode::random();
        let queued = self.send(Offer { kind: DecisionKind::Denial, question, answers, allow: false, code });
        self.refused.notify_one();
        code.filter(|_| queued)
    }
}

impl Writer {
    async fn run(mut self, mut offers: mpsc::Receiver<Offer>, refused: Arc<Notify>) {
        let mut batch = Vec::new();
        while offers.recv_many(&mut batch, BATCH).await > 0 {
            let entries: Vec<_> = batch.drain(..).filter(|offer| self.admit(offer)).filter_map(entry).collect();
            if !entries.is_empty() && self.directory.record_decisions(&entries).await.is_err() {
                self.metrics.log_dropped.with_label_values(&["database"]).inc_by(entries.len() as u64);
                self.logged_this_hour.clear();
            }
            if offers.len() < BATCH {
                let _ = timeout(GATHER_FOR, refused.notified()).await;
            }
        }
    }

    fn admit(&mut self, Offer { kind, question, answers, .. }: &Offer) -> bool {
        let (principal, hour) = (&question.principal, question.now.seconds() / 3600);
        let first =
            (*kind == DecisionKind::First).then(|| (principal.id, principal.firm.record.id, question.rule.clone()));
        if first.is_some() && std::mem::replace(&mut self.hour, hour) != hour {
            self.logged_this_hour.clear();
        }
        if first.as_ref().is_some_and(|first| self.logged_this_hour.contains(first)) {
            return false;
        }
        let rate = f64::from(self.directory.settings().decisions.per_second);
        let origin = if question.method.is_empty() { Origin::Service } else { Origin::Request };
        let (left, at) =
            self.allowances.entry((principal.firm.record.id, *kind, origin)).or_insert((f64::MAX, Instant::now()));
        *left =
            (*left + rate * std::mem::replace(at, Instant::now()).elapsed().as_secs_f64()).min(rate * BURST_SECONDS);
        if *left < 1.0 {
            self.metrics.log_dropped.with_label_values(&["rate"]).inc();
            return false;
        }
        let bytes = question.logged_bytes() + answers.iter().map(Answer::weight).sum::<usize>();
        *left -= (1 + bytes / BYTES_PER_ENTRY) as f64;
        self.logged_this_hour.extend(first);
        true
    }
}

fn entry(Offer { kind, question, answers, allow, code }: Offer) -> Option<NewDecision> {
    let question = question.for_log();
    Some(NewDecision {
        at: question.now,
        kind,
        firm_id: question.principal.firm.record.id,
        user_id: question.principal.id,
        username: question.principal.subject.username.clone(),
        method: question.method.clone(),
        path: question.path.clone(),
        rule: question.rule.to_string(),
        capability: question.capability.clone(),
        allow,
        refusal_code: code,
        policies: Json(answers.iter().map(Answer::record).collect()),
        input: Json(RawValue::from_string(String::from_utf8(question.input()).ok()?).ok()?),
    })
}
