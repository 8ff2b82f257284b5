//! Swaps, and the cache of decisions.

use std::sync::atomic::{AtomicBool, Ordering};

use futures_util::future::join_all;

use super::{
    Shop,
    modules::{always, answering, refusing},
};
use crate::harness::{Engine, both_engines, json};

both_engines!(
    swaps_under_traffic_drop_no_request_and_reach_cached_decisions,
    only_an_answer_that_promises_is_reused,
    an_answer_is_never_reused_for_an_input_that_differs,
    a_promise_holds_for_one_subject_and_rule,
);

const FOREVER: i64 = cba_policy_sdk::Decision::FOREVER;

async fn swaps_under_traffic_drop_no_request_and_reach_cached_decisions(engine: Engine) {
    let shop = Shop::open(engine).await;
    // Every answer may be cached for ever, and says which version gave it.
    for owner in [1, 2] {
        let answer =
            json!({ "allow": true, "reusableUntil": FOREVER, "obligations": { "anyOf": [{ "owner": owner }] } });
        shop.activate("marker", always(&answer)).await;
    }
    let deciding_version = async || {
        let context = shop.clerk.api.get("/api/orders").await.expect(200).context();
        context["obligations"]["anyOf"][0]["owner"].as_i64().unwrap()
    };
    let done = AtomicBool::new(false);
    let traffic = async || {
        for _ in (0..20_000).take_while(|_| !done.load(Ordering::Relaxed)) {
            assert!([1, 2].contains(&deciding_version().await));
        }
    };
    let swaps = async {
        for version in [1, 2].repeat(20) {
            shop.change("marker", json!({ "activeVersion": version })).await.expect(200);
            assert_eq!([deciding_version().await, deciding_version().await], [version; 2]);
        }
        done.store(true, Ordering::Relaxed);
    };
    tokio::join!(swaps, join_all([traffic(), traffic(), traffic()]));
    assert!(shop.world.node.metric("cba_decision_cache_total", &["hit"]).await >= 40.0);
}

async fn only_an_answer_that_promises_is_reused(engine: Engine) {
    let shop = Shop::open(engine).await;
    let status = async |id: &str| shop.clerk.api.get(&format!("/api/orders/{id}")).await.status;
    shop.activate("guard", refusing("/secret")).await;
    assert_eq!([status("7").await, status("secret").await, status("7").await], [200, 403, 200]);

    let until = shop.world.clock.now().seconds() + 10;
    shop.activate("guard", answering("/secret", &json!({ "allow": false, "reusableUntil": until }).to_string())).await;
    let hits = || shop.world.node.metric("cba_decision_cache_total", &["hit"]);
    for (seconds, new_hits) in [(0, 0.0), (9, 1.0), (1, 0.0)] {
        shop.world.advance(seconds);
        let before = hits().await;
        assert_eq!((status("secret").await, hits().await - before), (403, new_hits));
    }
}

async fn an_answer_is_never_reused_for_an_input_that_differs(engine: Engine) {
    let shop = Shop::with(engine, "trusted_proxies = ['127.0.0.1']").await;
    let status = async |method: &str, id: &str, client: &str| {
        shop.clerk.api.request(method, &format!("/api/orders/{id}")).header("x-forwarded-for", client).await.status
    };
    // The shipped policy reads neither, so one answer serves every path and address.
    assert_eq!([status("GET", "7", "192.0.2.1").await, status("GET", "8", "192.0.2.2").await], [200, 200]);
    assert_eq!(shop.world.node.metric("cba_decision_cache_total", &["hit"]).await, 1.0);

    let refusal = json!({ "allow": false, "reusableUntil": FOREVER }).to_string();
    for (marker, method, id, client) in [
        ("HEAD", "HEAD", "7", "192.0.2.1"),
        ("/secret", "GET", "secret", "192.0.2.1"),
        ("192.0.2.2", "GET", "7", "192.0.2.2"),
    ] {
        shop.activate("guard", answering(marker, &refusal)).await;
        assert_eq!([status(method, id, client).await, status("GET", "7", "192.0.2.1").await], [403, 200], "{marker}");
    }
}

async fn a_promise_holds_for_one_subject_and_rule(engine: Engine) {
    let shop = Shop::open(engine).await;
    let reader = shop.reader().await;
    shop.activate("guard", answering("/secret", &json!({ "allow": false, "reusableUntil": FOREVER }).to_string()))
        .await;
    shop.clerk.api.get("/api/orders/secret").await.expect(403);
    shop.clerk.api.delete("/api/orders/7").await.expect(200);
    reader.api.get("/api/orders/7").await.expect(200);
}
