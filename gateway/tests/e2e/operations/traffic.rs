//! A client that keeps calling while something is done to the gateway.

use std::{
    sync::{Arc, Mutex},
    time::{Duration, Instant},
};

use tokio::task::JoinHandle;

use crate::harness::*;

const MAX_CALLS: usize = 20_000;

#[derive(Clone, Copy, Debug)]
pub struct Outcome {
    pub number: usize,
    pub sent: Instant,
    /// `None` when there was no answer.
    pub status: Option<u16>,
}

pub struct Traffic {
    outcomes: Arc<Mutex<Vec<Outcome>>>,
    caller: JoinHandle<()>,
}

impl Traffic {
    pub fn start(call: impl Fn(usize) -> Call + Send + 'static) -> Self {
        let outcomes = Arc::new(Mutex::new(Vec::new()));
        let log = outcomes.clone();
        let caller = tokio::spawn(async move {
            for number in 0..MAX_CALLS {
                let sent = Instant::now();
                let status = call(number).try_send().await.ok().map(|answer| answer.status);
                log.lock().unwrap().push(Outcome { number, sent, status });
                tokio::time::sleep(Duration::from_millis(5)).await;
            }
        });
        Self { outcomes, caller }
    }

    /// Waits until `count` calls that are sent from now on have had this outcome.
    pub async fn sees(&self, count: usize, status: Option<u16>) {
        let from = Instant::now();
        let seen = || self.outcomes().iter().filter(|outcome| outcome.sent >= from && outcome.status == status).count();
        eventually(&format!("{count} calls end in {status:?}"), async || seen() >= count).await;
    }

    pub fn outcomes(&self) -> Vec<Outcome> {
        self.outcomes.lock().unwrap().clone()
    }
}

impl Drop for Traffic {
    fn drop(&mut self) {
        self.caller.abort();
    }
}
