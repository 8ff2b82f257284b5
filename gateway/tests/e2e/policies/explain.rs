//! Why a request would pass or be refused.

use super::{Shop, modules::refusing};
use crate::harness::{Engine, both_engines, json};

both_engines!(it_gives_the_rule_each_answer_and_the_grant_or_what_is_missing);

async fn it_gives_the_rule_each_answer_and_the_grant_or_what_is_missing(engine: Engine) {
    let shop = Shop::open(engine).await;
    shop.activate("guard", refusing("orders:delete")).await;
    let explain = |user_id: &str, method: &str, path: &str| {
        shop.world
            .admin
            .post("/v1/explain", json!({ "userId": user_id, "firmId": 101, "method": method, "path": path }))
    };
    let clerk = &shop.clerk.id;

    let allowed = explain(clerk, "GET", "/api/payroll/../orders/7").await.expect(200);
    assert_eq!(json!([allowed["allow"], allowed["rule"]["capability"]]), json!([true, "orders:read"]));
    assert_eq!(allowed["grants"][0]["capabilities"], json!(["orders:*"]));
    assert!(allowed.string("/reason").contains(&allowed.string("/grants/0/id")));

    let restricted = explain(clerk, "DELETE", "/api/orders/7").await.expect(200);
    let answers: Vec<_> =
        restricted["policies"].as_array().unwrap().iter().map(|it| json!([it["policy"], it["allow"]])).collect();
    assert_eq!(answers, [json!(["rbac", true]), json!(["guard", false])]);

    let outsider = shop.world.user("outsider", &[]).await;
    for (answer, outcome, reason) in [
        (restricted, "denied", "guard: the marker is forbidden"),
        (explain(clerk, "GET", "/api/payroll").await, "denied", "rbac: no grant gives payroll:read"),
        (explain(clerk, "PUT", "/api/orders/7").await, "no_rule", "no rule"),
        (explain(&outsider.id, "GET", "/api/orders").await, "not_a_member", "no active group"),
    ] {
        assert_eq!(json!([answer["allow"], answer["outcome"]]), json!([false, outcome]));
        assert!(answer.string("/reason").starts_with(reason), "{}", answer.text());
    }
    assert_eq!(explain(clerk, "GET", "orders").await.expect(422)["errors"][0]["field"], "path");
    assert!(shop.firm.echo.seen().is_empty());
}
