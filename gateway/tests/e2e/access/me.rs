//! What `/api/auth/me` tells a front end.

use super::{Office, up_to};
use crate::harness::{Engine, both_engines, json, pluck};

both_engines!(me_lists_what_is_held_by_scope_and_at_any_unit);

async fn me_lists_what_is_held_by_scope_and_at_any_unit(engine: Engine) {
    let office = Office::open(engine).await;
    let grants = [
        json!({ "roles": ["clerk"] }),
        json!({ "roles": ["approver"], "scopeUnitId": office.finance, "limit": up_to("5000"), "expiryDate": "2030-01-31" }),
        json!({ "roles": ["people"], "effectiveDate": "2030-03-01" }),
    ];
    let worker = office.person("worker", &grants).await;
    let me = worker.api.get("/api/auth/me").await.expect(200);
    assert_eq!(
        (&me["user"]["username"], &me["firm"]["id"], &me["roles"]),
        (&json!("worker"), &json!(101), &json!(["approver", "clerk"]))
    );
    assert_eq!(me["capabilities"], json!(["auth:me", "firm:access", "orders:approve", "orders:read"]));
    assert_eq!(me["changesAt"], "2030-01-31T23:00:00Z");
    let (firm_wide, finance) = (&me["scopes"][0], &me["scopes"][1]);
    assert_eq!(firm_wide["capabilities"][2], json!({ "key": "orders:read", "visibility": "own", "limit": null }));
    assert_eq!(
        (&finance["unit"]["key"], &finance["covers"]),
        (&json!("finance"), &json!({ "department": ["accounting", "finance"] }))
    );
    assert_eq!(
        pluck(&finance["capabilities"], "limit"),
        json!([{ "min": null, "max": "5000", "currency": "EUR" }, null])
    );

    let shows_approve = async |unit: &str| {
        let me = worker.api.get(&format!("/api/auth/me?unit=department:{unit}")).await.expect(200);
        me["capabilities"].as_array().unwrap().contains(&json!("orders:approve"))
    };
    assert_eq!((shows_approve("accounting").await, shows_approve("sales").await), (true, false));
    office.travel_to("2030-01-31T23:00:00Z");
    assert!(!shows_approve("accounting").await);
    assert!(worker.admin.get("/api/auth/me").await.expect(200)["firm"].is_null());
}
