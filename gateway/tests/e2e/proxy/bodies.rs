//! Bodies that stream, bodies that a rule reads, and bodies that nobody wants.

use axum::{Router, body::Body};
use futures_util::stream;
use tokio::sync::mpsc;

use crate::harness::*;

#[tokio::test]
async fn each_piece_passes_both_ways_before_the_next_is_sent() {
    let world = World::start(Engine::Sqlite).await;
    let mirror = Upstream::start(Router::new().fallback(async |body: Body| body)).await;
    let api = world.member_at(101, &mirror.url).await.api;
    let (pieces, mut receiver) = mpsc::channel::<std::io::Result<&str>>(1);
    let body = reqwest::Body::wrap_stream(stream::poll_fn(move |context| receiver.poll_recv(context)));

    let mut response = api.request("POST", "/").body(body).0.send().await.unwrap();
    for piece in ["one", "two", "three"] {
        pieces.send(Ok(piece)).await.unwrap();
        assert_eq!(soon("the piece comes back", response.chunk()).await.unwrap().unwrap(), piece);
    }
    drop(pieces);
    assert_eq!(response.chunk().await.unwrap(), None);
}

#[tokio::test]
async fn a_body_that_the_rule_reads_is_forwarded_as_it_was_judged() {
    let world = World::start(Engine::Sqlite).await;
    world
        .admin
        .post("/v1/capabilities", json!({ "key": "orders:create", "title": "Order", "monetary": true }))
        .await
        .expect(201);
    let amount = json!({ "from": "body:/total", "currency": "EUR" });
    world
        .route_table(
            "orders",
            json!([{ "method": "POST", "path": "/orders", "capability": "orders:create", "amount": amount }]),
        )
        .await;
    let firm = world.firm_with(101, json!({ "routeTable": "orders" })).await;
    let buyer = world.member(&firm, "buyer").await;
    world
        .grant(
            101,
            &buyer.id,
            json!({ "capabilities": ["orders:create"], "limit": { "max": "500", "currency": "EUR" } }),
        )
        .await;
    let api = buyer.api.header("content-type", "application/json");
    let order = |total: u32, bytes: usize| format!("{{\"total\": {total}}}") + &" ".repeat(bytes - 14);
    let post = |body: String| api.request("POST", "/orders").body(body);
    let chunked = |body: String| {
        let head = api.head("POST /orders", "Content-Type: application/json\r\nTransfer-Encoding: chunked\r\n");
        api.raw(format!("{head}5\r\n{}\r\n{:x}\r\n{}\r\n0\r\n\r\n", &body[..5], body.len() - 5, &body[5..]))
    };

    post(order(501, 20)).await.refused(403, "forbidden");
    post(String::new()).await.refused(403, "forbidden");
    post(order(500, 20)).header("content-encoding", "gzip").await.refused(403, "forbidden");
    post(order(500, 20)).header("content-type", "application/x-www-form-urlencoded").await.refused(403, "forbidden");
    post(order(500, 65_537)).await.refused(413, "body_too_large");
    chunked(order(500, 65_537)).await.refused(413, "body_too_large");
    assert!(firm.echo.seen().is_empty());
    assert_eq!(post(order(500, 65_536)).await.expect(200)["body"], order(500, 65_536));
    assert_eq!(chunked(order(500, 65_536)).await.expect(200)["body"], order(500, 65_536));

    let mut wire = api.wire().await;
    wire.send(
        api.head("POST /orders", "Content-Type: application/json\r\nContent-Length: 20\r\nExpect: 100-continue\r\n"),
    )
    .await;
    wire.answer().await.expect(100);
    wire.send(order(499, 20)).await;
    assert_eq!(wire.answer().await.expect(200)["body"], order(499, 20));
}

#[tokio::test]
async fn a_refused_body_is_never_read_as_the_next_request() {
    let world = World::start(Engine::Sqlite).await;
    let firm = world.firm(101).await;
    let api = world.member(&firm, "worker").await.api;
    let inner = api.head("GET /inner", "");
    let mut wire = api.wire().await;

    for start in ["POST /a;b", "POST /api/auth/unknown"] {
        wire.send(api.head(start, &format!("Content-Length: {}\r\n", inner.len()))).await;
        assert_eq!(wire.answer().await.header("connection"), "keep-alive");
        wire.send(&inner).await;
        tokio::time::sleep(std::time::Duration::from_millis(200)).await;
    }
    wire.send(api.head("GET /next", "")).await;
    assert_eq!(wire.answer().await["path"], "/next");
    assert_eq!(firm.echo.seen().len(), 1);
}

#[tokio::test]
async fn a_body_that_stalls_is_given_up_and_changes_nothing() {
    let world = World::with(Engine::Sqlite, "http.body_timeout_seconds = 1").await;
    let firm = world.firm(101).await;
    let worker = world.member(&firm, "worker").await;
    // Valid as far as it goes, so a cut that passed for the end would create the group.
    let stalled = |api: &Api, start| api.head(start, "Content-Length: 100\r\n") + r#"{"name": "half"}"#;

    worker.api.raw(stalled(&worker.api, "POST /")).await.refused(400, "unreadable_request");
    world.admin.raw(stalled(&world.admin, "POST /v1/groups")).await.refused(400, "unreadable_body");
    assert!(firm.echo.seen().is_empty());
    assert_eq!(world.admin.get("/v1/groups?q=half").await["total"], 0);
}
