//! The relay, against a service whose every byte the test writes.

use tokio::sync::mpsc;

use super::scripted::Scripted;
use crate::harness::*;

#[tokio::test]
async fn every_framing_arrives_whole_and_a_cut_answer_never_looks_whole() {
    let mut service = Scripted::start().await;
    for (answer, outcome) in [
        ("HTTP/1.1 200 OK\r\nContent-Length: 5\r\n\r\nwhole", Some((200, "whole"))),
        ("HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nwh\r\n3\r\nole\r\n0\r\n\r\n", Some((200, "whole"))),
        ("HTTP/1.0 200 OK\r\n\r\nwhole", Some((200, "whole"))),
        (
            "HTTP/1.1 103 Early Hints\r\nLink: </a>\r\n\r\nHTTP/1.1 404 No\r\nContent-Length: 2\r\n\r\nno",
            Some((404, "no")),
        ),
        ("HTTP/1.1 304 Not Modified\r\nContent-Length: 5\r\n\r\n", Some((304, ""))),
        ("HTTP/1.1 204 No Content\r\n\r\n", Some((204, ""))),
        ("HTTP/1.1 200 OK\r\nContent-Length: 5\r\n\r\nwh", None),
        ("HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nwh\r\n", None),
    ] {
        let client = service.get();
        service.new_connection().await.0.send(answer).await;
        let got = client.await.unwrap().ok().filter(|(status, _)| *status != 502);
        assert_eq!(got.as_ref().map(|(status, body)| (*status, body.as_str())), outcome, "{answer}");
    }
    let mut client = service.member.api.wire().await;
    client.send(service.member.api.head("GET /", "")).await;
    service.new_connection().await.0.send("HTTP/1.1 200 OK\r\nContent-Length: 5\r\n\r\n").await;
    assert!(client.closed().await.starts_with("HTTP/1.1 "), "a client that hears nothing would ask again");

    for answer in ["HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\n\r\n", "not HTTP\r\n\r\n", ""] {
        let client = service.get();
        service.new_connection().await.0.send(answer).await;
        assert_eq!(client.await.unwrap().unwrap().0, 502, "{answer}");
    }
}

#[tokio::test]
async fn a_connection_is_used_again_only_while_nothing_is_left_on_it() {
    let answer = |body: &str| format!("HTTP/1.1 200 OK\r\nContent-Length: {}\r\n\r\n{body}", body.len());
    let mut service = Scripted::start().await;
    let client = service.get();
    let (mut kept, _) = service.new_connection().await;
    kept.send(answer("first")).await;
    assert_eq!(client.await.unwrap().unwrap().1, "first");

    let client = service.get();
    kept.head().await.unwrap();
    kept.send(answer("second") + &answer("meant for nobody")).await;
    assert_eq!(client.await.unwrap().unwrap().1, "second");

    // The client leaves before its answer, which must then reach no one else.
    let client = service.get();
    let (mut abandoned, _) = service.new_connection().await;
    client.abort();
    assert_eq!(abandoned.closed().await, "");
    eventually("its place is free", async || service.world.node.metric("cba_requests_in_flight", &[]).await == 0.0)
        .await;
}

#[tokio::test]
async fn the_service_gets_only_the_headers_that_are_meant_for_it() {
    let mut service = Scripted::start().await;
    let sent = "Accept: a\r\nAccept: b\r\nCookie: a=1\r\nCookie: cba_firm=x; cba_f101_b=2; cba_f102_c=3\r\nTE: trailers\r\n\
                Keep-Alive: 5\r\nProxy-Authorization: x\r\nX_CBA_Firm: 102\r\nX-CBA-Firm: 102\r\nX-Original-URL: /x\r\n\
                Forwarded: for=x\r\nIf-None-Match: \"f101.1\"\r\n";
    let mut client = service.member.api.wire().await;
    client.send(service.member.api.head("GET /", sent)).await;
    let (_, mut headers) = service.new_connection().await;
    assert!(headers.remove("x-request-id").and(headers.remove("traceparent")).is_some());
    assert_eq!([&headers["cookie"], &headers["x-cba-firm"], &headers["if-none-match"]], ["b=2; a=1", "101", "\"1\""]);
    assert!(
        ["te", "authorization", "proxy-authorization", "x_cba_firm"].iter().all(|name| !headers.contains_key(*name))
    );
}

#[tokio::test]
async fn each_piece_of_a_body_is_passed_on_as_it_comes() {
    let mut service = Scripted::start().await;
    let mut client = service.post("6", "ab").await;
    let (mut wire, headers) = service.new_connection().await;
    assert_eq!(headers["content-length"], "6");
    assert_eq!(wire.bytes(2).await, b"ab");
    for piece in ["cd", "ef"] {
        client.send(piece).await;
        assert_eq!(wire.bytes(2).await, piece.as_bytes());
    }
    wire.send("HTTP/1.1 201 Created\r\nConnection: close\r\nContent-Length: 0\r\n\r\n").await;
    client.answer().await.expect(201);
    assert_eq!(wire.closed().await, "");
}

#[tokio::test]
async fn the_service_gets_the_declared_body_and_nothing_that_follows_it() {
    let mut service = Scripted::start().await;
    let mut client = service.post("2", "abGET /unchecked HTTP/1.1\r\nX-CBA-Firm: 102\r\n\r\n").await;
    let (mut wire, _) = service.new_connection().await;
    wire.send("HTTP/1.1 204 No Content\r\nConnection: close\r\n\r\n").await;
    client.answer().await.expect(204);
    assert_eq!(wire.closed().await, "ab");

    let client = service.post("5", "ab").await;
    let (mut wire, _) = service.new_connection().await;
    assert_eq!(wire.bytes(2).await, b"ab");
    drop(client);
    assert_eq!(wire.closed().await, "", "a cut body must end its connection");

    for length in ["+2", "2, 3", "2\r\nContent-Length: 3", "0x2", "-1"] {
        service.post(length, "ab").await.answer().await.expect(400);
    }
    assert!(service.connections.is_empty());
}

#[tokio::test]
async fn a_service_may_refuse_a_small_body_before_its_end() {
    let mut service = Scripted::start().await;
    let mut client = service.post("4", "a").await;
    let (mut wire, _) = service.new_connection().await;
    wire.send("HTTP/1.1 409 Conflict\r\nConnection: close\r\nContent-Length: 2\r\n\r\nno").await;
    drop(wire);
    for piece in ["b", "c", "d"] {
        client.send(piece).await;
    }
    assert_eq!(client.answer().await.expect(409).text(), "no");
}

#[tokio::test]
async fn a_get_that_is_sent_again_has_its_body_again() {
    let mut service = Scripted::start().await;
    let client = service.get();
    let (mut kept, _) = service.new_connection().await;
    kept.send("HTTP/1.1 204 No Content\r\n\r\n").await;
    client.await.unwrap().unwrap();

    let client = tokio::spawn(service.member.api.get("/").body("query").into_future());
    kept.head().await.unwrap();
    assert_eq!(kept.bytes(5).await, b"query");
    drop(kept);
    let (mut second, _) = service.new_connection().await;
    assert_eq!(second.bytes(5).await, b"query");
    second.send("HTTP/1.1 204 No Content\r\n\r\n").await;
    client.await.unwrap().expect(204);
}

#[tokio::test]
async fn firms_on_one_server_share_no_connection() {
    let mut service = Scripted::start().await;
    let url = service.world.admin.get("/v1/firms/101").await.string("/upstreams/0");
    let neighbour = service.world.member_at(102, &url).await;
    let mut kept = Vec::new();
    for (api, firm) in [(service.member.api.clone(), "101"), (neighbour.api, "102")] {
        let client = tokio::spawn(api.get("/").into_future());
        let (mut wire, headers) = service.new_connection().await;
        assert_eq!(headers["x-cba-firm"], firm);
        wire.send("HTTP/1.1 204 No Content\r\n\r\n").await;
        client.await.unwrap().expect(204);
        kept.push(wire);
    }
}

#[tokio::test]
async fn renewed_cookies_do_not_wait_for_a_slow_body() {
    let mut service = Scripted::start().await;
    let browser = super::browser::Browser::of(&service.member);
    service.world.advance(8 * 3600);
    let client = tokio::spawn(browser.call("GET", "/").0.send());
    let (mut wire, _) = service.new_connection().await;
    wire.send("HTTP/1.1 200 OK\r\nContent-Length: 4\r\n\r\n").await;
    let answer = soon("the head arrives", client).await.unwrap().unwrap();
    assert_eq!(answer.headers().get_all("set-cookie").iter().count(), 3);
    wire.send("slow").await;
    assert_eq!(answer.text().await.unwrap(), "slow");
}

#[tokio::test]
async fn a_client_that_stops_reading_does_not_keep_its_place() {
    let world = World::with(Engine::Sqlite, "http.body_timeout_seconds = 1").await;
    let (served, mut each) = mpsc::unbounded_channel();
    let big_head = async move || {
        served.send(()).unwrap();
        (http::StatusCode::NO_CONTENT, [("x-padding", "x".repeat(400_000))])
    };
    let service = Upstream::start(axum::Router::new().fallback(big_head)).await;
    let api = world.member_at(101, &service.url).await.api;
    let in_flight = async || world.node.metric("cba_requests_in_flight", &[]).await;
    let (mut client, mut answered) = (api.wire().await, 0);
    // Each head fits into the socket's buffers until one does not, and the gateway then hangs up.
    while client.send(api.head("GET /", "")).await && tokio::time::timeout(PATIENCE / 20, each.recv()).await.is_ok() {
        eventually("its place is free", async || in_flight().await == 0.0).await;
        answered += 1;
        assert!(answered < 1000, "the socket never filled");
    }
    assert!(answered > 0);
}
