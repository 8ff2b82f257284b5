//! From nothing to a hundred imported, mapped and signed-in people, through the API alone.

use super::mapping::{firm_with_users, tenant_world};
use crate::harness::{Engine, PASSWORD, both_engines, json};

both_engines!(a_group_admin_brings_a_hundred_people_into_a_firm);

async fn a_group_admin_brings_a_hundred_people_into_a_firm(engine: Engine) {
    let world = tenant_world(engine).await;
    let firm =
        firm_with_users(&world, 101, "SELECT 1000 + n, 'radnik' || n, NULL, 3 FROM generate_series(1, 100) n").await;
    world.apply_catalog("warehouse").await;
    world.admin.patch("/v1/firms/101", json!({ "routeTable": "warehouse" })).await.expect(200);
    world.admin.patch(&format!("/v1/groups/{}", firm.group), json!({ "usernamePrefix": "bjn" })).await.expect(200);
    let (_, cga) = world.cga("manager", &[firm.group]).await;

    let rows: String = (1..=100).map(|n| format!("radnik{n}@example.com;radnik{n};{}\r\n", firm.group)).collect();
    let report =
        cga.request("POST", "/v1/users/import").body(format!("Email;Username;GroupId\r\n{rows}")).await.expect(200);
    assert_eq!(report["created"], 100);
    assert_eq!(cga.request("POST", "/v1/firms/101/mappings/auto").await.expect(200)["matched"], 100);
    cga.put("/v1/firms/101/profiles", json!({ "3": "magacioner" })).await.expect(200);

    for (n, row) in (1..).zip(report["rows"].as_array().unwrap()) {
        let login =
            world.login(&format!("bjn.radnik{n}"), row["temporaryPassword"].as_str().unwrap()).await.expect(200);
        let session = world.public.bearer(&login.string("/clusterToken"));
        let change = json!({ "oldPassword": row["temporaryPassword"], "newPassword": PASSWORD });
        session.post("/api/auth/change-password", change).await.expect(204);
        let firm_token = session.post("/api/auth/select-firm", json!({ "firmId": 101 })).await.string("/firmToken");
        let context = world.public.bearer(&firm_token).get("/api/zaduznice").await.expect(200).context();
        assert_eq!(context["obligations"], json!({ "anyOf": [{ "owner": 1000 + n }] }));
    }
}
