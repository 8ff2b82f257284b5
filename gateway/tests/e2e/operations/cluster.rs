//! Several gateways on one PostgreSQL database.

use std::time::{Duration, Instant};

use cba_directory::Clock;
use futures_util::future::join_all;

use crate::harness::*;

/// How long it takes until `call` is answered with `status`.
pub async fn delay_until(status: u16, call: impl Fn() -> Call) -> Duration {
    let changed = Instant::now();
    eventually(&format!("the other gateway answers {status}"), async || call().await.status == status).await;
    changed.elapsed()
}

#[tokio::test]
async fn every_kind_of_change_reaches_another_gateway() {
    let world = World::start(Engine::Postgres).await;
    let second = world.second_gateway().await;
    let rule = |path| json!([{ "method": "GET", "path": path, "capability": "tasks:read" }]);
    world.route_table("tasks", rule("/tasks")).await;
    let firm = world.firm_with(101, json!({ "routeTable": "tasks" })).await;
    let (worker, leaver) = (world.member(&firm, "worker").await, world.member(&firm, "leaver").await);
    let (there, leaver_there) = (worker.api.at(&second.public), leaver.api.at(&second.public));
    let mut delays = Vec::new();

    there.get("/tasks").await.expect(403);
    world.grant(101, &worker.id, json!({ "capabilities": ["tasks:read"] })).await;
    delays.push(delay_until(200, || there.get("/tasks")).await);

    world.route_table("tasks", rule("/jobs")).await;
    delays.push(delay_until(403, || there.get("/tasks")).await);
    there.get("/jobs").await.expect(200);

    leaver_there.get("/jobs").await.expect(403);
    leaver.api.request("POST", "/api/auth/logout").await.expect(204);
    delays.push(delay_until(401, || leaver_there.get("/jobs")).await);

    // Guesses add up across gateways, and the lock holds on both at once.
    let login =
        |api: &Api, password| api.post("/api/auth/login", json!({ "username": "leaver", "password": password }));
    for api in [&world.public, &second.public, &world.public, &second.public, &world.public] {
        assert_ne!(login(api, "wrong").await.status, 200);
    }
    login(&second.public, PASSWORD).await.refused(403, "account_locked");

    // A token under a new key is good everywhere at once, and those under the old one stay good.
    world.admin.request("POST", "/v1/signing-keys/rotate").await.expect(201);
    world.advance(600);
    let key_of = |token: &str| jsonwebtoken::decode_header(token).unwrap().kid;
    let rotated = Instant::now();
    let user = User { id: worker.id.clone(), username: worker.username.clone() };
    eventually("a new key signs", async || {
        let renewed = world.sign_in(&user, 101).await.api.at(&second.public);
        renewed.get("/jobs").await.expect(200);
        key_of(renewed.token()) != key_of(there.token())
    })
    .await;
    delays.push(rotated.elapsed());
    there.get("/jobs").await.expect(200);

    world.activate_refusing_policy().await;
    delays.push(delay_until(403, || there.get("/jobs")).await);
    assert_within_a_second("a change reaching another gateway", delays);
}

#[tokio::test]
async fn a_session_needs_no_particular_gateway() {
    let world = World::start(Engine::Postgres).await;
    let second = world.second_gateway().await;
    let worker = world.member(&world.firm(101).await, "worker").await;
    let refresh = |api: &Api| api.post("/api/auth/refresh", json!({ "refreshToken": worker.login["refreshToken"] }));

    let renewed = refresh(&second.public).await.expect(200);
    world.public.bearer(&renewed.string("/firmToken")).get("/").await.expect(200);
    world.advance(11);
    refresh(&world.public).await.refused(401, "refresh_token_reused");
}

both_engines!(gateways_that_start_together_set_up_once);

async fn gateways_that_start_together_set_up_once(engine: Engine) {
    let site = Site::new(engine, "").await;
    let nodes = join_all([(); 3].map(|()| Node::real_process(&site))).await;

    let login = nodes[0].admin.post("/api/auth/login", json!({ "username": "admin", "password": ADMIN_PASSWORD }));
    let token = login.await.expect(200).string("/clusterToken");
    for node in &nodes {
        let admin = node.admin.bearer(&token);
        assert_eq!(admin.get("/v1/users").await.expect(200)["total"], 1);
        assert_eq!(admin.get("/v1/groups").await["total"], 1);
        assert_eq!(admin.get("/.well-known/jwks.json").await["keys"].as_array().unwrap().len(), 1);
        assert_eq!(node.metric("cba_policy_version", &["rbac"]).await, 1.0);
    }
    drop(nodes);

    let clock = Clock::manual(Clock::system().now());
    let nodes = join_all([(); 3].map(|()| Node::in_process(&site, &clock))).await;
    clock.advance(Duration::from_secs(7 * 3600));
    let runs = join_all(nodes.iter().map(|node| node.gateway().directory().run_due_jobs())).await;
    let mut ran: Vec<_> = runs.into_iter().flat_map(Result::unwrap).collect();
    ran.sort_unstable();
    assert_eq!(ran, ["prune", "repair-all-group"]);
}
