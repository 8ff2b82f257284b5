//! The firm fields and the rewriting that let a service run unchanged.

use axum::{Router, extract::Request};
use http::HeaderValue;

use super::browser::Browser;
use crate::{harness::*, pages::visitor::Visitor};

const HOSTS: &str = "public_url = 'http://erp.test:8443'\nfirm_hosts = 'f{id}.erp.test'";

both_engines!(the_fields_are_checked_and_survive_the_consoles_form);

async fn the_fields_are_checked_and_survive_the_consoles_form(engine: Engine) {
    let world = World::with(engine, HOSTS).await;
    world.firm(101).await;
    let public = |path: &str| json!({ "publicPaths": [{ "method": "GET", "path": path }] });
    for (fields, fault) in [
        (public("manifest.json"), "publicPaths[0].path"),
        (public("/API/archive/{id}"), "publicPaths[0].path"),
        (json!({ "identityHeaders": { "Remote User": "username" } }), "identityHeaders"),
        (json!({ "identityHeaders": { "X_CBA_Firm": "id" } }), "identityHeaders"),
        (json!({ "identityHeaders": { "Content-Length": "korid" } }), "identityHeaders"),
        (json!({ "identityHeaders": { "Remote-User": "id", "remote_user": "email" } }), "identityHeaders"),
        (json!({ "identityHeaders": { "Remote-User": "phone" } }), "identityHeaders.Remote-User"),
        (json!({ "healthPath": "health" }), "healthPath"),
    ] {
        world.admin.patch("/v1/firms/101", fields).await.invalid(&[fault]);
    }

    let mut console = Visitor::new(&world.node.admin);
    console.submit("/login", &[("username", "admin"), ("password", ADMIN_PASSWORD)]).await.expect(303);
    let form = [
        ("name", "Morava"),
        ("id", "102"),
        ("preserveHost", "on"),
        ("rawPaths", "on"),
        ("publicPaths", "get /manifest.json\r\n\r\n* /hooks/{*rest}"),
        ("identityHeaders", "Remote-User: Username"),
        ("healthPath", "/health"),
    ];
    console.submit("/firms/new", &form).await.expect(303);
    let firm = world.admin.get("/v1/firms/102").await;
    assert_eq!(
        ["preserveHost", "rawPaths", "identityHeaders", "healthPath"].map(|field| firm[field].clone()),
        [json!(true), json!(true), json!({ "Remote-User": "username" }), json!("/health")]
    );
    console.open("/firms/102/edit").await.shows("GET /manifest.json\n* /hooks/{*rest}").shows("Remote-User: username");
    console
        .submit("/firms/new", &[("name", "x"), ("publicPaths", "/a")])
        .await
        .expect(422)
        .shows("a method and a path");
}

#[tokio::test]
async fn the_host_that_is_preserved_is_the_firms_and_never_the_clients() {
    let world = World::with(Engine::Sqlite, "public_url = 'https://erp.test:8443'").await;
    let firm = world.firm(101).await;
    let api = world.member(&firm, "worker").await.api.header("host", "chosen.test");
    for (fields, host) in [
        (json!({}), firm.echo.url.trim_start_matches("http://")),
        (json!({ "preserveHost": true }), "erp.test:8443"),
        (json!({ "hostName": "morava.test" }), "morava.test:8443"),
    ] {
        world.change_firm(101, fields).await;
        assert_eq!(api.get("/").await["headers"]["host"], host);
    }
    let seen = api.get("/").await["headers"].clone();
    assert_eq!([&seen["x-forwarded-host"], &seen["x-forwarded-port"]], ["morava.test:8443", "8443"]);
}

#[tokio::test]
async fn identity_headers_say_who_is_asking_and_no_client_can() {
    let world = World::start(Engine::Sqlite).await;
    let headers = json!({ "Remote-User": "username", "X-Forwarded-Email": "email", "X_Id": "id", "Korid": "korid" });
    let firm = world.firm_with(101, json!({ "identityHeaders": headers })).await;
    let user = world.user_with("šef", json!({ "email": "sef@example.com", "groupIds": [firm.group] })).await;
    let api = world.sign_in(&user, 101).await.api;
    let forged = "Remote-User: forged\r\nREMOTE_USER: forged\r\nremote.user: forged\r\nRemote~User: forged\r\n\
                  X-Id: forged\r\nKorid: forged\r\nConnection: Remote-User\r\n";
    let seen = api.raw(api.head("GET /", forged)).await["headers"].clone();
    assert!(!seen.to_string().contains("forged"), "{seen}");
    let told = ["remote-user", "x-forwarded-email", "x_id", "korid"].map(|name| seen[name].clone());
    assert_eq!(told, [json!("šef"), json!("sef@example.com"), json!(user.id), Value::Null]);

    world.admin.patch(&format!("/v1/users/{}", user.id), json!({ "email": "new@example.com" })).await.expect(200);
    assert_eq!(api.get("/").await["headers"]["x-forwarded-email"], "new@example.com");
    let key = world.public.bearer(&world.service_key(101).await.1);
    assert_eq!(key.get("/").await["headers"]["remote-user"], "key:service");
}

#[tokio::test]
async fn a_service_key_works_as_a_basic_password_and_is_not_passed_on() {
    let world = World::start(Engine::Sqlite).await;
    let _firm = world.firm(101).await;
    let (id, key) = world.service_key(101).await;
    let basic = |name: &str, password: &str| Call(world.public.get("/").0.basic_auth(name, Some(password)));
    for (name, password) in [("scanner", &*key), ("", &key), (&key, "")] {
        let echo = basic(name, password).await.expect(200);
        assert_eq!((&echo["headers"]["authorization"], &echo.context()["sub"]), (&Value::Null, &json!(id)));
    }
    basic("scanner", "cbak_wrong").await.refused(401, "invalid_token");
    basic("scanner", PASSWORD).await.refused(401, "missing_token");

    for (agent, is_challenged) in [("Wget/1.21", true), ("Mozilla/5.0", false)] {
        let mut curl = std::process::Command::new("curl");
        curl.args(["--silent", "--noproxy", "*", "--anyauth", "--user-agent", agent, "--user", &format!("bank:{key}")]);
        let answer = run(curl.arg(&world.public.url)).await.succeeded();
        assert_eq!(answer.contains("x-cba-context"), is_challenged, "{answer}");
    }
}

#[tokio::test]
async fn a_public_path_has_no_identity_and_a_limit_of_its_own() {
    let world = World::with(Engine::Sqlite, HOSTS).await;
    let public = json!([{ "method": "POST", "path": "/hooks/{bank}" }, { "method": "GET", "path": "/{*rest}" }]);
    let fields = json!({ "publicPaths": public, "identityHeaders": { "Remote-User": "username" }, "maxInFlight": 2 });
    let firm = world.firm_with(101, fields).await;
    let member = world.member(&firm, "worker").await;
    let stranger = world.public.header("host", "f101.erp.test");

    let hook =
        stranger.post("/hooks/a", json!({})).header("origin", "https://bank.test").header("remote-user", "admin");
    let seen = hook.header("authorization", "Bearer the.banks.own").await.expect(200)["headers"].clone();
    assert_eq!((&seen["authorization"], &seen["remote-user"]), (&json!("Bearer the.banks.own"), &Value::Null));
    let cookies = Browser::of(&member).cookie_header("/");
    let signed_in =
        member.api.get("/logo.png").header("host", "f101.erp.test").header("cookie", &cookies).await.expect(200);
    assert!(!signed_in.text().contains("cba") && !signed_in.text().contains("eyJ"), "{}", signed_in.text());
    for refused in [
        stranger.post("/other", json!({})),
        stranger.get("/api/archive/1"),
        stranger.get("/a%2Fb"),
        world.public.get("/logo.png"),
    ] {
        refused.await.refused(401, "missing_token");
    }
    assert_eq!(world.node.metric("cba_requests_total", &["101", "public"]).await, 2.0);

    let service = Held::start().await;
    world.change_firm(101, json!({ "upstreams": [service.url] })).await;
    let _held = [(); 2].map(|()| tokio::spawn(stranger.get("/slow").try_send()));
    service.holds(2).await;
    stranger.get("/quick").await.refused(503, "firm_busy");
    member.api.get("/quick").await.expect(200);
    world.change_firm(101, json!({ "active": false })).await;
    stranger.get("/quick").await.refused(401, "missing_token");
}

#[tokio::test]
async fn every_spelling_of_the_upstreams_address_becomes_the_local_path() {
    let world = World::with(Engine::Sqlite, "trusted_proxies = ['127.0.0.1']").await;
    let mirror = async |request: Request| {
        let name = http::HeaderName::try_from(&request.uri().path()[1..]).unwrap();
        [(name, request.headers()["x-value"].clone())]
    };
    let service = Upstream::start(Router::new().fallback(mirror)).await;
    let port = service.url.rsplit(':').next().unwrap();
    let api = world.member_at(101, &format!("http://localhost:{port}")).await.api;
    let api = api.header("x-forwarded-proto", "https").header("x-forwarded-host", "erp.test:8443");
    for (name, sent, received) in [
        ("location", "http://localhost:PORT/next?a=1", "/next?a=1"),
        ("location", "https://localhost/next", "/next"),
        ("location", "HTTPS://LocalHost.:8443?a#b", "/?a#b"),
        ("location", "//127.0.0.1:PORT/račun", "/ra%C4%8Dun"),
        ("location", "http://localhost:PORT//elsewhere.test", "/.//elsewhere.test"),
        ("location", "http://erp.test:8443/next", "/next"),
        ("location", "https://erp.test/next", "/next"),
        ("location", "https://erp.test:8443/next", ""),
        ("location", "http://localhost:1/other-program", ""),
        ("location", "https://idp.test/?back=http://localhost:PORT/", ""),
        ("location", "/go?to=http://localhost:PORT/", ""),
        ("content-location", "http://localhost:PORT/rows/1", "/rows/1"),
        ("refresh", "5; URL='http://localhost:PORT/next'", "5; URL='/next'"),
        ("refresh", "0;url=/go?to=http://localhost:PORT/", ""),
        (
            "link",
            "<http://localhost/p2>; rel=next, <https://a.test/>; rel=x",
            "</p2>; rel=next, <https://a.test/>; rel=x",
        ),
        ("set-cookie", "SID=1; Path=/; Domain=localhost; HttpOnly", "cba_f101_SID=1; Path=/; HttpOnly"),
    ] {
        let sent = sent.replace("PORT", port);
        let call = api.get(&format!("/{name}")).0.header("x-value", HeaderValue::from_bytes(sent.as_bytes()).unwrap());
        assert_eq!(Call(call).await.header(name), if received.is_empty() { &sent } else { received });
    }
}
