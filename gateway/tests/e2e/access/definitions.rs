//! Capabilities and roles.

use super::{Office, approves, give, grant_path, reads};
use crate::harness::{Engine, both_engines, json};

both_engines!(
    a_wildcard_covers_what_is_defined_later_and_an_edit_applies_at_once,
    a_default_capability_is_in_every_role,
    a_capability_holds_only_at_its_levels_and_between_its_dates,
    a_firms_own_role_replaces_the_clusters_in_that_firm_alone,
    what_is_unknown_is_named_and_what_is_in_use_stays,
);

async fn a_wildcard_covers_what_is_defined_later_and_an_edit_applies_at_once(engine: Engine) {
    let office = Office::open(engine).await;
    let (admin, worker) = (&office.world.admin, office.person("worker", &[json!({ "roles": ["approver"] })]).await);
    assert!(approves(&worker, "hq", "1").await);
    admin.patch("/v1/roles/approver", json!({ "capabilities": ["*:read"] })).await.expect(200);
    assert_eq!((approves(&worker, "hq", "1").await, reads(&worker, "hq").await), (false, true));

    let rules = json!([
        { "method": "GET", "path": "/stock", "capability": "stock:read" },
        { "method": "GET", "path": "/me", "capability": "auth:me" },
    ]);
    office.world.route_table("office", rules).await;
    worker.api.get("/stock").await.expect(200);
    admin.patch("/v1/roles/approver", json!({ "active": false })).await.expect(200);
    worker.api.get("/stock").await.expect(403);
    worker.api.get("/me").await.expect(200);
    give(admin, &worker.id, json!({ "roles": ["approver"] })).await.invalid(&["roles"]);
}

async fn a_default_capability_is_in_every_role(engine: Engine) {
    let office = Office::open(engine).await;
    let with_role = office.person("with_role", &[json!({ "roles": ["people"] })]).await;
    let without = office.person("without", &[json!({ "capabilities": ["admin:users_read"] })]).await;
    assert!(!reads(&with_role, "hq").await);
    office.world.admin.patch("/v1/capabilities/orders:read", json!({ "default": true })).await.expect(200);
    office.world.admin.patch("/v1/roles/people", json!({ "capabilities": [] })).await.expect(200);
    assert_eq!((reads(&with_role, "hq").await, reads(&without, "hq").await), (true, false));
}

async fn a_capability_holds_only_at_its_levels_and_between_its_dates(engine: Engine) {
    let office = Office::open(engine).await;
    let admin = &office.world.admin;
    let limits = json!({ "levels": ["firm"], "effectiveDate": "2030-02-01", "expiryDate": "2030-02-01" });
    admin.patch("/v1/capabilities/orders:approve", limits).await.expect(200);
    let firm_wide = office.person("firm_wide", &[json!({ "roles": ["approver"] })]).await;
    let scoped = office.person("scoped", &[json!({ "roles": ["approver"], "scopeUnitId": office.hq })]).await;
    give(admin, &scoped.id, json!({ "capabilities": ["orders:approve"], "scopeUnitId": office.hq }))
        .await
        .invalid(&["capabilities"]);
    for (time, valid) in
        [("2030-01-31T22:59:59Z", false), ("2030-01-31T23:00:00Z", true), ("2030-02-01T23:00:00Z", false)]
    {
        office.travel_to(time);
        assert_eq!(
            (approves(&firm_wide, "hq", "1").await, approves(&scoped, "hq", "1").await),
            (valid, false),
            "{time}"
        );
    }

    admin.patch("/v1/roles/lead", json!({ "level": "department" })).await.expect(200);
    give(admin, &scoped.id, json!({ "roles": ["lead"] })).await.invalid(&["scopeUnitId"]);
}

async fn a_firms_own_role_replaces_the_clusters_in_that_firm_alone(engine: Engine) {
    let office = Office::open(engine).await;
    let world = &office.world;
    let other = world.firm_with(102, json!({ "routeTable": "office" })).await;
    let user = world.user("worker", &[office.firm.group, other.group]).await;
    let (_, cga) = world.cga("manager", &[office.firm.group]).await;
    for firm in [101, 102] {
        world.grant(firm, &user.id, json!({ "roles": ["people"] })).await;
    }
    cga.patch("/v1/roles/people", json!({ "capabilities": ["*:*"] })).await.expect(403);
    for key in ["people", "local"] {
        cga.post("/v1/roles", json!({ "key": key, "firmId": 101, "capabilities": ["orders:read"] })).await.expect(201);
    }
    assert!(reads(&world.sign_in(&user, 101).await, "hq").await);
    assert!(!reads(&world.sign_in(&user, 102).await, "hq").await);
    let elsewhere = json!({ "firmId": 102, "assignedTo": { "userId": user.id }, "roles": ["local"] });
    world.admin.post("/v1/grant-assignments", elsewhere).await.invalid(&["roles"]);
    assert_eq!(cga.get("/v1/roles?firmId=101&q=people").await.column("firmId"), [101]);
}

async fn what_is_unknown_is_named_and_what_is_in_use_stays(engine: Engine) {
    let office = Office::open(engine).await;
    let admin = &office.world.admin;
    let role = json!({
        "key": "no spaces", "level": "planet", "capabilities": ["orders:raed", "ordres:*"],
        "visibility": { "orders:approve": "own" }, "mayAssign": ["nobody"],
    });
    admin.post("/v1/roles", role).await.invalid(&[
        "key",
        "level",
        "capabilities",
        "capabilities",
        "visibility",
        "mayAssign",
    ]);
    admin.post("/v1/roles", json!({ "key": "clerk" })).await.refused(409, "duplicate");
    for key in ["orders", "orders:*", "a:b:c"] {
        admin.post("/v1/capabilities", json!({ "key": key })).await.invalid(&["key"]);
    }
    admin.delete("/v1/capabilities/firm:access").await.refused(409, "built_in");
    admin.delete("/v1/capabilities/orders:approve").await.refused(409, "in_use");
    admin.delete("/v1/route-tables/office").await.refused(409, "in_use");
    admin.put("/v1/route-tables/members", json!({ "rules": [] })).await.refused(409, "built_in");

    let grant = office.world.grant(101, &office.person("worker", &[]).await.id, json!({ "roles": ["clerk"] })).await;
    admin.put("/v1/firms/101/profiles", json!({ "1": "lead" })).await.expect(200);
    admin.patch("/v1/roles/people", json!({ "mayAssign": ["approver"] })).await.expect(200);
    for key in ["clerk", "lead", "approver"] {
        admin.delete(&format!("/v1/roles/{key}")).await.refused(409, "in_use");
    }
    admin.delete(&grant_path(&grant)).await.expect(204);
    admin.delete("/v1/roles/clerk").await.expect(204);
}
