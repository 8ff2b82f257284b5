//! A firm's own administrator runs its accounts, and can become nobody who holds more than they could give.

use super::{Office, give, up_to};
use crate::harness::{Call, Engine, Member, PASSWORD, Value, both_engines, json, pluck};

both_engines!(
    they_create_edit_reset_and_switch_off,
    whatever_a_colleague_holds_counts,
    an_account_with_any_tie_to_another_firm_is_out_of_reach,
    a_scoped_one_manages_the_people_beneath_their_unit,
    no_wildcard_gives_the_two_capabilities,
);

fn steward() -> Value {
    json!({ "roles": ["people", "lead"], "capabilities": ["admin:accounts_manage"] })
}

fn reset(by: &Member, id: &str) -> Call {
    by.admin.request("POST", &format!("/v1/users/{id}/reset-password"))
}

fn newcomer(name: &str, mut fields: Value) -> Value {
    (fields["username"], fields["email"]) = (json!(name), json!(format!("{name}@example.com")));
    fields
}

async fn they_create_edit_reset_and_switch_off(engine: Engine) {
    let office = Office::open(engine).await;
    let (world, boss) = (&office.world, office.person("boss", &[steward()]).await);
    let made = boss.admin.post("/v1/users", newcomer("clerk", json!({ "password": PASSWORD }))).await.expect(201);
    assert_eq!(made["groupIds"], json!([office.firm.group]));
    let (id, path) = (made.string("/id"), format!("/v1/users/{}", made.string("/id")));
    let elsewhere = world.firm(102).await.group;
    for (fields, status) in [
        (json!({ "roleType": "CGA" }), 403),
        (json!({ "groupIds": [elsewhere] }), 422),
        (json!({ "profilePerFirm": { "101": 1 } }), 422),
    ] {
        boss.admin.post("/v1/users", newcomer("other", fields.clone())).await.expect(status);
        boss.admin.patch(&path, fields).await.expect(403);
    }
    assert_eq!(boss.admin.patch(&path, json!({ "firstName": "Šef" })).await.expect(200)["firstName"], "Šef");
    for _ in 0..5 {
        world.login("clerk", "wrong").await;
    }
    assert_eq!(boss.admin.get(&path).await["status"], "locked");
    boss.admin.request("POST", &format!("{path}/unlock")).await.expect(200);
    let password = reset(&boss, &id).await.expect(200).string("/temporaryPassword");
    boss.admin.delete(&path).await.expect(204);
    assert_ne!(world.login("clerk", &password).await.status, 200);
    boss.admin.patch(&path, json!({ "status": "active" })).await.expect(200);
    world.login("clerk", &password).await.expect(200);
    world.admin.patch(&path, json!({ "status": "suspended" })).await.expect(200);
    boss.admin.patch(&path, json!({ "status": "active" })).await.refused(403, "forbidden");
    boss.admin.delete(&path).await.refused(403, "forbidden");
    world.admin.patch(&path, json!({ "status": "active" })).await.expect(200);
    reset(&boss, &boss.id).await.refused(403, "exceeds_own_rights");

    let too_much = newcomer("chief", json!({ "role": "approver" }));
    boss.admin.post("/v1/firms/101/users", too_much).await.refused(403, "exceeds_own_rights");
    boss.admin
        .post("/v1/firms/101/users", newcomer("chief", json!({ "role": "lead", "limit": up_to("5") })))
        .await
        .invalid(&["limit"]);
    assert_eq!(world.admin.get("/v1/users?q=chief").await["total"], 0);

    let firms = format!("/v1/groups/{}/firms", office.firm.group);
    world.admin.post(&firms, json!({ "firmIds": [102] })).await.expect(200);
    for path in ["/v1/users", "/v1/firms/101/users"] {
        boss.admin.post(path, newcomer("late", json!({}))).await.refused(403, "no_group_of_its_own");
    }
}

async fn whatever_a_colleague_holds_counts(engine: Engine) {
    let office = Office::open(engine).await;
    let (world, boss) = (&office.world, office.person("boss", &[steward()]).await);
    let approver = json!({ "roles": ["approver"] });
    let chief = office.person("chief", &[]).await;
    let source = world.grant(101, &chief.id, approver).await;

    let later = office.person("later", &[json!({ "roles": ["approver"], "effectiveDate": "2031-01-01" })]).await;
    let deputy = office.person("deputy", &[]).await;
    let lent = json!({ "delegatedFrom": source, "roles": ["approver"], "expiryDate": "2030-02-01" });
    give(&chief.admin, &deputy.id, lent).await.expect(201);
    world.admin.delete(&format!("/v1/users/{}", chief.id)).await.expect(204);
    let member = office.person("member", &[]).await;
    world.join(&office.sales, &member.id).await;
    let to_unit = json!({ "firmId": 101, "assignedTo": { "unitId": office.sales }, "roles": ["approver"] });
    world.admin.post("/v1/grant-assignments", to_unit).await.expect(201);
    world.admin.patch(&format!("/v1/units/{}", office.sales), json!({ "active": false })).await.expect(200);
    let (profiled, unexplained) = (office.person("profiled", &[]).await, office.person("unexplained", &[]).await);
    world.admin.put("/v1/firms/101/profiles", json!({ "1": "approver" })).await.expect(200);
    world.map(101, &profiled.id, json!({ "profileId": 1 })).await;
    world.map(101, &unexplained.id, json!({ "profileId": 2 })).await;
    world.admin.patch("/v1/roles/approver", json!({ "active": false })).await.expect(200);

    for person in [&chief, &later, &deputy, &member, &profiled, &unexplained] {
        let path = format!("/v1/users/{}", person.id);
        for call in [
            reset(&boss, &person.id),
            boss.admin.patch(&path, json!({ "email": "mine@example.com" })),
            boss.admin.patch(&path, json!({ "password": "Tudja1234" })),
            boss.admin.delete(&path),
            boss.admin.delete(&format!("{path}/sessions")),
        ] {
            call.await.refused(403, "exceeds_own_rights");
        }
    }
    office.travel_to("2030-02-02T12:00:00Z");
    reset(&boss, &deputy.id).await.expect(200);
}

async fn an_account_with_any_tie_to_another_firm_is_out_of_reach(engine: Engine) {
    let office = Office::open(engine).await;
    let (world, boss, own) = (&office.world, office.person("boss", &[steward()]).await, office.firm.group);
    let (other, dormant) = (world.firm(102).await.group, world.group("dormant", &[102]).await);
    let (empty, shared) = (world.group("empty", &[]).await, world.user("shared", &[own, other]).await);
    let (sleeper, unlinked) =
        (world.user("sleeper", &[own, dormant]).await, world.user("unlinked", &[own, empty]).await);
    world.admin.patch(&format!("/v1/groups/{dormant}"), json!({ "active": false })).await.expect(200);
    let leaver = world.user("leaver", &[own, other]).await;
    world.grant(102, &leaver.id, json!({ "roles": ["approver"] })).await;
    world.admin.patch(&format!("/v1/users/{}", leaver.id), json!({ "groupIds": [own] })).await.expect(200);
    for person in [shared, sleeper, unlinked, leaver] {
        reset(&boss, &person.id).await.refused(403, "shared_account");
    }
    for person in [world.cga("manager", &[own]).await.0, world.user("stranger", &[other]).await] {
        reset(&boss, &person.id).await.refused(403, "forbidden");
    }
}

async fn a_scoped_one_manages_the_people_beneath_their_unit(engine: Engine) {
    let office = Office::open(engine).await;
    let mut scoped = steward();
    scoped["scopeUnitId"] = json!(office.finance);
    let boss = office.person("boss", &[scoped]).await;
    let hire = |name: &str, fields| boss.admin.post("/v1/firms/101/users", newcomer(name, fields));
    for outside in [json!({}), json!({ "role": "clerk" }), json!({ "role": "clerk", "unitId": office.sales })] {
        hire("clerk", outside).await.refused(403, "exceeds_own_rights");
    }
    boss.admin.post("/v1/users", newcomer("clerk", json!({}))).await.refused(403, "exceeds_own_rights");
    let clerk = hire("clerk", json!({ "role": "clerk", "unitId": office.accounting })).await.expect(201).string("/id");
    reset(&boss, &clerk).await.expect(200);
    reset(&boss, &office.person("unplaced", &[]).await.id).await.expect(403);

    office.world.join(&office.sales, &clerk).await;
    reset(&boss, &clerk).await.expect(403);
    let listed = boss.admin.get("/v1/firms/101/users?q=clerk").await;
    assert_eq!(pluck(&listed["items"][0]["units"], "key"), json!(["accounting"]));
}

async fn no_wildcard_gives_the_two_capabilities(engine: Engine) {
    let office = Office::open(engine).await;
    let (world, keys) = (&office.world, ["admin:accounts_manage", "admin:units_manage"]);
    let wild = office.person("wild", &[json!({ "roles": ["people"], "capabilities": ["*:*"] })]).await;
    let (named, other) =
        (office.person("named", &[json!({ "capabilities": keys })]).await, office.person("other", &[]).await);
    world
        .route_table(
            "office",
            json!(keys.map(|key| json!({ "method": "GET", "path": key.replace("admin:", "/"), "capability": key }))),
        )
        .await;
    let held = wild.api.get("/api/auth/me").await.text();
    for key in keys {
        assert!(!held.contains(key), "{held}");
        wild.api.get(&key.replace("admin:", "/")).await.expect(403);
        named.api.get(&key.replace("admin:", "/")).await.expect(200);
        give(&wild.admin, &other.id, json!({ "capabilities": [key] })).await.refused(403, "exceeds_own_rights");
        let holders = world.admin.get(&format!("/v1/grant-assignments?grantedCapability={key}")).await;
        assert_eq!(holders.column("assigneeName"), ["named"]);
    }
    reset(&wild, &other.id).await.expect(403);
    reset(&named, &other.id).await.expect(200);

    // As a cluster could have it from the release before these were built in.
    let own =
        r#"INSERT INTO cba_capabilities VALUES ('admin:accounts_manage', '{"key":"admin:accounts_manage"}', NULL)"#;
    world.execute(own).await;
    world.admin.post("/v1/capabilities", json!({ "key": "any:change" })).await.expect(201);
    reset(&named, &other.id).await.expect(403);
}
