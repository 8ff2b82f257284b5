//! Roles that belong to one unit.

use super::{Office, approves, console, give, reads, up_to};
use crate::harness::{Engine, Value, both_engines, json};

both_engines!(a_units_administrator_defines_its_roles_from_what_they_hold);

async fn a_units_administrator_defines_its_roles_from_what_they_hold(engine: Engine) {
    let office = Office::open(engine).await;
    let Office { world, hq, finance, accounting, sales, .. } = &office;
    let own = json!({ "roles": ["people", "approver"], "scopeUnitId": finance, "limit": up_to("500") });
    let (boss, worker) = (office.person("boss", &[own]).await, office.person("worker", &[]).await);
    let define = |key: &str, unit: &str, capabilities: Value| {
        boss.admin.post("/v1/roles", json!({ "key": key, "unitId": unit, "capabilities": capabilities }))
    };
    define("reader", sales, json!(["orders:read"])).await.expect(403);
    define("reader", finance, json!(["*:*"])).await.refused(403, "exceeds_own_rights");
    define("reader", finance, json!(["admin:accounts_manage"])).await.refused(403, "exceeds_own_rights");
    for taken in ["approver", "APPROVER"] {
        define(taken, finance, json!(["orders:read"])).await.refused(409, "duplicate");
    }
    world.admin.post("/v1/capabilities", json!({ "key": "shifts:plan", "levels": ["team"] })).await.expect(201);
    define("planner", finance, json!(["shifts:plan"])).await.refused(403, "exceeds_own_rights");
    let role =
        format!("/v1/roles/{}", define("reader", finance, json!(["orders:read"])).await.expect(201).string("/id"));

    for scope in [json!(null), json!(hq), json!(sales)] {
        give(&world.admin, &worker.id, json!({ "roles": ["reader"], "scopeUnitId": scope }))
            .await
            .invalid(&["scopeUnitId"]);
    }
    world.admin.put("/v1/firms/101/profiles", json!({ "1": "reader" })).await.invalid(&["1"]);
    give(&boss.admin, &worker.id, json!({ "roles": ["reader"], "scopeUnitId": accounting })).await.expect(201);
    assert!(reads(&worker, "accounting").await);

    // The worker's grant has no limit, and the author's own has.
    boss.admin.patch(&role, json!({ "capabilities": ["orders:approve"] })).await.refused(403, "exceeds_own_rights");
    assert!(!approves(&worker, "accounting", "1").await);
    boss.admin.patch(&role, json!({ "name": "Čitalac" })).await.expect(200);
    console(world).await.open("/firms/101/people/new").await.shows("Čitalac (finance)");
    boss.admin.patch("/v1/roles/clerk", json!({ "name": "mine" })).await.expect(403);
    worker.admin.patch(&role, json!({ "name": "mine" })).await.expect(403);
    boss.admin.delete(&role).await.refused(409, "in_use");
}

#[tokio::test]
async fn the_console_warns_of_roles_that_cannot_be_given() {
    let office = Office::open(Engine::Sqlite).await;
    let (mut admin, warning) = (console(&office.world).await, "lists roles that its holder cannot give");
    for catalog in super::SHIPPED {
        office.world.apply_catalog(catalog).await;
        admin.open(&format!("/roles?catalog={catalog}")).await.expect(200).lacks(warning);
    }
    office.world.admin.patch("/v1/roles/lead", json!({ "mayAssign": ["clerk"] })).await.expect(200);
    for page in ["/roles?catalog=-", "/roles/lead"] {
        admin.open(page).await.shows(warning);
    }
}
