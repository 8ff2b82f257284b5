//! What the decision log keeps, and its bounds.

use cba_policy_sdk::Input;

use super::Shop;
use crate::harness::{Engine, both_engines, eventually, json};

both_engines!(
    it_keeps_denials_and_each_hours_first_allow,
    it_samples_the_other_allows,
    it_is_bounded_in_rate_and_counts_what_it_drops,
    it_is_bounded_in_age,
    one_firms_flood_does_not_push_out_anothers_entries,
);

async fn it_keeps_denials_and_each_hours_first_allow(engine: Engine) {
    let shop = Shop::open(engine).await;
    let reader = shop.reader().await;
    for id in 1..=3 {
        let path = format!("/api/orders/{id}");
        let call = shop.clerk.api.get(&format!("{path}?key=query-secret"));
        call.header("cookie", "session=cookie-secret").await.expect(200);
        shop.clerk.api.delete(&path).await.expect(200);
        reader.api.get(&path).await.expect(200);
        reader.api.delete(&path).await.expect(403);
    }
    let denials = shop.logged("kind=denial", 3).await;
    assert_eq!(denials.column("username"), ["reader"; 3]);
    let answer = &denials["items"][0]["policies"][0];
    assert_eq!(
        json!([answer["policy"], answer["version"], answer["reason"]]),
        json!(["rbac", 1, "no grant gives orders:delete"])
    );

    let firsts = shop.logged("kind=first", 3).await;
    assert_eq!(firsts.column("username"), ["reader", "clerk", "clerk"]);
    assert_eq!(
        firsts.column("rule"),
        ["GET /api/orders/{*rest}", "DELETE /api/orders/{id}", "GET /api/orders/{*rest}"]
    );
    for secret in [shop.clerk.api.token(), "query-secret", "cookie-secret"] {
        assert!(!firsts.text().contains(secret));
    }
    let input: Input = serde_json::from_value(firsts["items"][2]["input"].clone()).unwrap();
    assert_eq!(json!(input), firsts["items"][2]["input"]);
    let (subject, request) = (input.subject, input.request);
    assert_eq!((subject.username.as_str(), subject.grants.len(), input.firm.id), ("clerk", 1, 101));
    assert_eq!((request.path.as_str(), request.client_address.as_str()), ("/api/orders/1", "127.0.0.1"));
    let local = jiff::Timestamp::from_second(request.time).unwrap().in_tz(&input.firm.time_zone).unwrap();
    assert_eq!((request.local_time.date, request.local_time.hour), (local.date().to_string(), local.hour() as u8));

    shop.world.advance(3600);
    let refreshed = json!({ "refreshToken": shop.clerk.login["refreshToken"], "firmId": 101 });
    let token = shop.world.public.post("/api/auth/refresh", refreshed).await.expect(200).string("/firmToken");
    shop.world.public.bearer(&token).get("/api/orders/4").await.expect(200);
    assert_eq!(shop.logged("kind=first", 4).await["items"][0]["path"], "/api/orders/4");
}

async fn it_samples_the_other_allows(engine: Engine) {
    let shop = Shop::with(engine, "decisions.sample_one_in = 5").await;
    for _ in 0..21 {
        shop.clerk.api.get("/api/orders").await.expect(200);
    }
    // Entries are written in order, so the samples are all there once this is.
    shop.clerk.api.get("/api/payroll").await.expect(403);
    shop.logged("kind=denial", 1).await;
    shop.logged("kind=sample", 4).await;
}

async fn it_is_bounded_in_rate_and_counts_what_it_drops(engine: Engine) {
    let shop = Shop::with(engine, "decisions.per_second = 1").await;
    let dropped = || shop.world.node.metric("cba_decision_log_dropped_total", &[]);
    let mut sent = 0;
    eventually("an entry is dropped", async || {
        for _ in 0..30 {
            shop.clerk.api.get("/api/payroll").await.expect(403);
            sent += 1;
        }
        dropped().await > 0.0
    })
    .await;
    // The flood of denials does not crowd out an allow.
    shop.clerk.api.get("/api/orders").await.expect(200);
    shop.logged("kind=first", 1).await;
    shop.logged("kind=denial", sent - dropped().await as u64).await;
}

async fn it_is_bounded_in_age(engine: Engine) {
    let mut shop = Shop::with(engine, "decisions.retention_days = 2").await;
    shop.clerk.api.get("/api/payroll").await.expect(403);
    shop.logged("", 1).await;
    for (hours, kept) in [(47, 1), (2, 0)] {
        shop.world.advance(hours * 3600);
        shop.world.renew_admin().await;
        shop.world.node.gateway().directory().run_due_jobs().await.unwrap();
        shop.logged("", kept).await;
    }
}

async fn one_firms_flood_does_not_push_out_anothers_entries(engine: Engine) {
    let shop = Shop::with(engine, "decisions.max_entries = 5").await;
    let quiet = shop.world.firm_with(102, json!({ "routeTable": "shop" })).await;
    for (member, refusals) in [(&shop.world.member(&quiet, "quiet").await, 2), (&shop.clerk, 9)] {
        for _ in 0..refusals {
            member.api.get("/api/payroll").await.expect(403);
        }
    }
    shop.logged("", 11).await;
    shop.world.advance(3600);
    shop.world.node.gateway().directory().run_due_jobs().await.unwrap();
    assert_eq!(shop.logged("", 5).await.column("firmId"), [101, 101, 101, 102, 102]);
}
