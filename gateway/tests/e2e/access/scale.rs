//! A firm with 10,000 units, and an account with 2,000 grants.

use super::{Office, approves, reads};
use crate::harness::{Engine, both_engines, json};

both_engines!(ten_thousand_units_and_two_thousand_grants_work);

async fn ten_thousand_units_and_two_thousand_grants_work(engine: Engine) {
    let office = Office::open(engine).await;
    let world = &office.world;
    // `u0` to `u4999` are part of headquarters, and each has one `u{n + 5000}` beneath it.
    for batch in [0..5000, 5000..10_000] {
        let parent = |n: i32| if n < 5000 { "hq".to_owned() } else { format!("u{}", n - 5000) };
        let unit = |n| json!({ "kind": "department", "key": format!("u{n}"), "parents": [{ "kind": "department", "key": parent(n) }] });
        world
            .admin
            .post("/v1/units/bulk", json!({ "firmId": 101, "units": batch.map(unit).collect::<Vec<_>>() }))
            .await
            .expect(200);
    }
    let user = world.user("worker", &[office.firm.group]).await;
    // A unit's id serves as its grant's. The first and the last grant go through the API.
    let grant = json!({ "roles": ["approver"], "scopeUnitId": office.sales });
    world.grant(101, &user.id, grant.clone()).await;
    let copied = world
        .execute(
            "INSERT INTO cba_grants (grant_id, firid, assignee_kind, assignee_id, roles, capabilities, scope_unit_id, basis, created_at, created_by)
             SELECT u.unit_id, 101, 'account', g.assignee_id, g.roles, '[]', u.unit_id, g.basis, 0, '' FROM cba_units u, cba_grants g
             WHERE CASE WHEN u.unit_key LIKE 'u%' THEN CAST(SUBSTR(u.unit_key, 2) AS INTEGER) END < 1998",
        )
        .await;
    assert_eq!(copied, 1998);
    world.grant(101, &user.id, grant).await;

    let worker = world.sign_in(&user, 101).await;
    assert!(worker.api.token().len() < 2048);
    assert!(reads(&worker, "u6997").await && approves(&worker, "u0", "1").await && !reads(&worker, "u6998").await);
    let received = worker.api.get("/orders").await.expect(200);
    let service = world.public.bearer(&received.string("/headers/x-cba-context"));
    let obligations = service.get(received.context()["obligations"]["ref"].as_str().unwrap()).await.expect(200);
    assert_eq!(obligations["anyOf"][0]["units"]["department"].as_array().unwrap().len(), 2 * 1998 + 2);
    assert_eq!(worker.api.get("/api/auth/me").await.expect(200)["scopes"].as_array().unwrap().len(), 2000);
}

#[tokio::test]
async fn an_idle_session_does_not_keep_old_units_in_memory() {
    let office = Office::open(Engine::Sqlite).await;
    let (idle, busy) = (office.person("idle", &[]).await, office.person("busy", &[]).await);
    super::reads(&idle, "hq").await;
    let old = std::sync::Arc::downgrade(&office.world.node.gateway().directory().firm_model(101).await.unwrap());
    office.world.unit(101, "team", "new", &[]).await;
    crate::harness::eventually("the old units are freed", async || {
        super::reads(&busy, "hq").await;
        old.strong_count() == 0
    })
    .await;
}
