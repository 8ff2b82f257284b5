//! Compares the gateway with two plain models over random changes: one of decisions, one of who may give what.
//!
//! `CBA_TEST_SEED` runs another sequence. `CBA_SOAK_DECISIONS` makes each test run round after round, each on a new
//! database with the next seed, until it has compared that many decisions; `scripts/soak` sets it.

mod authority;
mod decisions;
mod door;

use std::{collections::BTreeSet, time::Instant};

use crate::harness::Engine;

#[derive(Clone, Copy, PartialEq)]
enum Pace {
    Quick,
    Soak,
}

fn number_in(variable: &str) -> Option<u64> {
    std::env::var(variable).ok().map(|text| text.parse().unwrap_or_else(|_| panic!("{variable} is not a number")))
}

/// `round` takes a seed, and returns how many decisions it compared.
async fn run(model: &str, engine: Engine, round: impl AsyncFn(u64, Pace) -> u64) {
    let first_seed = number_in("CBA_TEST_SEED").unwrap_or(engine as u64 + 1);
    let Some(wanted) = number_in("CBA_SOAK_DECISIONS") else {
        round(first_seed, Pace::Quick).await;
        return;
    };
    let (started, mut seed, mut compared) = (Instant::now(), first_seed, 0);
    while compared < wanted {
        compared += round(seed, Pace::Soak).await;
        println!("{model} on {engine:?}: {compared} decisions in {:.0?}, up to seed {seed}", started.elapsed());
        // By two, so that the engines do not repeat each other.
        seed += 2;
    }
}

/// Adds the item or takes it out, and says whether it is in now.
fn toggle<T: Ord + Copy>(set: &mut BTreeSet<T>, item: T) -> bool {
    !set.remove(&item) && set.insert(item)
}
