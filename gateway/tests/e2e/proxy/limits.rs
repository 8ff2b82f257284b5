//! Each limit, from both sides.

use std::time::{Duration, Instant};

use futures_util::future::join_all;
use tokio::net::TcpStream;

use crate::harness::*;

#[track_caller]
fn names(answer: &Answer, limit: &str) {
    assert!(answer.string("/detail").contains(limit), "{}", answer.text());
}

#[tokio::test]
async fn headers_may_have_32_kib_on_every_listener() {
    let world = World::start(Engine::Sqlite).await;
    let worker = world.member(&world.firm(101).await, "worker").await;
    for (api, start) in [
        (worker.api.clone(), "GET /"),
        (world.admin.clone(), "GET /v1/firms"),
        (world.admin.at(&world.node.ops), "GET /healthz"),
    ] {
        let of_size = |bytes: usize| {
            let room = bytes - api.head(start, "X-Padding: \r\n").len();
            api.head(start, &format!("X-Padding: {}\r\n", "x".repeat(room)))
        };
        api.raw(of_size(32 * 1024)).await.expect(200);
        names(&api.raw(of_size(32 * 1024 + 1)).await.refused(431, "headers_too_large"), "http.header_bytes");
        api.raw(of_size(2 << 20)).await.expect(431);
        api.raw(b"\x16\x03\x01 not HTTP").await.expect(400);
    }
}

#[tokio::test]
async fn the_header_deadline_runs_from_the_first_byte_and_an_idle_connection_has_its_own() {
    let world = World::with(Engine::Sqlite, "http = { header_timeout_seconds = 3, keepalive_seconds = 8 }").await;
    let api = world.member(&world.firm(101).await, "worker").await.api;
    let request = api.head("GET /", "");
    let (start, end) = request.split_at(20);
    let [mut silent, mut unhurried, mut idle] = [api.wire().await, api.wire().await, api.wire().await];
    for wire in [&mut unhurried, &mut idle] {
        wire.send(&request).await;
        wire.answer().await.expect(200);
    }

    // The header deadline has passed since the last answer, once the silent connection is closed.
    assert_eq!(silent.closed().await, "");
    unhurried.send(start).await;
    tokio::time::sleep(Duration::from_millis(300)).await;
    unhurried.send(end).await;
    unhurried.answer().await.expect(200);
    assert_eq!(idle.closed().await, "");
}

#[tokio::test]
async fn a_json_body_may_have_1_mib_and_an_import_5() {
    let world = World::start(Engine::Sqlite).await;
    let padded = |start: &str, filler: &str, bytes: usize| format!("{start}{}", filler.repeat(bytes - start.len()));
    let login = json!({ "username": "admin", "password": ADMIN_PASSWORD }).to_string();
    for api in [&world.public, &world.node.admin] {
        let post = |bytes| api.request("POST", "/api/auth/login").body(padded(&login, " ", bytes));
        post(1 << 20).await.expect(200);
        names(&post((1 << 20) + 1).await.refused(413, "body_too_large"), "limits.json_body_bytes");
    }

    let file = format!("Email,Username,GroupId\nworker@example.com,worker,{}", world.group("staff", &[]).await);
    let import = |bytes| world.admin.request("POST", "/v1/users/import?dryRun=true").body(padded(&file, " ", bytes));
    import(5 << 20).await.expect(200);
    names(&import((5 << 20) + 1).await.expect(413), "limits.import_file_bytes");
}

#[tokio::test]
async fn a_proxied_body_past_the_limit_never_arrives_whole() {
    let world = World::with(Engine::Sqlite, "http.proxied_body_bytes = 200000").await;
    let firm = world.firm(101).await;
    let api = world.member(&firm, "worker").await.api;
    let declared = |bytes| api.request("POST", "/").body("x".repeat(bytes));
    let chunked = |bytes: usize| {
        api.raw(
            api.head("POST /", "Transfer-Encoding: chunked\r\n")
                + &format!("{bytes:x}\r\n{}\r\n0\r\n\r\n", "x".repeat(bytes)),
        )
    };

    names(&declared(200_001).await.refused(413, "body_too_large"), "http.proxied_body_bytes");
    names(&chunked(200_001).await.refused(413, "body_too_large"), "http.proxied_body_bytes");
    assert_eq!(declared(200_000).await.expect(200).string("/body").len(), 200_000);
    assert_eq!(chunked(200_000).await.expect(200).string("/body").len(), 200_000);
    assert_eq!(firm.echo.seen().len(), 2);
}

#[tokio::test]
async fn a_proxied_body_may_have_1_gib_unless_set_otherwise() {
    let world = World::start(Engine::Sqlite).await;
    let api = world.member(&world.firm(101).await, "worker").await.api;
    let announce =
        |bytes: u64| api.raw(api.head("PUT /", &format!("Content-Length: {bytes}\r\nExpect: 100-continue\r\n")));
    announce(1 << 30).await.expect(100);
    announce((1 << 30) + 1).await.refused(413, "body_too_large");
}

#[tokio::test]
async fn a_service_that_accepts_no_connection_in_time_is_a_502() {
    let world = World::start(Engine::Sqlite).await;
    let port = DeadPort::reserve();
    let (address, worker) = (port.address(), world.member_at(101, &port.url()).await);
    // Once its queue is full, a listener that never accepts leaves further connections unanswered.
    let listener = port.listen(1);
    let mut queued = Vec::new();
    while let Ok(stream) = tokio::time::timeout(Duration::from_millis(500), TcpStream::connect(address)).await {
        queued.push(stream.unwrap());
        assert!(queued.len() < 100, "the listener's queue never filled");
    }

    world.change_firm(101, json!({ "connectTimeoutMs": 200 })).await;
    let started = Instant::now();
    names(&worker.api.get("/").await.refused(502, "upstream_unavailable"), "200 ms (upstream.connect_timeout_seconds");
    assert!(started.elapsed() >= Duration::from_millis(200));

    world.change_firm(101, json!({ "connectTimeoutMs": 50_000 })).await;
    let patient = tokio::spawn(worker.api.get("/").into_future());
    eventually("it is connecting", async || world.node.metric("cba_requests_in_flight", &[]).await == 1.0).await;
    let _service = Echo::on(listener, "late");
    patient.await.unwrap().expect(200);
}

#[tokio::test]
async fn the_response_timeout_is_each_firm_s_own() {
    let world = World::start(Engine::Sqlite).await;
    let service = Held::start().await;
    let (hasty, patient) = (world.member_at(101, &service.url).await, world.member_at(102, &service.url).await);
    world.change_firm(101, json!({ "responseTimeoutMs": 300 })).await;
    let waiting = tokio::spawn(patient.api.get("/report").into_future());
    service.holds(1).await;

    // Asking for a stream does not lift the limit on the first answer.
    for (name, value) in [("accept", "*/*"), ("accept", "text/event-stream"), ("upgrade", "websocket")] {
        let late = hasty.api.get("/report").header(name, value).await.refused(504, "upstream_timeout");
        names(&late, "300 ms (upstream.response_timeout_seconds");
    }
    service.release();
    waiting.await.unwrap().expect(200);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_firm_may_have_1024_requests_in_flight_and_its_hanging_service_slows_no_other() {
    let world = World::with(Engine::Sqlite, "threads = 2").await;
    let service = Held::start().await;
    let stuck = world.member_at(101, &service.url).await.api;
    let other = world.member(&world.firm(102).await, "other").await.api;
    stuck.get("/quick").await.expect(200);
    let mut waiting = Vec::new();
    for _ in 0..16 {
        waiting.extend((0..64).map(|_| tokio::spawn(stuck.get("/report").try_send())));
        service.holds(64).await;
    }

    let refused = stuck.get("/quick").await.refused(503, "firm_busy");
    names(&refused, "1024 (upstream.max_in_flight");
    assert_eq!(refused.header("retry-after"), "1");
    other.get("/").await.expect(200);
    // What is in flight stays counted through a change to the firm.
    world.change_firm(101, json!({ "name": "renamed" })).await;
    stuck.get("/quick").await.refused(503, "firm_busy");
    world.change_firm(101, json!({ "maxInFlight": 1025 })).await;
    stuck.get("/quick").await.expect(200);

    // A client that gives up frees its place.
    waiting.drain(..24).for_each(|request| request.abort());
    eventually("places are freed", async || world.node.metric("cba_requests_in_flight", &["101"]).await == 1000.0)
        .await;
    service.release();
    assert!(join_all(waiting).await.into_iter().all(|answer| answer.unwrap().unwrap().status == 200));
    eventually("nothing is in flight", async || world.node.metric("cba_requests_in_flight", &[]).await == 0.0).await;
}

#[tokio::test]
async fn an_account_s_grants_in_one_firm_are_limited() {
    let world = World::with(Engine::Sqlite, "limits.grants_per_account = 2").await;
    let worker = world.member(&world.firm(101).await, "worker").await;
    let grant = json!({ "firmId": 101, "assignedTo": { "userId": worker.id }, "capabilities": ["admin:users_read"] });
    world.admin.post("/v1/grant-assignments", grant.clone()).await.expect(201);
    world.admin.post("/v1/grant-assignments", grant.clone()).await.expect(201);
    names(&world.admin.post("/v1/grant-assignments", grant).await.expect(422), "limits.grants_per_account");
}
