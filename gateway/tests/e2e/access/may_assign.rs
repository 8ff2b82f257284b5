//! No right grows on its way from one person to another.

use super::{Office, approves, give, grant_path, up_to};
use crate::harness::{Call, Engine, Member, Value, both_engines, json};

both_engines!(
    a_stand_in_owner_cannot_outlast_or_remove_the_real_one,
    a_limit_binds_the_roles_that_its_holder_assigns,
    a_bound_cannot_be_shed_through_a_role_that_only_assigns,
    a_position_is_filled_only_by_someone_whose_rights_last_as_long,
    a_delegated_role_assigns_nothing,
    an_inactive_role_counts_when_it_is_given_and_not_when_it_is_held,
);

async fn role(office: &Office, key: &str, capabilities: &[&str], may_assign: &[&str]) {
    let role = json!({ "key": key, "capabilities": capabilities, "mayAssign": may_assign });
    office.world.admin.post("/v1/roles", role).await.expect(201);
}

/// A new position that holds `grant`: the path of its members, and of the grant.
async fn position(office: &Office, key: &str, mut grant: Value) -> (String, String) {
    let unit = office.world.unit(101, "position", key, &[]).await;
    (grant["firmId"], grant["assignedTo"]) = (json!(101), json!({ "unitId": unit }));
    let grant = office.world.admin.post("/v1/grant-assignments", grant).await.expect(201);
    (format!("/v1/units/{unit}/members"), grant_path(&grant.string("/id")))
}

fn appoint(giver: &Member, members: &str, person: &Member) -> Call {
    giver.admin.post(members, json!({ "userIds": [person.id] }))
}

async fn exceeds(call: Call) {
    call.await.refused(403, "exceeds_own_rights");
}

async fn a_stand_in_owner_cannot_outlast_or_remove_the_real_one(engine: Engine) {
    let office = Office::open(engine).await;
    office.world.apply_catalog("construction").await;
    let until = |day: Value| json!({ "roles": ["OWNER"], "expiryDate": day });
    let (owner, colleague) = (office.person("owner", &[]).await, office.person("colleague", &[]).await);
    let real = grant_path(&office.world.grant(101, &owner.id, until(json!(null))).await);
    let stand_in = office.person("stand_in", &[until(json!("2030-01-02"))]).await;

    exceeds(give(&stand_in.admin, &colleague.id, until(json!(null)))).await;
    let refusal =
        give(&stand_in.admin, &colleague.id, until(json!("2030-01-03"))).header("accept-language", "en").await;
    assert!(refusal.expect(403).string("/detail").contains("only until your own grant ends"));
    let given = give(&stand_in.admin, &colleague.id, until(json!("2030-01-02"))).await.expect(201);
    let given = grant_path(&given.string("/id"));
    exceeds(stand_in.admin.patch(&given, json!({ "expiryDate": null }))).await;
    exceeds(give(&colleague.admin, &stand_in.id, until(json!(null)))).await;
    exceeds(stand_in.admin.patch(&real, json!({ "expiryDate": "2030-01-01" }))).await;
    exceeds(stand_in.admin.delete(&real)).await;
    stand_in.admin.delete(&given).await.expect(204);
}

async fn a_limit_binds_the_roles_that_its_holder_assigns(engine: Engine) {
    let office = Office::open(engine).await;
    role(&office, "chief", &["admin:users_manage", "orders:approve"], &["approver", "clerk"]).await;
    let chief = office.person("chief", &[json!({ "roles": ["chief"], "limit": up_to("1000") })]).await;
    let worker = office.person("worker", &[]).await;
    let approver = |limit: Value| json!({ "roles": ["approver"], "limit": limit });
    for wider in [json!(null), up_to("1000.01"), json!({ "max": "1", "currency": "RSD" })] {
        exceeds(give(&chief.admin, &worker.id, approver(wider))).await;
    }
    let given = give(&chief.admin, &worker.id, approver(up_to("1000"))).await.expect(201);
    exceeds(chief.admin.patch(&grant_path(&given.string("/id")), json!({ "limit": null }))).await;
    assert!(approves(&worker, "hq", "1000").await && !approves(&worker, "hq", "1001").await);
    give(&chief.admin, &worker.id, json!({ "roles": ["clerk"] })).await.expect(201);

    let unlimited = office.world.grant(101, &worker.id, approver(json!(null))).await;
    exceeds(chief.admin.delete(&grant_path(&unlimited))).await;
}

async fn a_bound_cannot_be_shed_through_a_role_that_only_assigns(engine: Engine) {
    let office = Office::open(engine).await;
    for key in ["steward", "unlisted"] {
        role(&office, key, &["admin:users_manage"], &["approver"]).await;
    }
    role(&office, "chief", &["admin:users_manage", "orders:approve"], &["steward", "approver"]).await;
    let bounded = |role: &str| json!({ "roles": [role], "limit": up_to("1000"), "expiryDate": "2030-01-02" });
    let chief = office.person("chief", &[bounded("chief"), json!({ "roles": ["people"] })]).await;
    let (accomplice, worker) = (office.person("accomplice", &[]).await, office.person("worker", &[]).await);
    for key in ["steward", "unlisted"] {
        for bound in ["limit", "expiryDate"] {
            let mut grant = bounded(key);
            grant[bound] = json!(null);
            exceeds(give(&chief.admin, &accomplice.id, grant)).await;
        }
        give(&chief.admin, &accomplice.id, bounded(key)).await.expect(201);
    }
    exceeds(give(&accomplice.admin, &chief.id, json!({ "roles": ["approver"], "expiryDate": "2030-01-02" }))).await;
    give(&accomplice.admin, &worker.id, bounded("approver")).await.expect(201);
}

async fn a_position_is_filled_only_by_someone_whose_rights_last_as_long(engine: Engine) {
    let office = Office::open(engine).await;
    role(&office, "steward", &["admin:users_manage"], &["approver"]).await;
    let (stand_in, worker) = (office.person("stand_in", &[]).await, office.person("worker", &[]).await);
    let (acting, _) = position(&office, "acting", json!({ "roles": ["steward"], "expiryDate": "2030-01-02" })).await;
    office.world.admin.post(&acting, json!({ "userIds": [stand_in.id] })).await.expect(200);
    let (lasting, _) = position(&office, "lasting", json!({ "roles": ["approver"] })).await;
    let (brief, _) = position(&office, "brief", json!({ "roles": ["approver"], "expiryDate": "2030-01-02" })).await;
    exceeds(appoint(&stand_in, &lasting, &worker)).await;
    appoint(&stand_in, &brief, &worker).await.expect(200);

    // A profile has no end, so the same role is enough through one.
    let steward = office.person("steward", &[]).await;
    office.world.admin.put("/v1/firms/101/profiles", json!({ "1": "steward" })).await.expect(200);
    office.world.map(101, &steward.id, json!({ "profileId": 1 })).await;
    appoint(&steward, &lasting, &worker).await.expect(200);
    exceeds(stand_in.admin.delete(&format!("{lasting}/{}", worker.id))).await;
    stand_in.admin.put("/v1/firms/101/profiles", json!({ "1": "approver" })).await.expect(403);
    stand_in.admin.put(&format!("/v1/firms/101/mappings/{}", worker.id), json!({ "profileId": 1 })).await.expect(403);
}

async fn a_delegated_role_assigns_nothing(engine: Engine) {
    let office = Office::open(engine).await;
    office.world.admin.patch("/v1/roles/clerk", json!({ "assignWith": "orders:read" })).await.expect(200);
    role(&office, "foreman", &["orders:read"], &["clerk"]).await;
    let (reader, deputy) = (office.person("reader", &[]).await, office.person("deputy", &[]).await);
    let source = office.world.grant(101, &reader.id, json!({ "capabilities": ["orders:read"] })).await;
    let lent = json!({ "delegatedFrom": source, "roles": ["foreman"], "expiryDate": "2030-01-02" });
    give(&reader.admin, &deputy.id, lent).await.expect(201);
    deputy.admin.get("/v1/firms/101/users").await.expect(403);
    give(&deputy.admin, &reader.id, json!({ "roles": ["clerk"], "expiryDate": "2030-01-02" })).await.expect(403);
}

async fn an_inactive_role_counts_when_it_is_given_and_not_when_it_is_held(engine: Engine) {
    let office = Office::open(engine).await;
    role(&office, "buyer", &["orders:approve"], &[]).await;
    let manager = office.person("manager", &[json!({ "roles": ["people"] })]).await;
    let held = json!({ "roles": ["people", "approver"], "capabilities": ["orders:read", "orders:approve"] });
    let (chief, worker) = (office.person("chief", &[held]).await, office.person("worker", &[]).await);
    let (members, grant) = position(&office, "buyer", json!({ "roles": ["buyer"] })).await;
    for key in ["buyer", "approver"] {
        office.world.admin.patch(&format!("/v1/roles/{key}"), json!({ "active": false })).await.expect(200);
    }
    exceeds(appoint(&manager, &members, &worker)).await;
    exceeds(manager.admin.delete(&grant)).await;
    appoint(&chief, &members, &worker).await.expect(200);
    exceeds(manager.admin.delete(&format!("{members}/{}", worker.id))).await;
    exceeds(give(&chief.admin, &worker.id, json!({ "capabilities": ["orders:*"] }))).await;
}
