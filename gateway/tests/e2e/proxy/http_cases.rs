//! One table of HTTP cases, in both versions.

use futures_util::{StreamExt, stream};
use http::Version;

use super::scripted::Scripted;
use crate::harness::*;

/// Runs each `async fn name(version: Version)` as the tests `name::http1` and `name::http2`.
macro_rules! both_versions {
    ($($name:ident),+ $(,)?) => {$(
        mod $name {
            #[tokio::test(flavor = "multi_thread", worker_threads = 2)]
            async fn http1() {
                super::$name(http::Version::HTTP_11).await;
            }

            #[tokio::test(flavor = "multi_thread", worker_threads = 2)]
            async fn http2() {
                super::$name(http::Version::HTTP_2).await;
            }
        }
    )+};
}
pub(super) use both_versions;

both_versions!(
    an_answer_reaches_the_client_without_its_connections_headers,
    a_client_that_expects_an_invitation_gets_one,
    a_refusal_reaches_a_client_that_is_still_sending,
    a_pause_in_an_upload_is_the_clients_fault_whatever_its_size,
    a_read_is_sent_again_once_and_on_a_new_connection,
);

fn stalled_body(start: usize) -> reqwest::Body {
    reqwest::Body::wrap_stream(stream::iter([std::io::Result::Ok(vec![b'x'; start])]).chain(stream::pending()))
}

async fn an_answer_reaches_the_client_without_its_connections_headers(version: Version) {
    let mut service = Scripted::with(version, "").await;
    // The method; the service's status, headers and body; and the client's status, `Content-Length` and body.
    let cases = [
        (
            "GET",
            "200 OK\r\nContent-Length: 2\r\nKeep-Alive: timeout=5\r\nProxy-Connection: close\r\n\r\nok",
            200,
            "2",
            "ok",
        ),
        (
            "GET",
            "200 OK\r\nContent-Length: 2\r\nConnection: X-Hop\r\nX-Hop: 1\r\nUpgrade: h2\r\n\r\nok",
            200,
            "2",
            "ok",
        ),
        ("GET", "200 OK\r\nContent-Length: 2\r\nContent-Length: 2\r\n\r\nok", 200, "2", "ok"),
        ("GET", "200 OK\r\nContent-Length: 2, 2\r\nTE: gzip\r\n\r\nok", 200, "2", "ok"),
        ("GET", "200 OK\r\nContent-Length: 9\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nok\r\n0\r\n\r\n", 200, "", "ok"),
        (
            "GET",
            "200 OK\r\nTrailer: X-Sum\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nok\r\n0\r\nX-Sum: 1\r\n\r\n",
            200,
            "",
            "ok",
        ),
        ("GET", "200 OK\r\n\r\nok", 200, "", "ok"),
        ("GET", "103 Early Hints\r\nLink: </a>\r\n\r\nHTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nok", 200, "2", "ok"),
        ("DELETE", "204 No Content\r\nContent-Length: 7\r\n\r\n", 204, "", ""),
        ("DELETE", "204 No Content\r\nTransfer-Encoding: chunked\r\n\r\n", 204, "", ""),
        ("GET", "304 Not Modified\r\nContent-Length: 7\r\n\r\n", 304, "7", ""),
        ("HEAD", "200 OK\r\nContent-Length: 7\r\n\r\n", 200, "7", ""),
        ("HEAD", "200 OK\r\nTransfer-Encoding: chunked\r\n\r\n", 200, "", ""),
        ("OPTIONS", "200 OK\r\nContent-Length: 0\r\n\r\n", 200, "0", ""),
    ];
    for (method, sent, status, length, body) in cases {
        let client = tokio::spawn(service.member.api.request(method, "/").into_future());
        let answer = sent
            .replacen("\r\n", "\r\nConnection: close\r\n", 1)
            .replace("OK\r\nContent-Length: 2\r\n\r", "OK\r\nConnection: close\r\nContent-Length: 2\r\n\r");
        service.new_connection().await.0.send(format!("HTTP/1.1 {answer}")).await;
        let answer = client.await.unwrap().expect(status);
        assert_eq!((&*answer.header("content-length"), &*answer.text()), (length, body), "{sent}");
        for name in ["keep-alive", "proxy-connection", "x-hop", "upgrade", "te", "trailer"] {
            assert_eq!(answer.header(name), "", "{sent}");
        }
        assert!(answer.header("date").ends_with(" GMT"));
    }
    for broken in ["Content-Length: 2\r\nContent-Length: 3", "Transfer-Encoding: gzip, chunked"] {
        let client = tokio::spawn(service.member.api.get("/").into_future());
        service.new_connection().await.0.send(format!("HTTP/1.1 200 OK\r\n{broken}\r\n\r\nok")).await;
        client.await.unwrap().refused(502, "upstream_failed");
    }
}

async fn a_client_that_expects_an_invitation_gets_one(version: Version) {
    let mut service = Scripted::with(version, "").await;
    let expecting = ["--verbose", "--header", "Expect: 100-continue", "--expect100-timeout", "600", "--data"];
    let mut curl = Process::spawn(service.curl("/").args(expecting).arg("a body"));
    let (mut wire, headers) = service.new_connection().await;
    assert_eq!((wire.bytes(6).await, headers.get("expect")), (b"a body".to_vec(), None));
    wire.send("HTTP/1.1 200 OK\r\nContent-Length: 5\r\n\r\ntaken").await;
    let finished = curl.finished().await;
    let invitation = if version == Version::HTTP_2 { "< HTTP/2 100" } else { "< HTTP/1.1 100" };
    assert!(finished.stderr.contains(invitation), "{}", finished.stderr);
    assert_eq!(finished.succeeded(), "taken");

    let own_route = run(service.curl("/api/auth/login").args(expecting).arg("{}")).await;
    assert!(own_route.stderr.contains(invitation) && own_route.succeeded().contains("invalid_input"));

    service.world.advance(8 * 3600);
    for (agent, is_invited) in [("curl", false), ("Java-http-client/17.0.2", true)] {
        let refused = run(service.curl("/").args(["--user-agent", agent]).args(expecting).arg("a body")).await;
        assert_eq!(refused.stderr.contains(invitation), is_invited, "{}", refused.stderr);
        assert!(refused.succeeded().contains("token_expired"));
    }
}

async fn a_refusal_reaches_a_client_that_is_still_sending(version: Version) {
    let mut service = Scripted::with(version, "").await;
    let client = tokio::spawn(service.member.api.request("POST", "/").body(stalled_body(32 << 20)).into_future());
    // It neither reads on, nor closes.
    let (mut wire, _) = service.new_connection().await;
    wire.send("HTTP/1.1 413 Too Large\r\nContent-Length: 8\r\n\r\ntoo much").await;
    assert_eq!(soon("the refusal is passed on", client).await.unwrap().expect(413).text(), "too much");

    service.world.advance(8 * 3600);
    let file = service.world.site.folder().join("upload");
    std::fs::write(&file, vec![b'x'; 3 << 20]).unwrap();
    for _ in 0..5 {
        let upload = ["--header", "Expect:", "--data-binary", &format!("@{}", file.display())];
        assert!(run(service.curl("/").args(upload)).await.succeeded().contains("token_expired"));
    }
}

async fn a_pause_in_an_upload_is_the_clients_fault_whatever_its_size(version: Version) {
    let mut service = Scripted::with(version, "http.body_timeout_seconds = 2").await;
    service.world.change_firm(101, json!({ "responseTimeoutMs": 500 })).await;
    for length in [Some("100"), Some("10000000"), None] {
        let call = service.member.api.request("POST", "/").body(stalled_body(10));
        let client = tokio::spawn(
            length.into_iter().fold(call, |call, length| call.header("content-length", length)).into_future(),
        );
        let (mut wire, _) = service.new_connection().await;
        client.await.unwrap().refused(400, "unreadable_request");
        assert!(!wire.closed().await.ends_with("0\r\n\r\n"));
    }
}

async fn a_read_is_sent_again_once_and_on_a_new_connection(version: Version) {
    let mut service = Scripted::with(version, "").await;
    let plain = service.world.admin.get("/v1/firms/101").await.string("/upstreams/0");
    let secure = format!("https://127.0.0.1:{}", service.authority.front("127.0.0.1", &plain).await);
    for upstream in [plain, secure] {
        service.world.change_firm(101, json!({ "upstreams": [upstream] })).await;
        let (warming, mut pool) = ([(); 4].map(|()| service.get()), Vec::new());
        for _ in &warming {
            pool.push(service.new_connection().await.0);
        }
        let mut dropping = tokio::task::JoinSet::new();
        for mut wire in pool {
            wire.send("HTTP/1.1 204 No Content\r\n\r\n").await;
            dropping.spawn(async move { wire.head().await.is_some() });
        }
        futures_util::future::join_all(warming).await;

        let client = service.get();
        drop(service.new_connection().await);
        assert_eq!(client.await.unwrap().unwrap().0, 502);
        assert!(dropping.join_next().await.unwrap().unwrap());
        assert!(dropping.try_join_next().is_none() && service.connections.is_empty(), "{upstream}");
    }
}

#[tokio::test]
async fn an_http_1_0_client_gets_neither_chunks_nor_interim_answers() {
    let mut service = Scripted::start().await;
    let mut client = service.member.api.wire().await;
    let token = service.member.api.token();
    client.send(format!("GET / HTTP/1.0\r\nConnection: keep-alive\r\nAuthorization: Bearer {token}\r\n\r\n")).await;
    let answer =
        "HTTP/1.1 103 Early Hints\r\n\r\nHTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nok\r\n0\r\n\r\n";
    service.new_connection().await.0.send(answer).await;
    let received = client.closed().await;
    assert!(received.starts_with("HTTP/1.1 200") && received.ends_with("\r\n\r\nok"), "{received}");
    assert!(!received.contains("chunked") && !received.contains("keep-alive"), "{received}");
}

#[tokio::test]
async fn an_answer_that_breaks_off_does_not_look_whole_in_http_1_0() {
    let mut service = Scripted::start().await;
    let mut curl = Process::spawn(service.curl("/").arg("--http1.0"));
    let (mut wire, _) = service.new_connection().await;
    wire.send("HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nok\r\n").await;
    drop(wire);
    let complaint = curl.finished().await.stderr;
    assert!(complaint.contains("reset by peer"), "{complaint}");
}

#[tokio::test]
async fn whatever_follows_a_request_waits_its_turn() {
    let mut service = Scripted::start().await;
    let second = service.member.api.head("GET /second", "");
    for (with_it, later) in
        [("", second.clone()), ("", format!("\r\n{second}")), ("\r\n", second.clone()), (&second, String::new())]
    {
        let mut client = service.post("2", &format!("ab{with_it}")).await;
        let (mut wire, _) = service.new_connection().await;
        client.send(later).await;
        // A round trip through the same proxy thread, by which time it has seen those bytes.
        service.world.public.get("/.well-known/jwks.json").await.expect(200);
        wire.send("HTTP/1.1 201 Created\r\nConnection: close\r\nContent-Length: 0\r\n\r\n").await;
        client.answer().await.expect(201);
        service.new_connection().await.0.send("HTTP/1.1 204 No Content\r\nConnection: close\r\n\r\n").await;
        client.answer().await.expect(204);
    }
}

#[tokio::test]
async fn odd_request_lines_are_passed_on_or_refused_with_a_problem_document() {
    let world = World::start(Engine::Sqlite).await;
    let api = world.member(&world.firm(101).await, "worker").await.api;
    for (target, path, query, host) in [
        (r#"/a?keys=["7"]&x=<|^`\>"#, "/a", json!(r"keys=[%227%22]&x=%3C|^`\%3E"), "gateway"),
        ("/a`<b>", "/a%60%3Cb%3E", Value::Null, "gateway"),
        ("http://erp.test/a?b", "/a", json!("b"), "erp.test"),
        ("HTTPS://erp.test:8443", "/", Value::Null, "erp.test:8443"),
    ] {
        let echo = api.raw(api.head(&format!("GET {target}"), "")).await.expect(200);
        assert_eq!(
            (&echo["path"], &echo["query"], &echo["headers"]["x-forwarded-host"]),
            (&json!(path), &query, &json!(host))
        );
    }
    let upgrade = api
        .raw(api.head("GET /", "Connection: Upgrade, HTTP2-Settings\r\nUpgrade: h2c\r\nHTTP2-Settings: A\r\n"))
        .await;
    assert_eq!(upgrade.expect(200)["headers"]["upgrade"], Value::Null);

    for listener in [&api, &world.admin] {
        for (request, status) in [
            ("GET / HTTP/1.1\r\n\r\n".to_owned(), 400),
            ("GET http://erp.test/ HTTP/1.1\r\n\r\n".to_owned(), 400),
            ("GET / HTTP/1.1\r\nHost: a/b\r\n\r\n".to_owned(), 400),
            (api.head("GET /", "Host: second\r\n"), 400),
            (api.head("POST /", "Transfer-Encoding: gzip, chunked\r\n"), 400),
            (api.head("GET /", "no colon\r\n"), 400),
            (api.head("GET /", &format!("X-Padding: {}\r\n", "x".repeat(40_000))), 431),
        ] {
            let refusal = listener.raw(request).await.expect(status);
            assert_eq!((&refusal["status"], refusal.header("x-request-id").len()), (&json!(status), 32));
        }
    }
    api.raw(api.head("CONNECT gateway", "")).await.refused(405, "method_not_allowed");
}
