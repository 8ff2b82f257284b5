//! A customer's own facts reach policies and `me`, and survive the console's forms.

use super::{Office, console};
use crate::harness::{Engine, both_engines, eventually, json};

both_engines!(policies_and_me_are_told_the_customers_own_facts);

async fn policies_and_me_are_told_the_customers_own_facts(engine: Engine) {
    let office = Office::open(engine).await;
    let (world, admin) = (&office.world, &office.world.admin);
    let team = world.unit(101, "team", "a1", &[]).await;
    let facts = |mark: &str| json!({ "attributes": { "mark": mark, "size": 3 }, "identifiers": { "sap": mark } });
    let (team_path, sales) = (format!("/v1/units/{team}"), format!("/v1/units/{}", office.sales));
    for (path, mark) in [
        ("/v1/capabilities/orders:read", "of-capability"),
        ("/v1/roles/clerk", "of-role"),
        (&team_path, "of-team"),
        (&sales, "of-resource"),
    ] {
        admin.patch(path, facts(mark)).await.expect(200);
        assert_eq!(admin.get(path).await["identifiers"]["sap"], mark);
    }
    assert_eq!(admin.patch("/v1/roles/clerk", json!({ "type": "duty" })).await["type"], "duty");
    let mut grant = facts("of-grant");
    grant["roles"] = json!(["clerk"]);
    let worker = office.person("worker", &[grant]).await;
    world.join(&team, &worker.id).await;

    worker.api.get("/units/sales/orders").await.expect(403);
    eventually("the refusal is logged", async || admin.get("/v1/decisions").await["total"] != 0).await;
    for mark in ["of-capability", "of-role", "of-team", "of-resource", "of-grant", "duty"] {
        assert_eq!(world.count("cba_decisions", "input", &format!("input LIKE '%{mark}%'")).await, 1, "{mark}");
    }

    let mut operator = console(world).await;
    let form = [("key", "a1"), ("name", "Noćna"), ("attributes", "mark: of-team\r\nsize: 4\r\nshift: 22:00")];
    operator.submit(&format!("/firms/101/units/{team}/edit"), &form).await.expect(303);
    let me = worker.api.get("/api/auth/me").await;
    assert_eq!(me["teamDetails"][0]["name"], "Noćna");
    assert_eq!(me["teamDetails"][0]["attributes"], json!({ "mark": "of-team", "size": 4, "shift": "22:00" }));

    for faulty in
        [json!({ "": 1 }), json!({ "a": null }), json!({ "a": [[[[[1]]]]] }), json!({ "a": "x".repeat(3000) })]
    {
        admin.patch(&sales, json!({ "attributes": faulty })).await.invalid(&["attributes"]);
    }
    world.apply_catalog("warehouse").await;
    admin.patch("/v1/roles/sef", facts("exported")).await.expect(200);
    let exported = admin.get("/v1/catalogs/warehouse").await.expect(200).text();
    let again = admin.request("POST", "/v1/catalogs/warehouse/apply").body(exported).await.expect(200);
    assert_eq!(again["changes"], json!([]));
}
