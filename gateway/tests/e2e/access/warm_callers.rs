//! A change of the definitions reaches warm callers at once, and costs only those whom it affects.

use super::{Office, reads};
use crate::harness::{Engine, Node, both_engines, json};

both_engines!(
    an_unrelated_change_reads_and_decides_nothing_again,
    an_edited_role_is_decided_again_for_its_holders_alone,
    a_warm_decision_follows_its_capability_and_its_rule,
    a_service_is_told_at_once_that_a_role_is_switched_off,
);

/// Callers read from the database, and decisions made.
async fn misses(node: &Node) -> (f64, f64) {
    (node.metric("cba_token_cache_total", &["miss"]).await, node.metric("cba_decision_cache_total", &["miss"]).await)
}

async fn an_unrelated_change_reads_and_decides_nothing_again(engine: Engine) {
    let office = Office::open(engine).await;
    let (world, worker) = (&office.world, office.person("worker", &[json!({ "roles": ["approver"] })]).await);
    assert!(reads(&worker, "hq").await);
    assert_eq!(misses(&world.node).await, (1.0, 1.0));

    world.admin.post("/v1/capabilities", json!({ "key": "unused:read" })).await.expect(201);
    assert!(reads(&worker, "hq").await);
    world.route_table("other", json!([{ "method": "GET", "path": "/", "capability": "other:read" }])).await;
    world.admin.patch("/v1/roles/clerk", json!({ "capabilities": ["orders:*"] })).await.expect(200);
    assert!(reads(&worker, "hq").await);
    assert_eq!(misses(&world.node).await, (1.0, 1.0));
}

async fn an_edited_role_is_decided_again_for_its_holders_alone(engine: Engine) {
    let office = Office::open(engine).await;
    let holder = office.person("holder", &[json!({ "roles": ["approver"] })]).await;
    let other = office.person("other", &[json!({ "capabilities": ["orders:read"] })]).await;
    assert_eq!((reads(&holder, "hq").await, reads(&other, "hq").await), (true, true));

    office.world.admin.patch("/v1/roles/approver", json!({ "capabilities": ["orders:approve"] })).await.expect(200);
    assert_eq!((reads(&holder, "hq").await, reads(&other, "hq").await), (false, true));
    assert_eq!(misses(&office.world.node).await, (2.0, 3.0));
}

async fn a_warm_decision_follows_its_capability_and_its_rule(engine: Engine) {
    let office = Office::open(engine).await;
    let (world, worker) = (&office.world, office.person("worker", &[json!({ "roles": ["approver"] })]).await);
    assert!(reads(&worker, "hq").await);
    for (expiry, is_valid) in [(json!("2029-12-31"), false), (json!(null), true)] {
        world.admin.patch("/v1/capabilities/orders:read", json!({ "expiryDate": expiry })).await.expect(200);
        assert_eq!(reads(&worker, "hq").await, is_valid);
    }
    let rule = json!({ "method": "GET", "path": "/units/{unit}/orders", "capability": "secrets:read" });
    world.route_table("office", json!([rule])).await;
    assert!(!reads(&worker, "hq").await);
    assert_eq!(misses(&world.node).await.0, 1.0);
}

async fn a_service_is_told_at_once_that_a_role_is_switched_off(engine: Engine) {
    let office = Office::open(engine).await;
    let worker = office.person("worker", &[json!({ "roles": ["approver", "people"] })]).await;
    assert_eq!(worker.api.get("/totals").await.context()["roles"], json!(["approver", "people"]));
    office.world.admin.patch("/v1/roles/people", json!({ "active": false })).await.expect(200);
    assert_eq!(worker.api.get("/totals").await.context()["roles"], json!(["approver"]));
}
