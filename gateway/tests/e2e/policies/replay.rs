//! Who would gain or lose what.

use super::{
    Shop,
    modules::{allowing, answering, reacting, refusing},
};
use crate::harness::{Answer, Engine, both_engines, json};

both_engines!(
    a_stricter_policy_names_exactly_the_requests_that_it_would_refuse,
    gains_other_rows_and_failures_are_told_apart,
    a_request_that_shadows_also_logged_is_replayed_once,
    a_replay_keeps_to_the_policys_firms_and_can_be_paged,
);

const TRAFFIC: [(&str, &str, &str); 7] = [
    ("clerk", "GET", "/api/orders/1"),
    ("clerk", "GET", "/api/orders/closed-2"),
    ("clerk", "DELETE", "/api/orders/closed-2"),
    ("clerk", "GET", "/api/payroll"),
    ("reader", "GET", "/api/orders/closed-3"),
    ("reader", "DELETE", "/api/orders/closed-3"),
    ("reader", "GET", "/api/orders/4"),
];

/// A shop whose log has every request of [`TRAFFIC`], and a way to send them again and see which pass.
async fn with_traffic(engine: Engine) -> (Shop, impl AsyncFn() -> Vec<String>) {
    let shop = Shop::with(engine, "decisions.sample_one_in = 1").await;
    let (clerk, reader) = (shop.clerk.api.clone(), shop.reader().await.api);
    let passing = async move || {
        let mut passing = Vec::new();
        for (who, method, path) in TRAFFIC {
            if (if who == "clerk" { &clerk } else { &reader }).request(method, path).await.status == 200 {
                passing.push(format!("{who} {method} {path}"));
            }
        }
        passing
    };
    assert_eq!(passing().await.len(), 5);
    shop.logged("", 7).await;
    (shop, passing)
}

async fn replay(shop: &Shop, name: &str, version: i64, query: &str) -> Answer {
    shop.world.admin.request("POST", &format!("/v1/policies/{name}/versions/{version}/replay?{query}")).await
}

fn cases(report: &Answer, effect: &str) -> Vec<String> {
    let cases = report["cases"].as_array().unwrap().iter().filter(|case| case["effect"] == effect);
    cases.map(|case| ["username", "method", "path"].map(|field| case[field].as_str().unwrap()).join(" ")).collect()
}

async fn a_stricter_policy_names_exactly_the_requests_that_it_would_refuse(engine: Engine) {
    let (shop, passing) = with_traffic(engine).await;
    let version = shop.push("guard", refusing("/closed")).await;
    let report = replay(&shop, "guard", version, "").await.expect(200);
    assert_eq!([&report["replayed"], &report["newlyDenied"], &report["newlyAllowed"]], [7, 3, 0]);
    assert_eq!(report["cases"][1]["rule"], "DELETE /api/orders/{id}");
    assert_eq!(report["cases"][1]["reason"], "guard: the marker is forbidden");
    shop.logged("", 7).await;

    let before = passing().await;
    shop.change("guard", json!({ "activeVersion": version })).await.expect(200);
    let after = passing().await;
    let really_lost: Vec<_> = before.into_iter().filter(|request| !after.contains(request)).collect();
    assert_eq!(cases(&report, "lost"), really_lost);
    replay(&shop, "guard", 9, "").await.expect(404);
}

async fn gains_other_rows_and_failures_are_told_apart(engine: Engine) {
    let (shop, _) = with_traffic(engine).await;
    assert_eq!(replay(&shop, "rbac", 1, "").await.expect(200)["cases"], json!([]));

    let generous = replay(&shop, "rbac", shop.push("rbac", allowing()).await, "").await.expect(200);
    assert_eq!([&generous["newlyAllowed"], &generous["newlyDenied"]], [2, 0]);
    assert_eq!(cases(&generous, "gained"), ["clerk GET /api/payroll", "reader DELETE /api/orders/closed-3"]);

    let narrowing = answering("/orders/4", r#"{"allow":true,"obligations":{"anyOf":[{"public":true}]}}"#);
    let narrower = replay(&shop, "guard", shop.push("guard", narrowing).await, "").await.expect(200);
    assert_eq!(cases(&narrower, "obligationsChanged"), ["reader GET /api/orders/4"]);

    let trapping = reacting("/orders/1", "unreachable", "");
    let broken = replay(&shop, "guard", shop.push("guard", trapping).await, "").await.expect(200);
    assert_eq!((&broken["failed"], cases(&broken, "lost")), (&json!(1), vec!["clerk GET /api/orders/1".to_owned()]));
}

async fn a_request_that_shadows_also_logged_is_replayed_once(engine: Engine) {
    let shop = Shop::open(engine).await;
    shop.shadow("guard", refusing("")).await;
    shop.shadow("second", refusing("")).await;
    // The first is logged as the hour's first too; the other only by the shadows.
    shop.clerk.api.get("/api/orders/1").await.expect(200);
    shop.clerk.api.get("/api/orders/2").await.expect(200);
    shop.logged("", 5).await;
    let report = replay(&shop, "guard", 1, "").await.expect(200);
    assert_eq!(cases(&report, "lost"), ["clerk GET /api/orders/1", "clerk GET /api/orders/2"]);
}

async fn a_replay_keeps_to_the_policys_firms_and_can_be_paged(engine: Engine) {
    let (shop, _) = with_traffic(engine).await;
    let other_firm = shop.world.firm(102).await;
    shop.world.member(&other_firm, "other").await.api.get("/anything").await.expect(200);
    shop.logged("", 8).await;
    shop.push("closed", refusing("")).await;

    let first = replay(&shop, "closed", 1, "limit=5").await.expect(200);
    let rest = replay(&shop, "closed", 1, &format!("limit=5&after={}", first["next"])).await.expect(200);
    assert_eq!(json!([first["replayed"], rest["replayed"], rest["next"]]), json!([5, 3, null]));
    assert_eq!(
        [cases(&first, "lost"), cases(&rest, "lost")].concat(),
        cases(&replay(&shop, "closed", 1, "").await, "lost")
    );

    assert_eq!(cases(&replay(&shop, "closed", 1, "firmId=102").await, "lost"), ["other GET /anything"]);
    shop.change("closed", json!({ "firmIds": [102] })).await.expect(200);
    assert_eq!(cases(&replay(&shop, "closed", 1, "").await, "lost"), ["other GET /anything"]);
}
