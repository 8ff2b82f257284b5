//! A change to a role or a capability never leaves a grant wider than it could have been given.

use super::{Office, grant_path};
use crate::harness::{Answer, Engine, both_engines, json};

both_engines!(
    a_roles_level_does_not_narrow_under_its_grants,
    a_capabilitys_levels_do_not_narrow_under_its_grants_or_roles,
    a_catalogue_narrows_no_level_under_a_grant,
    a_capability_stays_monetary_while_a_limit_binds_it,
    a_grant_of_an_inactive_role_can_be_given_an_end,
);

#[track_caller]
fn assert_names(refusal: Answer, field: &str, named: &[&str]) {
    let detail = refusal.invalid(&[field]).string("/detail");
    assert!(named.iter().all(|name| detail.contains(name)), "{detail}");
}

async fn a_roles_level_does_not_narrow_under_its_grants(engine: Engine) {
    let office = Office::open(engine).await;
    let (world, worker) = (&office.world, office.person("worker", &[]).await);
    let firm_wide = world.grant(101, &worker.id, json!({ "roles": ["clerk"] })).await;
    let scoped = world.grant(101, &worker.id, json!({ "roles": ["clerk"], "scopeUnitId": office.hq })).await;
    let narrow = |level: &str| world.admin.patch("/v1/roles/clerk", json!({ "level": level }));
    assert_names(narrow("location").await, "level", &["worker", &firm_wide, &scoped]);
    assert_names(narrow("firm").await, "level", &[&scoped]);
    let (_, cga) = world.cga("manager", &[office.firm.group]).await;
    let own_role = json!({ "key": "clerk", "firmId": 101, "level": "department" });
    assert_names(cga.post("/v1/roles", own_role).await, "level", &["worker", &firm_wide]);

    world.admin.delete(&grant_path(&firm_wide)).await.expect(204);
    narrow("department").await.expect(200);
}

async fn a_capabilitys_levels_do_not_narrow_under_its_grants_or_roles(engine: Engine) {
    let office = Office::open(engine).await;
    let (admin, worker) = (&office.world.admin, office.person("worker", &[json!({ "roles": ["approver"] })]).await);
    let direct = office.world.grant(101, &worker.id, json!({ "capabilities": ["orders:read"] })).await;
    let narrow = |levels| admin.patch("/v1/capabilities/orders:read", json!({ "levels": levels }));
    assert_names(narrow(json!(["department", "team"])).await, "levels", &["worker", &direct]);
    admin.patch("/v1/roles/clerk", json!({ "level": "team" })).await.expect(200);
    assert_names(narrow(json!(["firm"])).await, "levels", &["clerk"]);
    narrow(json!(["firm", "team"])).await.expect(200);
}

async fn a_catalogue_narrows_no_level_under_a_grant(engine: Engine) {
    let office = Office::open(engine).await;
    let apply = |levels: &str, level: &str| {
        let capability = format!("{{ key = 'cart:read', levels = {levels} }}");
        let role = format!("{{ key = 'buyer', level = '{level}', capabilities = ['cart:read'] }}");
        let file = format!("name = 'shop'\ncapabilities = [{capability}]\nroles = [{role}]");
        office.world.admin.request("POST", "/v1/catalogs/shop/apply").body(file)
    };
    apply("[]", "firm").await.expect(200);
    let worker = office.person("worker", &[]).await;
    for (what, field) in [
        (json!({ "roles": ["buyer"] }), "roles[0].level"),
        (json!({ "capabilities": ["cart:read"] }), "capabilities[0].levels"),
    ] {
        let grant = office.world.grant(101, &worker.id, what).await;
        assert_names(apply("['team']", "team").await, field, &[&grant]);
        office.world.admin.delete(&grant_path(&grant)).await.expect(204);
    }
    apply("['team']", "team").await.expect(200);
}

async fn a_capability_stays_monetary_while_a_limit_binds_it(engine: Engine) {
    let office = Office::open(engine).await;
    let (admin, worker) = (&office.world.admin, office.person("worker", &[]).await);
    admin.post("/v1/capabilities", json!({ "key": "cart:pay", "monetary": true })).await.expect(201);
    admin.post("/v1/roles", json!({ "key": "buyer", "capabilities": ["cart:*"] })).await.expect(201);
    office.world.grant(101, &worker.id, json!({ "roles": ["buyer"] })).await;
    let terms = json!({ "roles": ["buyer"], "limit": { "max": 1000, "currency": "EUR" } });
    let limited = office.world.grant(101, &worker.id, terms).await;
    let switch_off = || admin.patch("/v1/capabilities/cart:pay", json!({ "monetary": false }));
    assert_names(switch_off().await, "monetary", &["worker", &limited, "(ukupno 1)"]);
    admin.delete(&grant_path(&limited)).await.expect(204);
    switch_off().await.expect(200);
}

async fn a_grant_of_an_inactive_role_can_be_given_an_end(engine: Engine) {
    let office = Office::open(engine).await;
    let (admin, worker) = (&office.world.admin, office.person("worker", &[]).await);
    let held = office.world.grant(101, &worker.id, json!({ "roles": ["clerk"] })).await;
    let other = office.world.grant(101, &worker.id, json!({ "roles": ["approver"] })).await;
    admin.patch("/v1/roles/clerk", json!({ "active": false })).await.expect(200);
    admin.patch(&grant_path(&held), json!({ "expiryDate": "2030-01-01" })).await.expect(200);
    admin.patch(&grant_path(&other), json!({ "roles": ["approver", "clerk"] })).await.invalid(&["roles"]);
}
