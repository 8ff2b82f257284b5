//! A shadow version sees live traffic and changes nothing.

use super::{
    Shop,
    hostile::misbehaving,
    modules::{allowing, refusing},
};
use crate::harness::{Engine, Node, both_engines, eventually, json};

both_engines!(
    disagreements_are_counted_and_sampled,
    a_shadow_that_would_grant_grants_nothing,
    a_broken_shadow_never_touches_a_response,
);

/// Waits for `requests` comparisons in all, and gives the number of disagreements.
async fn mismatches_after(shop: &Shop, requests: f64) -> f64 {
    let compared = || shop.world.node.metric("cba_policy_shadow_requests_total", &["compared"]);
    eventually("the shadow has seen every request", async || compared().await >= requests).await;
    shop.world.node.metric("cba_policy_shadow_mismatches_total", &[]).await
}

async fn disagreements_are_counted_and_sampled(engine: Engine) {
    let shop = Shop::open(engine).await;
    // The shadow must see requests whose answer is already cached too.
    shop.shadow("guard", refusing("orders:delete")).await;
    for id in 1..=3 {
        shop.clerk.api.get("/api/orders").await.expect(200);
        shop.clerk.api.delete(&format!("/api/orders/{id}")).await.expect(200);
    }
    assert_eq!(mismatches_after(&shop, 6.0).await, 3.0);
    let log = shop.logged("kind=shadow&policy=guard", 3).await;
    shop.logged("kind=shadow&policy=rbac", 0).await;
    assert_eq!(log.column("path"), ["/api/orders/3", "/api/orders/2", "/api/orders/1"]);
    let (entry, answer) = (&log["items"][0], &log["items"][0]["policies"][1]);
    assert_eq!(
        json!([entry["allow"], answer["shadow"], answer["version"], answer["allow"]]),
        json!([true, true, 1, false])
    );

    let activated = shop.change("guard", json!({ "activeVersion": 1 })).await.expect(200);
    assert_eq!(activated["shadowVersion"], json!(null));
    shop.clerk.api.delete("/api/orders/1").await.expect(403);
}

async fn a_shadow_that_would_grant_grants_nothing(engine: Engine) {
    let shop = Shop::open(engine).await;
    shop.shadow("rbac", allowing()).await;
    shop.clerk.api.get("/api/payroll").await.expect(403);
    shop.clerk.api.get("/api/orders").await.expect(200);
    assert_eq!(mismatches_after(&shop, 2.0).await, 1.0);
    assert_eq!(shop.logged("kind=shadow", 1).await.column("path"), ["/api/payroll"]);
}

async fn a_broken_shadow_never_touches_a_response(engine: Engine) {
    let shop = Shop::open(engine).await;
    for (count, (module, cause)) in (1..).zip(misbehaving("/trigger")) {
        shop.shadow("rbac", module).await;
        shop.clerk.api.get("/api/orders/trigger").await.expect(200);
        let failure = shop.logged("kind=shadow", count).await.string("/items/0/policies/1/failure");
        assert!(failure.contains(cause), "{failure}");
    }
    assert_eq!(shop.world.node.metric("cba_policy_failures_total", &[]).await, 0.0);
}

#[tokio::test]
async fn a_gateway_that_has_yet_to_compile_a_shadow_serves_without_it_and_then_adds_it() {
    let shop = Shop::open(Engine::Sqlite).await;
    shop.shadow("guard", refusing("orders:delete")).await;
    let cold = Node::real_process(&shop.world.site).await;
    eventually("the shadow sees its traffic", async || {
        shop.clerk.api.at(&cold.public).delete("/api/orders/1").await.expect(200);
        cold.metric("cba_policy_shadow_mismatches_total", &[]).await > 0.0
    })
    .await;
}
