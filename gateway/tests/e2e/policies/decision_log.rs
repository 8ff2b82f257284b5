//! What the decision log keeps, and its bounds.

use cba_policy_sdk::Input;

use super::Shop;
use crate::harness::{Engine, both_engines, eventually, json};

both_engines!(
    it_keeps_denials_and_each_hours_first_allow,
    it_samples_the_other_allows,
    it_is_bounded_in_rate_and_counts_what_it_drops,
    a_services_questions_do_not_crowd_out_a_persons_refusal,
    it_is_bounded_in_age,
    it_is_bounded_in_bytes,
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

async fn a_services_questions_do_not_crowd_out_a_persons_refusal(engine: Engine) {
    let shop = Shop::with(engine, "decisions.per_second = 1").await;
    let service = shop.world.node.admin.bearer(&shop.world.service_key(101).await.1);
    let batch = json!({
        "subject": { "type": "user", "id": "clerk" },
        "action": { "name": "payroll:read" },
        "resource": { "type": "firm", "id": "101" },
        "evaluations": vec![json!({}); 100],
    });
    service.post("/access/v1/evaluations", batch).await.expect(200);
    let dropped = || shop.world.node.metric("cba_decision_log_dropped_total", &[]);
    eventually("an entry is dropped", async || dropped().await > 0.0).await;
    for _ in 0..5 {
        shop.clerk.api.get("/api/payroll").await.expect(403);
    }
    shop.logged("q=/api/payroll", 5).await;
}

async fn it_is_bounded_in_age(engine: Engine) {
    let mut shop = Shop::with(engine, "decisions.retention_days = 2").await;
    shop.clerk.api.get("/api/payroll").await.expect(403);
    shop.logged("", 1).await;
    // A day later than the setting says, in case the clock is a little ahead.
    for (hours, kept) in [(23, 1), (23, 1), (23, 1), (4, 0)] {
        shop.world.advance(hours * 3600);
        shop.world.renew_admin().await;
        shop.world.node.gateway().directory().run_due_jobs().await.unwrap();
        shop.logged("", kept).await;
    }
}

async fn it_is_bounded_in_bytes(engine: Engine) {
    let shop = Shop::with(engine, "decisions.max_mebibytes = 1").await;
    let (stranger, long) = (shop.world.member(&shop.firm, "stranger").await, "x".repeat(30_000));
    for path in [format!("/api/orders/{long}"), format!("/no-rule/{long}")] {
        stranger.api.get(&path).await.expect(403);
    }
    for entry in shop.logged("", 2).await["items"].as_array().unwrap() {
        assert!(entry.to_string().len() < 6000 && entry["path"].as_str().unwrap().ends_with('…'), "{entry}");
    }

    let columns = "at, kind, firid, subject_id, username, method, path, rule, capability, allow, answers, input";
    for _ in 0..8 {
        shop.world.execute(&format!("INSERT INTO cba_decisions ({columns}) SELECT {columns} FROM cba_decisions")).await;
    }
    let newest = shop.logged("", 512).await.string("/items/0/id");
    shop.world.advance(3600);
    shop.world.node.gateway().directory().run_due_jobs().await.unwrap();
    let left = shop.world.admin.get("/v1/decisions").await;
    // Each has between 4 and 6 KiB.
    assert!((170..=256).contains(&left["total"].as_u64().unwrap()), "{}", left["total"]);
    assert_eq!(left.string("/items/0/id"), newest);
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
