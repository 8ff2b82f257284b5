//! What a firm's service is told, and what a client cannot tell it.

use jsonwebtoken::{Algorithm, DecodingKey, Validation, jwk::JwkSet};

use crate::harness::*;

const TRACEPARENT: &str = "00-4bf92f3577b34da6a3ce929d0e0e4736-00f067aa0ba902b7-01";

#[tokio::test]
async fn the_context_verifies_from_the_jwks_and_the_plain_headers_agree() {
    let world = World::start(Engine::Sqlite).await;
    let firm = world.firm(101).await;
    let user = world.user_with("šef", json!({ "email": "sef@example.com", "groupIds": [firm.group] })).await;
    let api = world.sign_in(&user, 101).await.api;
    let unmapped = api.header("x-cba-korid", "1").get("/").await.expect(200);
    assert_eq!((&unmapped["headers"]["x-cba-korid"], &unmapped.context()["korid"]), (&Value::Null, &Value::Null));

    let mapping = json!({ "korid": 17, "profileId": 3 });
    world.admin.put(&format!("/v1/firms/101/mappings/{}", user.id), mapping).await.expect(200);
    let answer = api.get("/").await.expect(200);
    let token = answer.string("/headers/x-cba-context");
    let keys: JwkSet = serde_json::from_value(world.public.get("/.well-known/jwks.json").await.json).unwrap();
    let key =
        DecodingKey::from_jwk(keys.find(&jsonwebtoken::decode_header(&token).unwrap().kid.unwrap()).unwrap()).unwrap();
    let verify = |audience| {
        let mut validation = Validation::new(Algorithm::ES256);
        validation.set_audience(&[audience]);
        jsonwebtoken::decode::<Value>(&token, &key, &validation).map(|verified| verified.claims)
    };
    assert!(verify("firm:102").is_err());
    let context = verify("firm:101").unwrap();
    for (claim, value, header, text) in [
        ("sub", json!(user.id), "x-cba-user", user.id.as_str()),
        ("username", json!("šef"), "x-cba-username", "%C5%A1ef"),
        ("firmId", json!(101), "x-cba-firm", "101"),
        ("korid", json!(17), "x-cba-korid", "17"),
        ("profileId", json!(3), "x-cba-profile", "3"),
    ] {
        assert_eq!((&context[claim], &answer["headers"][header]), (&value, &json!(text)));
    }
    assert_eq!(context["capability"], "firm:access");

    // However long it has been cached, it has between one and five minutes left.
    for _ in 0..8 {
        let left = api.get("/").await.context()["exp"].as_i64().unwrap() - world.clock.now().seconds();
        assert!((60..=300).contains(&left), "{left} s");
        world.advance(79);
    }
}

#[tokio::test]
async fn a_client_cannot_speak_for_the_gateway() {
    let world = World::start(Engine::Sqlite).await;
    let worker = world.member(&world.firm(101).await, "worker").await;
    let names = "X-CBA-User X-CBA-Context X-CBA-Anything X_CBA_USER x-cba_firm X.CBA.Korid X-HTTP-Method-Override \
                 X_HTTP_METHOD_OVERRIDE X-HTTP-Method X-Method-Override X-Original-URL X-Rewrite-URL X-Forwarded-For \
                 X_Forwarded_For X-Forwarded-Host X-Forwarded-Proto X-Forwarded-Prefix Forwarded X-Real-IP \
                 X-Request-Id traceparent tracestate Proxy";
    let forged: String = names.split_whitespace().map(|name| format!("{name}: forged\r\n")).collect();
    let headers =
        format!("{forged}Connection: X-CBA-Firm, X-CBA-Context\r\nX_Own: kept\r\nCookie: cba_console=forged; a=1\r\n");

    let answer = worker.api.raw(worker.api.head("GET /", &headers)).await.expect(200);
    let seen = &answer["headers"];
    assert!(!seen.to_string().contains("forged") && !seen.to_string().contains(worker.api.token()), "{seen}");
    for (name, value) in [
        ("x-cba-firm", "101"),
        ("x-forwarded-for", "127.0.0.1"),
        ("x-forwarded-host", "gateway"),
        ("x-forwarded-proto", "http"),
        ("x_own", "kept"),
        ("cookie", "a=1"),
    ] {
        assert_eq!(seen[name], value);
    }
    assert_eq!(answer.context()["firmId"], 101);
    assert_eq!(answer.header("x-request-id"), seen["x-request-id"]);
    assert_eq!(answer.string("/headers/traceparent")[3..35], answer.header("x-request-id"));
    assert_ne!(worker.api.get("/").await.header("x-request-id"), answer.header("x-request-id"));
    worker.api.request("TRACE", "/").await.refused(405, "method_not_allowed");
}

#[tokio::test]
async fn forwarding_headers_count_as_far_as_trusted_proxies_wrote_them() {
    let world = World::with(Engine::Sqlite, r#"trusted_proxies = ["127.0.0.1", "192.0.2.0/24"]"#).await;
    let worker = world.member(&world.firm(101).await, "worker").await;
    let proxied = worker.api.header("x-forwarded-for", "198.51.100.66, 203.0.113.7, 192.0.2.1");
    let call = proxied.get("/").header("x-forwarded-proto", "https").header("x-forwarded-host", "erp.example.com");
    let call = call.header("x-request-id", "edge-1").header("traceparent", TRACEPARENT).header("x-cba-firm", "102");

    let relayed = ["forwarded", "x-real-ip", "x-forwarded-prefix"];
    let answer = relayed.iter().fold(call, |call, name| call.header(name, "forged")).await.expect(200);
    assert!(!answer["headers"].to_string().contains("forged"));
    for (name, value) in [
        ("x-forwarded-for", "203.0.113.7, 192.0.2.1, 127.0.0.1"),
        ("x-forwarded-proto", "https"),
        ("x-forwarded-host", "erp.example.com"),
        ("x-request-id", "edge-1"),
        ("traceparent", TRACEPARENT),
        ("x-cba-firm", "101"),
    ] {
        assert_eq!(answer["headers"][name], value);
    }
    let garbled = worker.api.get("/").header("x-forwarded-for", "203.0.113.7, ?").header("traceparent", "00-x").await;
    assert_eq!(garbled["headers"]["x-forwarded-for"], "127.0.0.1");
    assert_eq!(garbled.string("/headers/traceparent").len(), TRACEPARENT.len());

    proxied.post("/api/auth/login", json!({ "username": "worker", "password": PASSWORD })).await.expect(200);
    assert!(world.admin.get("/v1/logins").await.column("address").contains(&json!("203.0.113.7")));
}
