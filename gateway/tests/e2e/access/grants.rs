//! A grant's period, limit and fields.

use super::{Office, approves, give, grant_path, is_allowed, reads, up_to};
use crate::harness::{Engine, both_engines, json};

both_engines!(
    a_date_is_a_whole_day_in_the_firms_time_zone,
    a_limit_includes_its_bounds_and_nothing_unreadable_meets_it,
    scope_and_limit_must_be_met_by_the_same_grant,
    a_faulty_grant_names_its_fields,
    grants_are_found_by_assignee_scope_and_capability,
    an_account_holds_no_more_grants_than_the_setting_allows,
);

async fn a_date_is_a_whole_day_in_the_firms_time_zone(engine: Engine) {
    let office = Office::open(engine).await;
    let july = json!({ "roles": ["approver"], "effectiveDate": "2030-07-01", "expiryDate": "2030-07-31" });
    let worker = office.person("worker", &[july]).await;
    for (time, allowed) in [
        ("2030-06-30T23:59:59+02:00", false),
        ("2030-07-01T00:00:00+02:00", true),
        ("2030-07-31T23:59:59+02:00", true),
        ("2030-08-01T00:00:00+02:00", false),
    ] {
        office.travel_to(time);
        assert_eq!(reads(&worker, "hq").await, allowed, "{time}");
    }
    office.world.admin.patch("/v1/firms/101", json!({ "timeZone": "Europe/London" })).await.expect(200);
    assert!(reads(&worker, "hq").await);
}

async fn a_limit_includes_its_bounds_and_nothing_unreadable_meets_it(engine: Engine) {
    let office = Office::open(engine).await;
    let limit = json!({ "min": 0.1, "max": "5000", "currency": "eur" });
    let worker = office.person("worker", &[json!({ "roles": ["approver"], "limit": limit })]).await;
    let unlimited = office.person("unlimited", &[json!({ "roles": ["approver"] })]).await;
    for (total, currency, allowed) in [
        ("0.1", "EUR", true),
        ("5000.00", "EUR", true),
        (r#""5e3""#, "eur", true),
        ("0.09999999999999999999", "EUR", false),
        ("5000.00000000000000001", "EUR", false),
        ("-1", "EUR", false),
        ("null", "EUR", false),
        (r#""1.000,00""#, "EUR", false),
        ("100", "RSD", false),
        ("100", "", false),
    ] {
        let body = format!(r#"{{"total": {total}, "currency": "{currency}"}}"#);
        let send = |api: &crate::harness::Api| {
            api.request("POST", "/units/hq/orders").header("content-type", "application/json").body(body.clone())
        };
        assert_eq!(is_allowed(&send(&worker.api).await), allowed, "{body}");
        assert_eq!(send(&unlimited.api).await.expect(200)["body"], body);
    }
    assert!(reads(&worker, "hq").await, "a limit binds only what is monetary");
}

async fn scope_and_limit_must_be_met_by_the_same_grant(engine: Engine) {
    let office = Office::open(engine).await;
    let grant = |scope: &str, max| json!({ "roles": ["approver"], "scopeUnitId": scope, "limit": up_to(max) });
    let worker = office.person("worker", &[grant(&office.finance, "100"), grant(&office.sales, "9000")]).await;
    assert!(approves(&worker, "accounting", "100").await && approves(&worker, "sales", "9000").await);
    assert!(!approves(&worker, "accounting", "101").await);
}

async fn a_faulty_grant_names_its_fields(engine: Engine) {
    let office = Office::open(engine).await;
    let (admin, worker) = (&office.world.admin, office.person("worker", &[]).await);
    office.world.firm(102).await;
    let foreign = office.world.unit(102, "department", "hq", &[]).await;
    for (field, faulty) in [
        ("roles", json!({ "roles": ["nobody"] })),
        ("roles", json!({})),
        ("capabilities", json!({ "capabilities": ["orders:raed"] })),
        ("scopeUnitId", json!({ "roles": ["clerk"], "scopeUnitId": foreign })),
        ("scopeUnitID", json!({ "roles": ["clerk"], "scopeUnitID": office.hq })),
        ("expiryDate", json!({ "roles": ["clerk"], "effectiveDate": "2030-02-02", "expiryDate": "2030-02-01" })),
        ("expiryDate", json!({ "roles": ["clerk"], "expiryDate": "2030-02-30" })),
        ("basis", json!({ "roles": ["clerk"], "basis": "whim" })),
        ("limit", json!({ "roles": ["clerk"], "limit": up_to("1") })),
        ("limit.max", json!({ "roles": ["approver"], "limit": { "min": 2, "max": 1, "currency": "EUR" } })),
        ("limit.max", json!({ "roles": ["approver"], "limit": up_to("mnogo") })),
        ("limit.currency", json!({ "roles": ["approver"], "limit": { "max": 1, "currency": "€" } })),
    ] {
        give(admin, &worker.id, faulty).await.invalid(&[field]);
    }
    give(admin, &office.world.user("outsider", &[]).await.id, json!({ "roles": ["clerk"] }))
        .await
        .invalid(&["assignedTo"]);
    assert_eq!(admin.get("/v1/grant-assignments").await["total"], 0);
}

async fn grants_are_found_by_assignee_scope_and_capability(engine: Engine) {
    let office = Office::open(engine).await;
    let admin = &office.world.admin;
    let promotion =
        json!({ "roles": ["approver"], "scopeUnitId": office.sales, "basis": "promotion", "basedOn": "Odluka 7/30" });
    let seller = office.person("seller", &[promotion]).await;
    office.person("reader", &[json!({ "capabilities": ["*:read"] })]).await;
    for (query, names) in [
        (format!("assignedTo={}&scope=&grantedCapability=", seller.id), json!(["seller"])),
        (format!("scope={}", office.sales), json!(["seller"])),
        ("grantedCapability=orders:approve".to_owned(), json!(["seller"])),
        ("grantedCapability=orders:read".to_owned(), json!(["seller", "reader"])),
        ("grantedCapability=admin:users_read".to_owned(), json!([])),
    ] {
        assert_eq!(
            json!(admin.get(&format!("/v1/grant-assignments?{query}")).await.expect(200).column("assigneeName")),
            names,
            "{query}"
        );
    }
    let path = grant_path(&admin.get("/v1/grant-assignments?role=approver").await.string("/items/0/id"));
    let changed = admin.patch(&path, json!({ "scopeUnitId": null, "limit": up_to("10.50") })).await.expect(200);
    assert_eq!(
        [&changed["basis"], &changed["basedOn"], &changed["limit"]["max"]],
        ["promotion", "Odluka 7/30", "10.50"]
    );
    assert_eq!((approves(&seller, "hq", "10.5").await, approves(&seller, "sales", "11").await), (true, false));
}

async fn an_account_holds_no_more_grants_than_the_setting_allows(engine: Engine) {
    let office = Office::with(engine, "limits.grants_per_account = 2").await;
    let (admin, clerk) = (&office.world.admin, json!({ "roles": ["clerk"] }));
    let worker = office.person("worker", &[clerk.clone(), clerk.clone()]).await;
    assert!(
        give(admin, &worker.id, clerk)
            .await
            .invalid(&["assignedTo"])
            .string("/detail")
            .contains("limits.grants_per_account")
    );

    let to_unit = |unit: &str| {
        admin.post(
            "/v1/grant-assignments",
            json!({ "firmId": 101, "assignedTo": { "unitId": unit }, "roles": ["clerk"] }),
        )
    };
    office.world.join(&office.hq, &worker.id).await;
    to_unit(&office.hq).await.invalid(&["assignedTo"]);
    to_unit(&office.sales).await.expect(201);
    admin
        .post(&format!("/v1/units/{}/members", office.sales), json!({ "userIds": [worker.id] }))
        .await
        .invalid(&["userIds"]);
}
