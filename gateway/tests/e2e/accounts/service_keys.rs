//! Service keys on the proxy and on the admin listener.

use crate::harness::{Engine, World, both_engines, json};

both_engines!(
    a_key_works_in_its_own_firm_by_its_grants_until_it_ends,
    a_key_upserts_its_own_firms_units_only_with_the_capability
);

async fn a_key_works_in_its_own_firm_by_its_grants_until_it_ends(engine: Engine) {
    let world = World::start(engine).await;
    world.route_table("orders", json!([{ "method": "GET", "path": "/orders", "capability": "orders:read" }])).await;
    let _firms = (world.firm_with(101, json!({ "routeTable": "orders" })).await, world.firm(102).await);
    let expiring = json!({ "name": "shop", "firmId": 101, "expiresAt": world.clock.now().plus_seconds(3600) });
    let expiring = world.admin.post("/v1/service-keys", expiring).await.expect(201);
    let (id, secret) = world.service_key(101).await;
    let (program, shop) = (world.public.bearer(&secret), world.public.bearer(&expiring.string("/key")));
    program.get("/orders").await.expect(403);

    let grant = |firm: i64, id: &str| json!({ "firmId": firm, "assignedTo": { "serviceKeyId": id }, "capabilities": ["orders:read"] });
    world.admin.post("/v1/grant-assignments", grant(102, &id)).await.invalid(&["assignedTo"]);
    for id in [&id, &expiring.string("/id")] {
        world.admin.post("/v1/grant-assignments", grant(101, id)).await.expect(201);
    }
    let received = program.get("/orders").await.expect(200);
    assert_eq!((&received["service"], &received.context()["subjectKind"]), (&json!("firm 101"), &json!("serviceKey")));
    for list in ["/v1/service-keys", "/v1/audit"] {
        assert!(!world.admin.get(list).await.text().contains(&secret));
    }

    world.admin.delete(&format!("/v1/service-keys/{id}")).await.expect(204);
    program.get("/orders").await.refused(401, "invalid_token");
    world.advance(3599);
    shop.get("/orders").await.expect(200);
    world.advance(1);
    shop.get("/orders").await.refused(401, "token_expired");
    world.public.bearer("cbak_made-up").get("/orders").await.refused(401, "invalid_token");
}

async fn a_key_upserts_its_own_firms_units_only_with_the_capability(engine: Engine) {
    let world = World::start(engine).await;
    let _firms = (world.firm(101).await, world.firm(102).await);
    let (id, secret) = world.service_key(101).await;
    let program = world.node.admin.bearer(&secret);
    let upsert =
        |firm| program.post("/v1/units/bulk", json!({ "firmId": firm, "units": [{ "kind": "party", "key": "7" }] }));
    upsert(json!(null)).await.expect(403);
    let grant = json!({ "firmId": 101, "assignedTo": { "serviceKeyId": id }, "capabilities": ["*:*"] });
    world.admin.post("/v1/grant-assignments", grant).await.expect(201);
    assert_eq!(upsert(json!(null)).await.expect(200)["created"], 1);
    upsert(json!(102)).await.invalid(&["firmId"]);
    for path in ["/v1/units?firmId=101", "/v1/firms/101/users", "/v1/grant-assignments"] {
        program.get(path).await.expect(403);
    }
    assert_eq!(world.admin.get("/v1/units").await.column("firmId"), [101]);
}
