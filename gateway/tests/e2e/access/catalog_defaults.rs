//! A catalogue's default capability stays within that catalogue's roles and firms.

use crate::harness::{Engine, World, both_engines, json};

both_engines!(a_default_enters_its_catalogues_roles_and_its_firms_own);

const DEFAULT: &str = "timesheets:submit";

async fn a_default_enters_its_catalogues_roles_and_its_firms_own(engine: Engine) {
    let world = World::start(engine).await;
    for catalog in ["warehouse", "core-erp"] {
        world.apply_catalog(catalog).await;
    }
    world.route_table("copied", json!([{ "method": "POST", "path": "/hours", "capability": DEFAULT }])).await;
    let firm = world.firm(101).await;
    world.admin.post("/v1/roles", json!({ "key": "own", "firmId": 101 })).await.expect(201);
    world.admin.post("/v1/roles", json!({ "key": "shared" })).await.expect(201);
    let service = world.admin.bearer(&world.service_key(101).await.1);
    let mut holders = Vec::new();
    for role in ["erp_accountant", "menadzer", "own", "shared"] {
        let holder = world.member(&firm, &format!("holder.{role}")).await;
        let grant = world.grant(101, &holder.id, json!({ "roles": [role] })).await;
        holders.push((holder, grant));
    }

    for (table, expected) in [
        ("core-erp", [true, false, true, true]),
        ("warehouse", [true, false, false, false]),
        ("copied", [true, false, true, true]),
    ] {
        world.change_firm(101, json!({ "routeTable": table })).await;
        let listed = world.admin.get(&format!("/v1/grant-assignments?grantedCapability={DEFAULT}")).await.column("id");
        for ((holder, grant), holds) in holders.iter().zip(expected) {
            let question = json!({
                "subject": { "type": "user", "id": holder.username },
                "action": { "name": DEFAULT },
                "resource": { "type": "firm", "id": "101" },
            });
            let decided = service.post("/access/v1/evaluation", question).await.expect(200)["decision"] == true;
            let me = holder.api.get("/api/auth/me").await;
            let shown = me["capabilities"].as_array().unwrap().contains(&json!(DEFAULT));
            assert_eq!([decided, shown, listed.contains(&json!(grant))], [holds; 3], "{table}: {}", holder.username);
        }
    }
}
