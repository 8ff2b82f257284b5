//! Balancing, health, verified certificates, and what is never sent twice.

use std::sync::{
    Arc, Mutex,
    atomic::{AtomicBool, Ordering},
};

use axum::{Router, routing::get};
use http::StatusCode;
use tokio::net::TcpListener;

use crate::harness::*;

async fn health_becomes(world: &World, upstream: &str, healthy: f64) {
    let label = format!("upstream=\"{upstream}\"");
    eventually("the health changes", async || world.node.metric("cba_upstream_healthy", &[&label]).await == healthy)
        .await;
}

#[tokio::test]
async fn a_programs_requests_are_shared_among_upstreams_and_a_dead_one_costs_none() {
    let world = World::with(Engine::Sqlite, "upstream.health_interval_seconds = 3600").await;
    let (first, second, dead) = (Echo::start("first").await, Echo::start("second").await, DeadPort::reserve());
    let by_name = second.url.replace("127.0.0.1", "localhost");
    let api = world.member_at(101, &dead.url()).await.api;
    api.get("/").await.refused(502, "upstream_unavailable");

    world.change_firm(101, json!({ "upstreams": [first.url, by_name, dead.url()] })).await;
    let key = world.public.bearer(&world.service_key(101).await.1);
    for _ in 0..24 {
        assert_eq!(key.post("/", json!("a write")).await.expect(200)["body"], "\"a write\"");
    }
    let (to_first, to_second) = (first.seen().len(), second.seen().len());
    assert!(to_first + to_second == 24 && to_first.min(to_second) >= 6, "{to_first} and {to_second}");
}

#[tokio::test]
async fn an_upstream_that_fails_its_health_check_rests_until_it_passes_again() {
    let world =
        World::with(Engine::Sqlite, r#"upstream = { health_interval_seconds = 1, health_path = "/healthz" }"#).await;
    let is_well = Arc::new(AtomicBool::new(false));
    let state = is_well.clone();
    let health =
        async move || if state.load(Ordering::SeqCst) { StatusCode::OK } else { StatusCode::SERVICE_UNAVAILABLE };
    let sickly = Upstream::start(Router::new().route("/healthz", get(health)).fallback("sickly")).await;
    let steady = Echo::start("steady").await;
    let api = world.member_at(101, &steady.url).await.api;
    world.change_firm(101, json!({ "upstreams": [steady.url, sickly.url] })).await;
    api.get("/").await.expect(200);

    health_becomes(&world, &sickly.url, 0.0).await;
    health_becomes(&world, &steady.url, 1.0).await;
    for _ in 0..6 {
        assert_eq!(api.get("/").await["service"], "steady");
    }
    is_well.store(true, Ordering::SeqCst);
    health_becomes(&world, &sickly.url, 1.0).await;
    let key = world.public.bearer(&world.service_key(101).await.1);
    eventually("it gets requests again", async || key.get("/").await.text() == "sickly").await;
}

#[tokio::test]
async fn an_https_upstream_must_prove_its_name_or_address() {
    let (authority, stranger) = (Authority::new(), Authority::new());
    let world = World::with(Engine::Sqlite, &format!("upstream.ca_file = {:?}", authority.file())).await;
    let firm = world.firm(101).await;
    let api = world.member(&firm, "worker").await.api;

    for (issuer, certified, host, status) in [
        (&authority, "localhost", "localhost", 200),
        (&authority, "127.0.0.1", "127.0.0.1", 200),
        (&authority, "localhost", "127.0.0.1", 502),
        (&authority, "other.example.com", "localhost", 502),
        (&stranger, "localhost", "localhost", 502),
    ] {
        let port = issuer.front(certified, &firm.echo.url).await;
        world.change_firm(101, json!({ "upstreams": [format!("https://{host}:{port}")] })).await;
        assert_eq!(api.get("/").await.status, status, "a certificate for {certified} at {host}");
    }
    assert_eq!(firm.echo.seen().len(), 2);
}

#[tokio::test]
async fn only_get_and_head_are_sent_again_when_a_kept_connection_dies() {
    let world = World::with(Engine::Sqlite, "upstream.idle_seconds = 600").await;
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    let received = Arc::new(Mutex::new(Vec::new()));
    let log = received.clone();
    // Answers the first request of each connection, and closes it on reading the second.
    tokio::spawn(async move {
        while let Ok((stream, _)) = listener.accept().await {
            let (mut wire, log) = (Wire::new(stream), log.clone());
            tokio::spawn(async move {
                for answer in ["HTTP/1.1 200 OK\r\nContent-Length: 0\r\n\r\n", ""] {
                    let Some((line, _)) = wire.head().await else { return };
                    log.lock().unwrap().push(line);
                    wire.send(answer).await;
                }
            });
        }
    });

    for (firm, (method, times)) in
        (1..).zip([("POST", 1), ("PUT", 1), ("DELETE", 1), ("PATCH", 1), ("OPTIONS", 1), ("GET", 2), ("HEAD", 2)])
    {
        let api = world.member_at(firm, &url).await.api;
        api.request(method, "/opens-the-connection").await.expect(200);
        let answer = api.request(method, "/second").await;
        let sent =
            received.lock().unwrap().iter().filter(|line| line.starts_with(&format!("{method} /second"))).count();
        assert_eq!(sent, times, "{method}");
        drop(if times == 1 { answer.refused(502, "upstream_failed") } else { answer.expect(200) });
    }
}

#[tokio::test]
async fn a_broken_answer_never_looks_whole() {
    let world = World::start(Engine::Sqlite).await;
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let api = world.member_at(101, &format!("http://{}", listener.local_addr().unwrap())).await.api;
    tokio::spawn(async move {
        while let Ok((stream, _)) = listener.accept().await {
            let mut wire = Wire::new(stream);
            let is_cut = wire.head().await.is_some_and(|(line, _)| line.contains("/cut"));
            wire.send(if is_cut {
                "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n4\r\nhalf\r\n"
            } else {
                "not HTTP\r\n\r\n"
            })
            .await;
        }
    });
    api.get("/garbled").await.refused(502, "upstream_failed");
    assert!(api.get("/cut").try_send().await.is_err());
}
