//! Compares the gateway, caches on, with a plain model over random units, grants, edits and moves of the clock.
//!
//! Three models that are wrong on purpose run beside the right one, and the test fails unless the traffic exposes
//! each, so it cannot pass by asking too little.

mod edits;
mod reference;

use std::collections::BTreeMap;

use fastrand::Rng;
use reference::{Action, Cluster, PEOPLE, Request, UNITS};

use super::{Pace, door::Door};
use crate::{
    access::Office,
    harness::{Engine, Firm, Member, both_engines, json},
};

both_engines!(the_gateway_agrees_with_a_plain_model);

const EDITS: usize = 200;

struct Subject {
    office: Office,
    model: Cluster,
    groups: Vec<i64>,
    people: Vec<String>,
    /// By firm, then by number.
    units: Vec<Vec<String>>,
    sessions: Vec<Vec<Member>>,
    _services: Vec<Firm>,
}

impl Subject {
    async fn new(engine: Engine) -> Self {
        let office = Office::open(engine).await;
        let world = &office.world;
        let (mut firms, mut units, mut sessions, mut users) = (Vec::new(), vec![Vec::new(); 2], Vec::new(), Vec::new());
        for (id, units) in (201..).zip(&mut units) {
            firms.push(world.firm_with(id, json!({ "routeTable": "office" })).await);
            for number in 0..UNITS {
                units.push(world.unit(id, "department", &number.to_string(), &[]).await);
            }
        }
        let groups: Vec<_> = firms.iter().map(|firm| firm.group).collect();
        for number in 0..PEOPLE {
            users.push(world.user(&format!("person{number}"), &groups).await);
        }
        for firm in &firms {
            sessions.push(futures_util::future::join_all(users.iter().map(|user| world.sign_in(user, firm.id))).await);
        }
        let model = Cluster { role: [Action::Read, Action::Approve].into(), day: 1, ..Default::default() };
        let people = users.into_iter().map(|user| user.id).collect();
        Self { office, model, groups, people, units, sessions, _services: firms }
    }

    async fn allows(&self, door: &Door, request: Request) -> bool {
        let amount = (request.action == Action::Approve).then_some(request.amount);
        door.allows(&self.sessions[request.firm][request.person], request.unit, amount).await
    }
}

fn any_request(rng: &mut Rng) -> Request {
    let (action, amount) =
        if rng.u8(..3) == 0 { (Action::Read, 0) } else { (Action::Approve, [100, 201, 301][rng.usize(..3)]) };
    Request { firm: rng.usize(..2), person: rng.usize(..PEOPLE), action, unit: rng.usize(..=UNITS), amount }
}

async fn the_gateway_agrees_with_a_plain_model(engine: Engine) {
    super::run("decisions", engine, async |seed, pace| round(engine, seed, pace).await).await;
}

async fn round(engine: Engine, seed: u64, pace: Pace) -> u64 {
    let (mut rng, mut subject) = (Rng::with_seed(seed), Subject::new(engine).await);
    let (door, requests_per_edit) = match pace {
        Pace::Quick => (Door::Proxy, 6),
        Pace::Soak => (Door::gate(&subject.office.world).await, 50),
    };
    let mut exposed = BTreeMap::from([("a stale cache", 0), ("mixed grants", 0), ("a leak across firms", 0)]);
    for step in 0..EDITS {
        let before = subject.model.clone();
        // Asked on both sides of the edit, so each is in every cache when the edit lands.
        let requests: Vec<_> = std::iter::repeat_with(|| any_request(&mut rng)).take(requests_per_edit).collect();
        for is_after in [false, true] {
            if is_after {
                subject.edit(&mut rng).await;
            }
            for request in requests.iter().copied() {
                let (answer, model) = (subject.allows(&door, request).await, &subject.model);
                assert_eq!(answer, model.allows(request), "seed {seed}, edit {step}: {request:?} in {model:#?}");
                let wrong = [
                    before.allows(request),
                    model.allows_if_firms_leaked(request),
                    model.allows_if_grants_mixed(request),
                ];
                for (name, wrong) in ["a stale cache", "a leak across firms", "mixed grants"].into_iter().zip(wrong) {
                    *exposed.get_mut(name).unwrap() += usize::from(wrong != answer);
                }
            }
        }
    }
    // One idle round among the many of a soak is no fault.
    if pace == Pace::Quick {
        assert!(exposed.values().all(|times| *times >= 5), "seed {seed} asks too little: {exposed:?}");
        assert!(subject.office.world.node.metric("cba_decision_cache_total", &["hit"]).await > 100.0);
    }
    (2 * EDITS * requests_per_edit) as u64
}
