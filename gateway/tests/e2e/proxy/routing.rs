//! The token alone selects the firm, and only for as long as it counts.

use base64::{Engine as _, engine::general_purpose::URL_SAFE_NO_PAD};

use crate::harness::*;

both_engines!(
    each_token_reaches_its_own_firm_and_no_other,
    logout_stops_a_cached_token_and_a_restart_does_not_revive_it,
    a_token_that_does_not_count_reaches_nothing,
    a_request_needs_a_rule_and_a_grant,
    a_pushed_policy_changes_the_answer_and_a_broken_one_does_not,
    a_firm_s_changes_apply_to_the_next_request,
);

async fn each_token_reaches_its_own_firm_and_no_other(engine: Engine) {
    let world = World::start(engine).await;
    let firms = [world.firm(101).await, world.firm(102).await];
    let user = world.user("manager", &[firms[0].group, firms[1].group]).await;

    for (firm, other) in [(&firms[0], &firms[1]), (&firms[1], &firms[0])] {
        let other_id = other.id.to_string();
        let api = world.sign_in(&user, firm.id).await.api;
        let api = api.header("x-cba-firm", &other_id).header("host", other.echo.url.trim_start_matches("http://"));
        let answer = api.get(&format!("/firms/{other_id}/tasks?firmId={other_id}")).await.expect(200);
        assert_eq!(answer["service"], format!("firm {}", firm.id));
        assert_eq!(answer["headers"]["x-cba-firm"], firm.id.to_string());
        assert_eq!(answer.context()["aud"], format!("firm:{}", firm.id));
        // Where firms share a server, the Host would choose among them.
        assert_eq!(answer["headers"]["host"], firm.echo.url.trim_start_matches("http://"));
        assert_eq!(firm.echo.seen().len(), 1);
    }
}

async fn logout_stops_a_cached_token_and_a_restart_does_not_revive_it(engine: Engine) {
    let mut world = World::start(engine).await;
    let firm = world.firm(101).await;
    let (leaver, stayer) = (world.member(&firm, "leaver").await, world.member(&firm, "stayer").await);
    leaver.api.get("/tasks").await.expect(200);
    leaver.api.get("/tasks").await.expect(200);
    assert_eq!(world.node.metric("cba_token_cache_total", &["hit"]).await, 1.0);

    leaver.api.request("POST", "/api/auth/logout").await.expect(204);
    leaver.api.get("/tasks").await.expect(401);
    world.restart().await;
    leaver.api.get("/tasks").await.expect(401);
    stayer.api.get("/tasks").await.expect(200);
}

async fn a_token_that_does_not_count_reaches_nothing(engine: Engine) {
    let world = World::start(engine).await;
    let (firm, other) = (world.firm(101).await, world.firm(102).await);
    let worker = world.member(&firm, "worker").await;
    let context = worker.api.get("/").await.expect(200).string("/headers/x-cba-context");

    let parts: Vec<_> = worker.api.token().split('.').collect();
    let mut moved = claims(worker.api.token());
    moved["firmId"] = json!(102);
    let unsigned = URL_SAFE_NO_PAD.encode(r#"{"alg":"none","typ":"cba-firm+jwt"}"#);
    for (token, code) in [
        ("nonsense".to_owned(), "invalid_token"),
        (format!("{}.{}.{}", parts[0], URL_SAFE_NO_PAD.encode(moved.to_string()), parts[2]), "invalid_token"),
        (format!("{unsigned}.{}.", parts[1]), "invalid_token"),
        (worker.login.string("/refreshToken"), "invalid_token"),
        (worker.login.string("/clusterToken"), "wrong_token_kind"),
        (context, "wrong_token_kind"),
    ] {
        let refused = world.public.bearer(&token).get("/").await.refused(401, code);
        assert!(refused.header("www-authenticate").starts_with("Bearer"));
    }
    world.public.get("/").await.refused(401, "missing_token");
    world.public.post("/api/auth/login", json!(null)).body("{\"username\":").await.refused(400, "malformed_json");

    world.advance(8 * 3600 - 1);
    worker.api.get("/").await.expect(200);
    world.advance(1);
    worker.api.get("/").await.refused(401, "token_expired");
    assert_eq!((firm.echo.seen().len(), other.echo.seen().len()), (2, 0));
}

async fn a_request_needs_a_rule_and_a_grant(engine: Engine) {
    let world = World::start(engine).await;
    world.route_table("tasks", json!([{ "method": "GET", "path": "/tasks", "capability": "tasks:read" }])).await;
    let firm = world.firm_with(101, json!({ "routeTable": "tasks" })).await;
    let worker = world.member(&firm, "worker").await;
    assert_eq!(worker.api.get("/tasks").await.refused(403, "forbidden")["detail"], "Nemate pristup ovom resursu");

    let grant = world.grant(101, &worker.id, json!({ "capabilities": ["tasks:read"] })).await;
    worker.api.get("/tasks").await.expect(200);
    worker.api.delete("/tasks").await.refused(403, "forbidden");
    worker.api.get("/unlisted").await.refused(403, "forbidden");
    world.admin.delete(&format!("/v1/grant-assignments/{grant}")).await.expect(204);
    worker.api.get("/tasks").await.refused(403, "forbidden");
    assert_eq!(firm.echo.seen().len(), 1);
}

async fn a_pushed_policy_changes_the_answer_and_a_broken_one_does_not(engine: Engine) {
    let world = World::start(engine).await;
    let worker = world.member(&world.firm(101).await, "worker").await;
    worker.api.get("/").await.expect(200);

    world.admin.request("POST", "/v1/policies/rbac/versions").body("not wasm").await.expect(422);
    worker.api.get("/").await.expect(200);
    world.activate_refusing_policy().await;
    worker.api.get("/").await.refused(403, "forbidden");
}

async fn a_firm_s_changes_apply_to_the_next_request(engine: Engine) {
    let world = World::start(engine).await;
    let worker = world.member(&world.firm(101).await, "worker").await;
    assert_eq!(worker.api.get("/").await["service"], "firm 101");

    let moved = Echo::start("moved").await;
    world.change_firm(101, json!({ "upstreams": [moved.url] })).await;
    assert_eq!(worker.api.get("/").await["service"], "moved");
    world.change_firm(101, json!({ "upstreams": [] })).await;
    worker.api.get("/").await.refused(502, "upstream_unavailable");
    world.change_firm(101, json!({ "upstreams": [moved.url], "active": false })).await;
    worker.api.get("/").await.refused(403, "firm_not_allowed");
    world.change_firm(101, json!({ "active": true })).await;
    worker.api.get("/").await.expect(200);
}

#[tokio::test]
async fn a_stale_tab_cannot_post_into_another_firm() {
    let world = World::start(Engine::Sqlite).await;
    let firm = world.firm(101).await;
    let worker = world.member(&firm, "worker").await;
    let post = |expected| worker.api.post("/invoices", json!({})).header("x-cba-expect-firm", expected);

    assert_eq!(post("102").await.refused(409, "firm_mismatch")["firmId"], 101);
    post("undefined").await.refused(409, "firm_mismatch");
    post("101").header("x-cba-expect-firm", "102").await.refused(409, "firm_mismatch");
    assert!(firm.echo.seen().is_empty());
    assert_eq!(post("101").await.expect(200)["headers"]["x-cba-expect-firm"], Value::Null);
}

#[tokio::test]
async fn each_listener_serves_only_its_own_routes() {
    let world = World::start(Engine::Sqlite).await;
    let firm = world.firm(101).await;
    let worker = world.member(&firm, "worker").await;

    for path in ["/v1/users", "/metrics", "/openapi.json", "/authors", "/api/authors"] {
        assert_eq!(worker.api.get(path).await.expect(200)["path"], path);
    }
    for path in ["/api/auth/unknown", "/API/Auth/login", "/auth/unknown/page"] {
        worker.api.get(path).await.expect(404);
    }
    assert_eq!(worker.api.raw(worker.api.head("GET /x/..//api/%61uth/me", "")).await["user"]["username"], "worker");
    assert_eq!(firm.echo.seen().len(), 5);
    world.admin.get("/metrics").await.expect(404);
    world.admin.at(&world.node.ops).get("/v1/users").await.expect(404);
    world.node.ops.get("/healthz").await.expect(200);
    world.node.ops.request("HEAD", "/readyz").await.expect(200);
}
