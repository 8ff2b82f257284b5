//! Several policies for one firm, and what no policy can do.

use super::{
    Shop,
    modules::{allowing, always, refusing},
};
use crate::harness::{Engine, both_engines, json};

both_engines!(
    a_policy_binds_only_its_firms,
    a_second_policy_restricts_and_never_grants,
    the_obligations_of_all_policies_apply,
    no_firm_is_left_without_a_primary,
    no_policy_widens_the_gateways_own_checks_or_locks_out_a_csa,
);

async fn a_policy_binds_only_its_firms(engine: Engine) {
    let shop = Shop::open(engine).await;
    let other_firm = shop.world.firm(102).await;
    let other = shop.world.member(&other_firm, "other").await;
    let statuses = async || [shop.clerk.api.get("/api/orders").await.status, other.api.get("/api/orders").await.status];

    shop.activate("closed", refusing("")).await;
    assert_eq!(statuses().await, [403, 403]);
    shop.change("closed", json!({ "firmIds": [102] })).await.expect(200);
    assert_eq!(statuses().await, [200, 403]);
    assert_eq!(shop.change("closed", json!({ "firmIds": [999] })).await.expect(422)["errors"][0]["field"], "firmIds");
    assert_eq!(shop.change("closed", json!({ "primary": false })).await.expect(200)["firmIds"], json!([102]));
    shop.change("closed", json!({ "firmIds": null })).await.expect(200);
    assert_eq!(statuses().await, [403, 403]);
}

async fn a_second_policy_restricts_and_never_grants(engine: Engine) {
    let shop = Shop::open(engine).await;
    shop.activate("generous", allowing()).await;
    shop.activate("strict", refusing("orders:delete")).await;
    shop.clerk.api.get("/api/orders").await.expect(200);
    shop.clerk.api.get("/api/payroll").await.expect(403);
    let refused = shop.clerk.api.delete("/api/orders/7").await.expect(403);
    assert!(!refused.text().contains("marker"), "a policy's reason is for the operator");
    assert_eq!(shop.firm.echo.seen().len(), 1);
}

async fn the_obligations_of_all_policies_apply(engine: Engine) {
    let shop = Shop::open(engine).await;
    let (public, own) = (json!({ "anyOf": [{ "public": true }] }), json!({ "anyOf": [{ "owner": 17 }] }));
    shop.activate("a-public", always(&json!({ "allow": true, "obligations": public }))).await;
    assert_eq!(shop.clerk.api.get("/api/orders").await.expect(200).context()["obligations"], public);
    shop.activate("b-own", always(&json!({ "allow": true, "obligations": own }))).await;
    let context = shop.clerk.api.get("/api/orders").await.expect(200).context();
    assert_eq!(context["obligations"], json!({ "allOf": [public, own] }));
    // This rule does not say that the service applies them.
    shop.clerk.api.delete("/api/orders/7").await.expect(403);
}

async fn no_firm_is_left_without_a_primary(engine: Engine) {
    let shop = Shop::open(engine).await;
    shop.world.firm(102).await;
    shop.activate("own", allowing()).await;
    for change in [json!({ "primary": false }), json!({ "activeVersion": null }), json!({ "firmIds": [102] })] {
        shop.change("rbac", change).await.refused(409, "no_primary_policy");
    }
    shop.world.admin.delete("/v1/policies/rbac").await.refused(409, "no_primary_policy");
    shop.clerk.api.get("/api/payroll").await.expect(403);

    shop.change("own", json!({ "primary": true, "firmIds": [101] })).await.expect(200);
    shop.change("rbac", json!({ "firmIds": [102] })).await.expect(200);
    shop.clerk.api.get("/api/payroll").await.expect(200);
    shop.roll_back("own").await.refused(409, "no_primary_policy");
    let uncovered = json!({ "id": 103, "name": "firm 103", "upstreams": [shop.firm.echo.url], "routeTable": "shop" });
    shop.world.admin.post("/v1/firms", uncovered).await.refused(409, "no_primary_policy");
}

async fn no_policy_widens_the_gateways_own_checks_or_locks_out_a_csa(engine: Engine) {
    let mut shop = Shop::open(engine).await;
    let other_firm = shop.world.firm(102).await;
    shop.activate("rbac", allowing()).await;
    shop.clerk.api.get("/api/payroll").await.expect(200);
    shop.clerk.api.get("/api/no-rule").await.expect(403);
    shop.world.public.get("/api/payroll").await.expect(401);
    shop.clerk.admin.post("/api/auth/select-firm", json!({ "firmId": 102 })).await.expect(403);
    shop.world.member(&other_firm, "other").await.api.delete("/api/archive/7").await.expect(403);

    shop.activate("rbac", refusing("")).await;
    shop.clerk.api.get("/api/orders").await.expect(403);
    shop.world.renew_admin().await;
    shop.roll_back("rbac").await.expect(200);
    shop.clerk.api.get("/api/orders").await.expect(200);
}
