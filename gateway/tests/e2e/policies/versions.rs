//! Uploading, activating, rolling back, and what outlives a restart.

use cba_directory::sha256_hex;
use cba_policy_runtime::RBAC_WASM;

use super::{
    Shop,
    modules::{allowing, refusing},
};
use crate::harness::{Engine, both_engines, eventually, json};

both_engines!(
    only_the_newest_fifty_versions_and_those_in_use_are_kept,
    a_version_decides_from_its_activation_to_its_rollback,
    versions_reach_every_gateway_and_survive_a_restart,
    an_upgrade_replaces_rbac_only_if_the_operator_has_not,
    every_change_is_audited,
    only_a_csa_changes_policies,
);

async fn a_version_decides_from_its_activation_to_its_rollback(engine: Engine) {
    let shop = Shop::open(engine).await;
    let delete = || shop.clerk.api.delete("/api/orders/7");
    let module = refusing("orders:delete");
    let stored = shop.upload("guard", module.clone()).await.expect(201);
    assert_eq!((&stored["version"], &stored["sha256"]), (&json!(1), &json!(sha256_hex(&module))));
    delete().await.expect(200);
    shop.roll_back("guard").await.refused(409, "nothing_to_roll_back");

    shop.change("guard", json!({ "activeVersion": 1 })).await.expect(200);
    delete().await.expect(403);
    shop.clerk.api.get("/api/orders").await.expect(200);
    assert_eq!(
        shop.change("guard", json!({ "activeVersion": 2 })).await.expect(422)["errors"][0]["field"],
        "activeVersion"
    );
    delete().await.expect(403);

    shop.activate("guard", allowing()).await;
    delete().await.expect(200);
    assert_eq!(shop.world.node.metric("cba_policy_version", &[r#"policy="guard""#]).await, 2.0);
    assert_eq!(shop.roll_back("guard").await.expect(200)["activeVersion"], 1);
    delete().await.expect(403);

    shop.world.admin.delete("/v1/policies/guard").await.expect(204);
    delete().await.expect(200);
}

async fn versions_reach_every_gateway_and_survive_a_restart(engine: Engine) {
    let mut shop = Shop::open(engine).await;
    let second = shop.world.second_gateway().await;
    let elsewhere = shop.clerk.api.at(&second.public);
    elsewhere.delete("/api/orders/7").await.expect(200);
    shop.activate("guard", refusing("orders:delete")).await;
    shop.shadow("guard", allowing()).await;
    eventually("the other gateway refuses", async || elsewhere.delete("/api/orders/7").await.status == 403).await;
    drop(second);

    shop.world.restart().await;
    shop.clerk.api.delete("/api/orders/7").await.expect(403);
    let policies = shop.world.admin.get("/v1/policies").await.expect(200);
    assert_eq!(policies.column("name"), ["rbac", "guard"]);
    assert_eq!(policies.column("latestVersion"), [1, 2]);
    assert_eq!(policies.column("shadowVersion"), [json!(null), json!(2)]);
    assert_eq!(shop.world.admin.get("/v1/policies/guard/versions/2/module").await.expect(200).bytes, allowing());
}

async fn an_upgrade_replaces_rbac_only_if_the_operator_has_not(engine: Engine) {
    let mut shop = Shop::open(engine).await;
    let rbac = shop.world.admin.get("/v1/policies/rbac/versions").await.expect(200);
    assert_eq!(rbac.column("sha256"), [sha256_hex(RBAC_WASM)]);
    let upgrade = async |shop: &Shop, module: Vec<u8>| {
        shop.world.node.gateway().directory().install_shipped_policy(&module).await.unwrap();
        shop.world.admin.get("/v1/policies/rbac").await.expect(200)["activeVersion"].clone()
    };
    assert_eq!(upgrade(&shop, refusing("payroll:read")).await, 2);

    shop.activate("rbac", allowing()).await;
    assert_eq!(upgrade(&shop, refusing("")).await, 3);
    shop.world.restart().await;
    shop.clerk.api.get("/api/payroll").await.expect(200);
}

async fn every_change_is_audited(engine: Engine) {
    let shop = Shop::open(engine).await;
    shop.shadow("guard", allowing()).await;
    shop.change("guard", json!({ "firmIds": [101] })).await.expect(200);
    shop.change("guard", json!({ "activeVersion": 1 })).await.expect(200);
    shop.roll_back("guard").await.expect(200);
    shop.upload("guard", b"not wasm".to_vec()).await.expect(422);
    shop.world.admin.delete("/v1/policies/guard").await.expect(204);

    let audit = shop.world.admin.get("/v1/audit?targetType=policy&targetId=guard").await.expect(200);
    let actions = ["DELETED", "ROLLED_BACK", "ACTIVATED", "UPDATED", "SHADOWED", "UPLOADED"];
    assert_eq!(audit.column("action"), actions.map(|action| format!("POLICY_{action}")));
    assert_eq!(audit.column("actor"), ["admin"; 6]);
    assert_eq!(audit["items"][2]["newValue"]["activeVersion"], 1);
    assert_eq!(audit["items"][5]["newValue"]["sha256"], sha256_hex(allowing()));
}

async fn only_a_csa_changes_policies(engine: Engine) {
    let shop = Shop::open(engine).await;
    let cga = shop.world.user_with("groupadmin", json!({ "roleType": "CGA", "groupIds": [shop.firm.group] })).await;
    for other in [&shop.world.sign_in(&cga, shop.firm.id).await.admin, &shop.clerk.admin] {
        other.request("POST", "/v1/policies/rbac/versions").body(allowing()).await.expect(403);
        other.put("/v1/policies/rbac", json!({ "shadowVersion": 1 })).await.expect(403);
        other.request("POST", "/v1/policies/rbac/rollback").await.expect(403);
        other.request("POST", "/v1/policies/rbac/versions/1/replay").await.expect(403);
        other.delete("/v1/policies/rbac").await.expect(403);
    }
}

async fn only_the_newest_fifty_versions_and_those_in_use_are_kept(engine: Engine) {
    let shop = Shop::open(engine).await;
    shop.activate("guard", allowing()).await;
    shop.activate("guard", allowing()).await;
    shop.shadow("guard", allowing()).await;
    for _ in 4..=55 {
        shop.push("guard", allowing()).await;
    }
    let kept = shop.world.admin.get("/v1/policies/guard/versions?pageSize=100").await.column("version");
    assert_eq!(kept, (6..=55).rev().chain([3, 2, 1]).collect::<Vec<i64>>());
    shop.change("guard", json!({ "activeVersion": 5 })).await.invalid(&["activeVersion"]);
    assert_eq!(shop.roll_back("guard").await.expect(200)["activeVersion"], 1);
    shop.clerk.api.get("/api/orders").await.expect(200);
}
