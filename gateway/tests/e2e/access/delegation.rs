//! Anyone can hand over part of their own grant, for a while.

use super::{Office, approves, give, grant_path, reads, up_to};
use crate::harness::{Engine, Member, Value, both_engines, json};

both_engines!(
    a_delegation_is_never_wider_than_its_source_and_cannot_be_passed_on,
    a_delegation_shrinks_and_ends_with_its_source,
    a_delegation_of_a_positions_grant_ends_when_the_giver_leaves_it,
    a_delegation_shows_no_more_rows_than_its_source,
);

/// A manager who approves up to 5,000 EUR in Finance during the first half of 2030, and a deputy with nothing.
async fn manager_and_deputy(office: &Office) -> (Member, Member, Value) {
    let (manager, deputy) = (office.person("manager", &[]).await, office.person("deputy", &[]).await);
    let held = json!({
        "roles": ["approver"], "scopeUnitId": office.finance, "limit": up_to("5000"),
        "effectiveDate": "2030-01-15", "expiryDate": "2030-06-30",
    });
    let february = json!({
        "delegatedFrom": office.world.grant(101, &manager.id, held).await, "capabilities": ["orders:approve"],
        "scopeUnitId": office.accounting, "limit": up_to("1000"), "effectiveDate": "2030-02-01", "expiryDate": "2030-02-28",
    });
    (manager, deputy, february)
}

async fn a_delegation_is_never_wider_than_its_source_and_cannot_be_passed_on(engine: Engine) {
    let office = Office::open(engine).await;
    let (manager, deputy, february) = manager_and_deputy(&office).await;
    for (field, wider) in [
        ("scopeUnitId", json!(office.hq)),
        ("scopeUnitId", json!(null)),
        ("limit", up_to("5001")),
        ("limit", json!(null)),
        ("limit", json!({ "max": 1, "currency": "RSD" })),
        ("effectiveDate", json!("2030-01-14")),
        ("expiryDate", json!("2030-07-01")),
        ("expiryDate", json!(null)),
        ("capabilities", json!(["orders:approve", "admin:users_manage"])),
    ] {
        let mut delegation = february.clone();
        delegation[field] = wider;
        give(&manager.admin, &deputy.id, delegation).await.invalid(&[field]);
    }
    give(&deputy.admin, &deputy.id, february.clone()).await.invalid(&["delegatedFrom"]);
    give(&manager.admin, &manager.id, february.clone()).await.invalid(&["assignedTo"]);

    let made = give(&manager.admin, &deputy.id, february.clone()).await.expect(201);
    assert_eq!((&made["basis"], &made["delegatorId"]), (&json!("delegation"), &json!(manager.id)));
    for (time, allowed) in [
        ("2030-01-31T23:59:00+01:00", false),
        ("2030-03-01T00:00:00+01:00", false),
        ("2030-02-28T23:59:00+01:00", true),
    ] {
        office.travel_to(time);
        assert_eq!(approves(&deputy, "accounting", "1000").await, allowed, "{time}");
    }
    assert!(
        !approves(&deputy, "accounting", "1001").await
            && !approves(&deputy, "finance", "1").await
            && !reads(&deputy, "accounting").await
    );

    let (path, mut onward) = (grant_path(&made.string("/id")), february);
    onward["delegatedFrom"] = made["id"].clone();
    give(&deputy.admin, &office.person("third", &[]).await.id, onward).await.invalid(&["delegatedFrom"]);
    deputy.admin.patch(&path, json!({ "expiryDate": "2030-06-30" })).await.expect(403);
    manager.admin.patch(&path, json!({ "expiryDate": "2030-12-31" })).await.invalid(&["expiryDate"]);
    manager.admin.delete(&path).await.expect(204);
    assert!(!approves(&deputy, "accounting", "1000").await);
}

async fn a_delegation_shrinks_and_ends_with_its_source(engine: Engine) {
    let office = Office::open(engine).await;
    let (manager, deputy, february) = manager_and_deputy(&office).await;
    let (admin, source) = (&office.world.admin, grant_path(february["delegatedFrom"].as_str().unwrap()));
    give(&manager.admin, &deputy.id, february).await.expect(201);
    office.travel_to("2030-02-10T12:00:00Z");
    let (account, members) = (format!("/v1/users/{}", manager.id), format!("/v1/groups/{}/users", office.firm.group));
    let both = |path: &str, field: &str, less: Value, again: Value| {
        (admin.patch(path, json!({ field: less })), admin.patch(path, json!({ field: again })))
    };
    let changes = [
        both(&source, "limit", up_to("999"), up_to("5000")),
        both(&source, "expiryDate", json!("2030-02-09"), json!(null)),
        both(&source, "scopeUnitId", json!(office.sales), json!(office.finance)),
        both("/v1/roles/approver", "capabilities", json!(["orders:read"]), json!(["orders:*"])),
        both(&format!("/v1/units/{}", office.accounting), "parentIds", json!([]), json!([office.finance])),
        both(&account, "status", json!("suspended"), json!("active")),
        (admin.delete(&format!("{members}/{}", manager.id)), admin.post(&members, json!({ "userIds": [manager.id] }))),
    ];
    for (index, (shrink, restore)) in changes.into_iter().enumerate() {
        assert!(approves(&deputy, "accounting", "1000").await, "before change {index}");
        assert!(shrink.await.status < 300);
        assert!(!approves(&deputy, "accounting", "1000").await, "after change {index}");
        restore.await.expect(200);
    }
    admin.delete(&source).await.expect(204);
    assert!(!approves(&deputy, "accounting", "1000").await);
    assert_eq!(admin.get("/v1/audit?action=GRANT_REVOKED").await["total"], 2);
}

async fn a_delegation_of_a_positions_grant_ends_when_the_giver_leaves_it(engine: Engine) {
    let office = Office::open(engine).await;
    let (world, position) = (&office.world, office.world.unit(101, "position", "treasurer", &[]).await);
    let (holder, deputy) = (office.person("holder", &[]).await, office.person("deputy", &[]).await);
    world.join(&position, &holder.id).await;
    let source = json!({ "firmId": 101, "assignedTo": { "unitId": position }, "roles": ["approver"] });
    let source = world.admin.post("/v1/grant-assignments", source).await.expect(201).string("/id");
    give(
        &holder.admin,
        &deputy.id,
        json!({ "delegatedFrom": source, "roles": ["approver"], "expiryDate": "2030-12-31" }),
    )
    .await
    .expect(201);
    assert!(reads(&deputy, "hq").await);
    world.admin.delete(&format!("/v1/units/{position}/members/{}", holder.id)).await.expect(204);
    assert!(!reads(&deputy, "hq").await);
}

async fn a_delegation_shows_no_more_rows_than_its_source(engine: Engine) {
    let office = Office::open(engine).await;
    let (clerk, deputy) = (office.person("clerk", &[]).await, office.person("deputy", &[]).await);
    office.world.map(101, &deputy.id, json!({ "korid": 8 })).await;
    let source = office.world.grant(101, &clerk.id, json!({ "roles": ["clerk"] })).await;
    let delegation = json!({ "delegatedFrom": source, "capabilities": ["orders:read"], "expiryDate": "2030-12-31" });
    give(&clerk.admin, &deputy.id, delegation).await.expect(201);
    deputy.api.get("/orders").await.expect(403);
    office.world.map(101, &clerk.id, json!({ "korid": 5 })).await;
    let obligations = deputy.api.get("/orders").await.expect(200).context()["obligations"].clone();
    assert_eq!(obligations, json!({ "anyOf": [{ "owner": 5 }] }));
}
