//! Compares the gateway, caches on, with a plain model over random units, grants, edits and moves of the clock.
//!
//! `CBA_TEST_SEED` runs another sequence. Three models that are wrong on purpose run beside the right one, and
//! the test fails unless the traffic exposes each, so it cannot pass by asking too little.

mod edits;
mod reference;

use std::collections::BTreeMap;

use fastrand::Rng;
use reference::{Action, Cluster, PEOPLE, Request, UNITS};

use super::{Office, approves, reads};
use crate::harness::{Engine, Firm, Member, both_engines, json};

both_engines!(the_gateway_agrees_with_a_plain_model);

const EDITS: usize = 200;
const REQUESTS_PER_EDIT: usize = 12;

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

    async fn allows(&self, request: Request) -> bool {
        let (session, unit) = (&self.sessions[request.firm][request.person], request.unit.to_string());
        match request.action {
            Action::Read => reads(session, &unit).await,
            Action::Approve => approves(session, &unit, &request.amount.to_string()).await,
        }
    }
}

fn any_request(rng: &mut Rng) -> Request {
    let (action, amount) =
        if rng.u8(..3) == 0 { (Action::Read, 0) } else { (Action::Approve, [100, 201, 301][rng.usize(..3)]) };
    Request { firm: rng.usize(..2), person: rng.usize(..PEOPLE), action, unit: rng.usize(..=UNITS), amount }
}

async fn the_gateway_agrees_with_a_plain_model(engine: Engine) {
    let seed = std::env::var("CBA_TEST_SEED").map_or(engine as u64 + 1, |seed| seed.parse().unwrap());
    let (mut rng, mut subject) = (Rng::with_seed(seed), Subject::new(engine).await);
    let mut exposed = BTreeMap::from([("a stale cache", 0), ("mixed grants", 0), ("a leak across firms", 0)]);
    for step in 0..EDITS {
        let before = subject.model.clone();
        // Asked on both sides of the edit, so each is in every cache when the edit lands.
        let requests: Vec<_> = std::iter::repeat_with(|| any_request(&mut rng)).take(REQUESTS_PER_EDIT / 2).collect();
        for is_after in [false, true] {
            if is_after {
                subject.edit(&mut rng).await;
            }
            for request in requests.iter().copied() {
                let (answer, model) = (subject.allows(request).await, &subject.model);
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
    assert!(exposed.values().all(|times| *times >= 5), "seed {seed} asks too little: {exposed:?}");
    assert!(subject.office.world.node.metric("cba_decision_cache_total", &["hit"]).await > 100.0);
}
