//! A firm's own administrators: USER accounts that can give others no more than they hold.

use super::{Office, approves, give, grant_path, up_to};
use crate::harness::{Engine, both_engines, json};

both_engines!(
    reading_people_takes_its_capability_and_gives_nothing_else,
    they_give_what_they_hold_and_no_wider,
    they_give_the_roles_in_may_assign_within_their_scope,
    adding_someone_to_a_unit_counts_as_giving_its_grants,
    owners_assign_every_construction_role_and_company_admins_the_project_roles,
);

async fn reading_people_takes_its_capability_and_gives_nothing_else(engine: Engine) {
    let office = Office::open(engine).await;
    let worker = office.person("worker", &[json!({ "roles": ["clerk"] })]).await;
    let reader =
        office.person("reader", &[json!({ "capabilities": ["admin:users_read"], "expiryDate": "2030-01-01" })]).await;
    let manager = office.person("manager", &[json!({ "capabilities": ["*:*"] })]).await;
    worker.admin.get("/v1/firms/101/users").await.expect(403);
    assert_eq!(worker.admin.get("/v1/grant-assignments?firmId=101").await.column("assigneeName"), ["worker"]);
    assert_eq!(
        reader.admin.get("/v1/firms/101/users").await.expect(200).column("username"),
        ["manager", "reader", "worker"]
    );
    give(&reader.admin, &worker.id, json!({ "capabilities": ["admin:users_read"] })).await.expect(403);

    let (admin, moved) = (&manager.admin, json!({ "kind": "department", "key": "vendor", "parents": [] }));
    for call in [
        admin.post("/v1/users", json!({ "username": "new", "email": "new@example.com" })),
        admin.request("POST", &format!("/v1/users/{}/reset-password", worker.id)),
        admin.post("/v1/roles", json!({ "key": "new", "firmId": 101 })),
        admin.patch(&format!("/v1/units/{}", office.sales), json!({ "parentIds": [] })),
        admin.post("/v1/units/bulk", json!({ "firmId": 101, "units": [moved] })),
        admin.post("/v1/service-keys", json!({ "name": "mine", "firmId": 101 })),
    ] {
        call.await.expect(403);
    }
    office.travel_to("2030-01-02T00:00:00+01:00");
    reader.admin.get("/v1/firms/101/users").await.expect(403);
}

async fn they_give_what_they_hold_and_no_wider(engine: Engine) {
    let office = Office::open(engine).await;
    let held = json!({ "capabilities": ["orders:approve"], "scopeUnitId": office.finance, "limit": up_to("5000"), "expiryDate": "2030-06-30" });
    let manager = office.person("manager", &[json!({ "roles": ["people", "lead"] }), held.clone()]).await;
    let (worker, chief) = (office.person("worker", &[]).await, office.person("chief", &[]).await);
    let chiefs = office.world.grant(101, &chief.id, json!({ "roles": ["approver"] })).await;
    let lent = json!({ "delegatedFrom": chiefs, "roles": ["approver"], "expiryDate": "2030-12-31" });
    give(&chief.admin, &manager.id, lent).await.expect(201);

    for (field, wider) in [
        ("scopeUnitId", json!(office.hq)),
        ("scopeUnitId", json!(null)),
        ("limit", up_to("5001")),
        ("limit", json!(null)),
        ("expiryDate", json!("2030-07-01")),
        ("capabilities", json!(["orders:approve", "orders:read"])),
        ("roles", json!(["approver"])),
    ] {
        let mut grant = held.clone();
        grant[field] = wider;
        give(&manager.admin, &worker.id, grant).await.refused(403, "exceeds_own_rights");
    }
    give(&manager.admin, &worker.id, json!({ "capabilities": ["*:users_read"] }))
        .await
        .refused(403, "exceeds_own_rights");
    give(&manager.admin, &manager.id, json!({ "roles": ["clerk"] })).await.refused(403, "exceeds_own_rights");
    give(&manager.admin, &worker.id, json!({ "roles": ["clerk"] })).await.expect(201);
    let given = grant_path(&give(&manager.admin, &worker.id, held).await.expect(201).string("/id"));
    assert!(approves(&worker, "accounting", "5000").await);

    manager.admin.patch(&given, json!({ "limit": null })).await.expect(403);
    manager.admin.delete(&grant_path(&chiefs)).await.expect(403);
    manager.admin.delete(&given).await.expect(204);
}

async fn they_give_the_roles_in_may_assign_within_their_scope(engine: Engine) {
    let office = Office::open(engine).await;
    let admin = &office.world.admin;
    admin.patch("/v1/roles/people", json!({ "mayAssign": ["approver"] })).await.expect(200);
    admin
        .post("/v1/roles", json!({ "key": "kingmaker", "capabilities": ["admin:users_manage"], "mayAssign": ["lead"] }))
        .await
        .expect(201);
    let manager = office.person("manager", &[json!({ "roles": ["people"], "scopeUnitId": office.sales })]).await;
    let worker = office.person("worker", &[]).await;
    let vendor = admin.get("/v1/units?key=vendor").await.string("/items/0/id");
    // As a scope, the vendor would cover its shop, which a scope on Sales does not.
    for (role, scope, status) in [
        ("approver", &office.hq, 403),
        ("approver", &vendor, 403),
        ("lead", &office.sales, 403),
        ("kingmaker", &office.sales, 403),
        ("approver", &office.sales, 201),
    ] {
        give(&manager.admin, &worker.id, json!({ "roles": [role], "scopeUnitId": scope })).await.expect(status);
    }
    assert!(approves(&worker, "sales", "1").await);
}

async fn adding_someone_to_a_unit_counts_as_giving_its_grants(engine: Engine) {
    let office = Office::open(engine).await;
    let manager = office.person("manager", &[json!({ "roles": ["people", "lead"] })]).await;
    let worker = office.person("worker", &[]).await;
    let to_unit = |unit: &str, role| json!({ "firmId": 101, "assignedTo": { "unitId": unit }, "roles": [role] });
    for (unit, role) in [(&office.finance, "approver"), (&office.sales, "clerk")] {
        office.world.admin.post("/v1/grant-assignments", to_unit(unit, role)).await.expect(201);
    }
    let add =
        |unit: &str, id: &str| manager.admin.post(&format!("/v1/units/{unit}/members"), json!({ "userIds": [id] }));
    add(&office.finance, &worker.id).await.refused(403, "exceeds_own_rights");
    add(&office.sales, &manager.id).await.refused(403, "exceeds_own_rights");
    add(&office.sales, &worker.id).await.expect(200);

    office.world.join(&office.hq, &manager.id).await;
    manager.admin.post("/v1/grant-assignments", to_unit(&office.hq, "clerk")).await.refused(403, "exceeds_own_rights");
    manager.admin.post("/v1/grant-assignments", to_unit(&office.sales, "lead")).await.expect(201);
}

async fn owners_assign_every_construction_role_and_company_admins_the_project_roles(engine: Engine) {
    let office = Office::open(engine).await;
    office.world.apply_catalog("construction").await;
    let project = office.world.unit(101, "project", "p1", &[]).await;
    let owner = office.person("owner", &[json!({ "roles": ["OWNER"] })]).await;
    let company_admin = office.person("company_admin", &[json!({ "roles": ["COMPANY_ADMIN"] })]).await;
    let worker = office.person("worker", &[]).await;
    let roles = owner.admin.get("/v1/roles?firmId=101").await.expect(200);
    let roles: Vec<_> =
        roles["items"].as_array().unwrap().iter().filter(|role| role["catalog"] == "construction").collect();
    assert_eq!(roles.len(), 19);
    for role in roles {
        let is_project_role = role["level"] == "project";
        let grant = json!({ "roles": [role["key"]], "scopeUnitId": is_project_role.then_some(&project) });
        give(&owner.admin, &worker.id, grant.clone()).await.expect(201);
        give(&company_admin.admin, &worker.id, grant).await.expect(if is_project_role { 201 } else { 403 });
    }
}

#[tokio::test]
async fn someone_who_reads_a_firms_people_finds_their_grants_without_naming_the_firm() {
    let office = Office::open(Engine::Sqlite).await;
    let manager = office.person("manager", &[json!({ "roles": ["people"] })]).await;
    let worker = office.person("worker", &[json!({ "roles": ["clerk"] })]).await;
    let elsewhere = office.world.firm(102).await;
    let both = json!({ "userIds": [manager.id, worker.id] });
    office.world.admin.post(&format!("/v1/groups/{}/users", elsewhere.group), both).await.expect(200);
    office.world.grant(102, &worker.id, json!({ "roles": ["clerk"] })).await;

    let grants_of = |id: &str| format!("/v1/grant-assignments?assignedTo={id}");
    assert_eq!(manager.admin.get(&grants_of(&worker.id)).await.column("firmId"), [101]);
    assert_eq!(worker.admin.get(&grants_of(&manager.id)).await["total"], 0);
    let crowd = json!({ "userIds": vec![&worker.id; 1001] });
    manager.admin.post(&format!("/v1/units/{}/members", office.sales), crowd).await.invalid(&["userIds"]);
}
