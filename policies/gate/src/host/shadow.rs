//! Shows live traffic to shadow versions on a thread of their own, where nothing they do can touch a response.

use std::sync::{Arc, mpsc};

use cba_directory::{Error, Result, policies::DecisionKind};

use super::{Answer, DecisionLog, Outcome, Question, Version};
use crate::Metrics;

const QUEUE: usize = 4096;

type Trial = (Arc<Version>, Arc<Question>, Arc<[Answer]>);

pub struct Shadows {
    queue: mpsc::SyncSender<Trial>,
    metrics: Metrics,
}

impl Shadows {
    pub fn start(log: DecisionLog, metrics: Metrics) -> Result<Self> {
        let (queue, trials) = mpsc::sync_channel(QUEUE);
        let counters = metrics.clone();
        let work = move || trials.into_iter().for_each(|trial| compare(trial, &log, &counters));
        std::thread::Builder::new().name("cba-shadow".to_owned()).spawn(work).map_err(Error::internal)?;
        Ok(Self { queue, metrics })
    }

    /// Never waits: a shadow that cannot keep up misses requests, and that is counted.
    pub fn offer(&self, version: &Arc<Version>, question: Arc<Question>, answers: Arc<[Answer]>) {
        if self.queue.try_send((version.clone(), question, answers)).is_err() {
            self.metrics.shadow_requests.with_label_values(&[&version.label.name, "skipped"]).inc();
        }
    }
}

/// A disagreement is a request that would have ended otherwise, so one that another policy refuses anyway is none.
fn compare((version, question, active): Trial, log: &DecisionLog, metrics: &Metrics) {
    let outcome = |answers: &[Answer]| {
        Outcome::of(answers, question.resource.applies_obligations, &question.principal.model.units)
    };
    let tried = version.ask_instead(&question.input(), &active);
    let (real, name) = (outcome(&active), version.label.name.as_str());
    if outcome(&tried).differs_from(&real) {
        metrics.shadow_mismatches.with_label_values(&[name]).inc();
        let answers = active.iter().cloned().chain(tried.into_iter().filter(|answer| answer.label.shadow));
        log.offer(DecisionKind::Shadow, question.clone(), answers.collect(), real.is_allowed());
    }
    metrics.shadow_requests.with_label_values(&[name, "compared"]).inc();
}
