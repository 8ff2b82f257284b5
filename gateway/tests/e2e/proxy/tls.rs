//! TLS and HTTP/2 on the gateway's listeners.

use std::fs;

use futures_util::{StreamExt, stream};
use http::Version;
use tempfile::TempDir;

use super::streams::{event_service, open_events};
use crate::harness::*;

/// A world whose public listener has TLS, with a member of a firm who reaches it that way.
struct Secured {
    world: World,
    firm: Firm,
    member: Member,
    authority: Authority,
    files: TempDir,
}

impl Secured {
    async fn start(settings: &str) -> Self {
        let (authority, files) = (Authority::new(), TempDir::new().unwrap());
        let (certificate, key) = authority.issue("127.0.0.1");
        let [cert_file, key_file] = [("cert.pem", certificate), ("key.pem", key)].map(|(name, pem)| {
            fs::write(files.path().join(name), pem).unwrap();
            files.path().join(name)
        });
        let mut world = World::with(Engine::Sqlite, settings).await;
        let firm = world.firm(101).await;
        let mut member = world.member(&firm, "worker").await;
        world.site.configure(&format!("tls = {{ cert_file = {cert_file:?}, key_file = {key_file:?} }}"));
        world.restart().await;
        (member.api, world.public, world.admin) =
            (authority.secure(&member.api), authority.secure(&world.public), authority.secure(&world.admin));
        Self { world, firm, member, authority, files }
    }
}

#[tokio::test]
async fn both_versions_of_http_work_over_tls() {
    let secured = Secured::start("").await;
    let Secured { world, member, authority, .. } = &secured;
    let http1 = member.api.at(&Api::with_client(&member.api.url, authority.client().http1_only()));
    let body = "x".repeat(3 << 20);

    for (api, version) in [(&member.api, Version::HTTP_2), (&http1, Version::HTTP_11)] {
        assert_eq!(api.get("/").0.send().await.unwrap().version(), version);
        let answer = api.request("POST", "/a//%62?q=1").body(body.clone()).await.expect(200);
        assert_eq!((&answer["path"], &answer["query"], &answer["body"]), (&json!("/a/b"), &json!("q=1"), &json!(body)));
        assert_eq!(answer["headers"]["x-forwarded-proto"], "https");
        assert_eq!(answer["headers"]["x-forwarded-host"], world.node.addresses.public.to_string());
        for small in [0, 1, 16 << 10, (16 << 10) + 1].map(|bytes| &body[..bytes]) {
            assert_eq!(api.request("PUT", "/").body(small.to_owned()).await.expect(200)["body"], small);
        }
        api.post("/api/auth/login", json!({ "username": "worker", "password": PASSWORD })).await.expect(200);
        api.request("POST", "/api/auth/login").body(body.clone()).await.expect(413);
        api.get("/a;b").await.expect(400);
        api.get("/").header("x-padding", &"x".repeat(30 * 1024)).await.expect(200);
        api.get("/").header("x-padding", &"x".repeat(33 * 1024)).await.expect(431);
    }
    assert_eq!(world.admin.get("/v1/firms").0.send().await.unwrap().version(), Version::HTTP_2);
    assert!(world.node.public.get("/").try_send().await.is_err());
    world.node.ops.get("/healthz").await.expect(200);
}

#[tokio::test]
async fn cookies_over_tls_are_secure_and_split_ones_are_joined() {
    let secured = Secured::start("").await;
    let Secured { world, member, firm, .. } = &secured;
    world
        .public
        .get("/")
        .header("cookie", &format!("cba_firm={}", member.api.token()))
        .await
        .refused(401, "missing_token");

    world.advance(8 * 3600);
    let call = world.public.request("POST", "/").header("origin", &world.public.url).header("cookie", "a=1");
    let call = call.header("cookie", &format!("__Host-cba_firm={}", member.api.token())).header("cookie", "b=2");
    let answer = call
        .header("cookie", &format!("__Host-cba_refresh={}", member.login.string("/refreshToken")))
        .await
        .expect(200);
    assert_eq!(firm.echo.seen()[0]["headers"]["cookie"], "a=1; b=2");
    let cookies = answer.header_values("set-cookie");
    assert!(
        cookies.len() == 3 && cookies.iter().all(|c| c.starts_with("__Host-cba_") && c.contains("; Secure")),
        "{cookies:?}"
    );
}

#[tokio::test]
async fn ending_one_stream_leaves_the_others_on_its_connection() {
    let secured = Secured::start("").await;
    let Secured { world, member, .. } = &secured;
    let feed = event_service().await;
    let leaver = world.member_at(102, &feed.url).await.api.at(&member.api);
    let mut events = open_events(&leaver).await;

    leaver.request("POST", "/api/auth/logout").await.expect(204);
    assert!(soon("the stream is reset", events.chunk()).await.is_err());
    member.api.get("/").await.expect(200);
}

#[tokio::test]
async fn draining_finishes_an_http2_stream_and_then_closes_its_connection() {
    let secured = Secured::start("http.keepalive_seconds = 3600").await;
    let service = Held::start().await;
    let api = secured.world.member_at(102, &service.url).await.api.at(&secured.member.api);
    let slow = tokio::spawn(api.get("/report").into_future());
    service.holds(1).await;

    let mut drained = std::pin::pin!(secured.world.node.gateway().drain());
    assert!(tokio::time::timeout(std::time::Duration::from_secs(3), &mut drained).await.is_err());
    service.release();
    assert_eq!(slow.await.unwrap().expect(200).text(), "released");
    soon("the gateway is idle", drained).await;
}

#[tokio::test]
async fn a_new_certificate_is_used_without_a_restart_and_a_broken_one_is_not() {
    let secured = Secured::start("").await;
    let (plain, successor) = (&secured.world.node.public, Authority::new());
    let is_trusted_by = async |authority: &Authority| authority.secure(plain).get("/").try_send().await.is_ok();
    let (certificate, key) = successor.issue("127.0.0.1");

    // Half replaced: the new certificate with the old key.
    fs::write(secured.files.path().join("cert.pem"), certificate).unwrap();
    for _ in 0..10 {
        assert!(is_trusted_by(&secured.authority).await);
        tokio::time::sleep(std::time::Duration::from_millis(250)).await;
    }
    fs::write(secured.files.path().join("key.pem"), key).unwrap();
    eventually("the new certificate is served", async || is_trusted_by(&successor).await).await;
    assert!(!is_trusted_by(&secured.authority).await);
}

#[tokio::test]
async fn a_handshake_that_never_comes_is_given_up() {
    let secured = Secured::start("http.header_timeout_seconds = 3").await;
    assert_eq!(secured.world.node.public.wire().await.closed().await, "");
}

#[tokio::test]
async fn an_http2_body_that_never_ends_does_not_keep_its_place_after_an_early_answer() {
    let Secured { world, member, .. } =
        &Secured::start("http.body_timeout_seconds = 1\nupstream.response_timeout_seconds = 1").await;
    let service = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    world.change_firm(101, json!({ "upstreams": [format!("http://{}", service.local_addr().unwrap())] })).await;
    let body = reqwest::Body::wrap_stream(stream::iter([std::io::Result::Ok("a start")]).chain(stream::pending()));
    let answer = tokio::spawn(member.api.request("POST", "/upload").0.body(body).send());
    let _open = answer_first_request(&service, "HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nok").await;
    let answer = answer.await.unwrap().unwrap();
    assert_eq!((answer.version(), answer.status().as_u16()), (Version::HTTP_2, 200));
    eventually("its place is free", async || world.node.metric("cba_requests_in_flight", &[]).await == 0.0).await;
}

#[tokio::test]
async fn an_http2_body_that_is_not_of_its_declared_length_never_arrives_whole() {
    let Secured { world, firm, member, .. } = &Secured::start("http.body_timeout_seconds = 1").await;
    let pieces = |piece| stream::iter([std::io::Result::Ok(piece)]);
    for body in [pieces("abc").boxed(), pieces("abcde").boxed(), pieces("ab").chain(stream::pending()).boxed()] {
        let call = member.api.request("POST", "/").header("content-length", "4").body(reqwest::Body::wrap_stream(body));
        assert!(!call.try_send().await.is_ok_and(|answer| answer.status == 200));
        eventually("its place is free", async || world.node.metric("cba_requests_in_flight", &[]).await == 0.0).await;
    }
    assert!(firm.echo.seen().is_empty());
}

#[tokio::test]
async fn a_304_that_declares_a_length_is_whole_in_http2() {
    let Secured { world, member, .. } = &Secured::start("").await;
    let service = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    world.change_firm(101, json!({ "upstreams": [format!("http://{}", service.local_addr().unwrap())] })).await;
    let answer = tokio::spawn(member.api.get("/").into_future());
    let _open = answer_first_request(&service, "HTTP/1.1 304 Not Modified\r\nContent-Length: 5\r\n\r\n").await;
    assert_eq!(answer.await.unwrap().expect(304).text(), "");
}

async fn answer_first_request(service: &tokio::net::TcpListener, answer: &str) -> Wire {
    loop {
        // Health checks connect too, and say nothing.
        let mut wire = Wire::new(service.accept().await.unwrap().0);
        if wire.head().await.is_some() {
            wire.send(answer).await;
            return wire;
        }
    }
}
