//! Firm administrators, delegators and CGAs of two customers make random changes. After each one:
//!
//! - if the gateway accepted it, its maker was entitled to every right that it gives or takes away;
//! - the gateway allows exactly what the accepted changes gave, so nobody holds more than someone could give;
//! - nobody can become a person who holds, or will hold, more than they could give;
//! - nobody reads another customer's data.

mod changes;
mod cluster;
mod dice;
mod overreach;
mod reading;
mod reference;
mod takeover;

use cluster::Cluster;
use fastrand::Rng;
use reference::{AMOUNTS, Action, Right, UNITS};

use super::{Pace, door::Door};
use crate::harness::{Engine, both_engines};

both_engines!(nobody_holds_more_than_someone_was_entitled_to_give);

const CHANGES: u64 = 400;
/// The test fails unless each came up, so it cannot pass because all was refused, or little was tried.
const EXPECTED: [&str; 12] = [
    "giving",
    "changing",
    "revoking",
    "moving a member",
    "delegating",
    "shedding a limit",
    "shedding an end",
    "touching a wider grant",
    "touching an inactive role",
    "a hidden name",
    "taking an account over",
    "an account that holds more",
];

async fn nobody_holds_more_than_someone_was_entitled_to_give(engine: Engine) {
    super::run("authority", engine, async |seed, pace| round(engine, seed, pace).await).await;
}

async fn round(engine: Engine, seed: u64, pace: Pace) -> u64 {
    println!("authority on {engine:?}: seed {seed}");
    // Apart, so that a seed makes the same changes at either pace.
    let (mut rng, mut asking) = (Rng::with_seed(seed), Rng::with_seed(!seed));
    let mut taking = Rng::with_seed(seed.rotate_left(32));
    let mut cluster = Cluster::new(engine).await;
    let door = Door::gate(&cluster.office.world).await;
    let decisions_per_change = if pace == Pace::Quick { 4 } else { 100 };
    for _ in 0..CHANGES {
        cluster.change(&mut rng).await;
        if dice::one_in(&mut rng, 4) {
            cluster.overreach(&mut rng).await;
        }
        cluster.take_over(&mut taking).await;
        cluster.read(&mut rng).await;
        for _ in 0..decisions_per_change {
            compare_a_decision(&cluster, &door, &mut asking).await;
        }
    }
    println!("authority on {engine:?}: {:?}", cluster.seen);
    let is_enough = |kind: &&str| cluster.seen.get(kind).is_some_and(|times| *times > 0);
    assert!(pace == Pace::Soak || EXPECTED.iter().all(is_enough), "seed {seed} tries too little");
    CHANGES * decisions_per_change
}

async fn compare_a_decision(cluster: &Cluster, door: &Door, rng: &mut Rng) {
    let customer = &cluster.customers[rng.usize(..2)];
    let (model, amount) = (&customer.model, rng.choice(AMOUNTS).filter(|_| !dice::one_in(rng, 3)));
    let (person, action) = (dice::person(rng, model), if amount.is_some() { Action::Approve } else { Action::Read });
    let right = Right { action, unit: rng.usize(..=UNITS), day: cluster.today, amount: amount.unwrap_or_default() };
    let allowed = door.allows(&customer.sessions[person], right.unit, amount).await;
    assert!(
        allowed == model.allows(person, right),
        "the gateway says {allowed} to {person} for {right:?} in {model:#?}"
    );
}
