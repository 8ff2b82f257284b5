//! The gateway's token as a cookie.

use super::browser::Browser;
use crate::harness::*;

const FIRM_TOKEN_SECONDS: u64 = 8 * 3600;

both_engines!(an_expired_cookie_is_renewed_for_its_own_firm, renewal_never_changes_firm_or_revives_a_session);

#[tokio::test]
async fn the_service_s_own_authorization_passes_beside_the_cookie() {
    let world = World::start(Engine::Sqlite).await;
    let (firm, other) = (world.firm(101).await, world.firm(102).await);
    let browser = Browser::of(&world.member(&firm, "worker").await);
    for own in ["Basic dXNlcjpwYXNz", "Bearer the.services.own"] {
        let answer = browser.call("GET", "/").header("authorization", own).await.expect(200);
        assert_eq!((&answer["headers"]["authorization"], &answer["headers"]["cookie"]), (&json!(own), &Value::Null));
    }

    // One of the gateway's own tokens always decides, even when it is refused.
    let outsider = world.member(&other, "outsider").await;
    let both = || browser.call("GET", "/").header("authorization", &format!("bearer {}", outsider.api.token()));
    let answer = both().await.expect(200);
    assert_eq!((&answer["service"], &answer["headers"]["authorization"]), (&json!("firm 102"), &Value::Null));
    outsider.api.request("POST", "/api/auth/logout").await.expect(204);
    both().await.expect(401);
}

#[tokio::test]
async fn a_write_by_cookie_must_come_from_a_known_origin() {
    let world = World::with(Engine::Sqlite, r#"cors.origins = ["https://app.example.com"]"#).await;
    let firm = world.firm(101).await;
    let worker = world.member(&firm, "worker").await;
    let browser = Browser::of(&worker);

    for (name, value) in [
        ("origin", "https://other.example.com"),
        ("origin", "http://app.example.com"),
        ("origin", "http://127.0.0.1:1"),
        ("origin", "null"),
        ("sec-fetch-site", "same-site"),
        ("x-nothing", "about the origin"),
    ] {
        for path in ["/invoices", "/api/auth/logout"] {
            browser.call("POST", path).header(name, value).await.refused(403, "origin_not_allowed");
        }
        browser
            .call("GET", "/ws")
            .header("upgrade", "websocket")
            .header(name, value)
            .await
            .refused(403, "origin_not_allowed");
    }
    assert!(firm.echo.seen().is_empty());

    for (name, value) in
        [("origin", &*world.public.url), ("origin", "https://app.example.com"), ("sec-fetch-site", "same-origin")]
    {
        browser.call("DELETE", "/invoices/1").header(name, value).await.expect(200);
    }
    browser.call("GET", "/invoices").header("origin", "https://other.example.com").await.expect(200);
    worker.api.delete("/invoices/1").header("origin", "https://other.example.com").await.expect(200);
}

async fn an_expired_cookie_is_renewed_for_its_own_firm(engine: Engine) {
    let world = World::start(engine).await;
    let firms = [world.firm(101).await, world.firm(102).await];
    let user = world.user("manager", &[firms[0].group, firms[1].group]).await;
    let mut browser = Browser::of(&world.sign_in(&user, 102).await);
    assert_eq!(browser.get("/").await.expect(200).header("set-cookie"), "");

    world.advance(FIRM_TOKEN_SECONDS);
    let renewed = browser.get("/").await.expect(200);
    assert_eq!((&renewed["service"], &*renewed.header("cache-control")), (&json!("firm 102"), "no-store"));
    assert_eq!(renewed.header_values("set-cookie").len(), 3);
    for cookie in renewed.header_values("set-cookie") {
        assert!(
            cookie.contains("HttpOnly") && cookie.contains("SameSite=Lax") && !cookie.contains("Secure"),
            "{cookie}"
        );
    }
    assert_eq!(browser.get("/").await.expect(200).header("set-cookie"), "");

    // A refusal carries the new cookies too.
    world.advance(FIRM_TOKEN_SECONDS);
    let refused = browser.call("GET", "/").header("x-cba-expect-firm", "101").await.expect(409);
    browser.keep(refused.header_values("set-cookie"));
    world.advance(FIRM_TOKEN_SECONDS);
    assert_eq!(browser.get("/api/auth/me").await.expect(200)["firm"]["id"], 102);
    world.advance(60);
    assert_eq!(browser.get("/").await.expect(200).header("set-cookie"), "");
}

async fn renewal_never_changes_firm_or_revives_a_session(engine: Engine) {
    let world = World::start(engine).await;
    let firms = [world.firm(101).await, world.firm(102).await];
    let user = world.user("manager", &[firms[0].group, firms[1].group]).await;
    let mut browser = Browser::of(&world.sign_in(&user, 102).await);
    world.change_firm(102, json!({ "active": false })).await;
    world.advance(FIRM_TOKEN_SECONDS);

    browser.get("/").await.refused(401, "firm_not_selected");
    browser.get("/").await.refused(401, "firm_not_selected");
    assert_eq!(browser.navigate("/tasks").await.expect(303).header("location"), "/auth/firms?next=%2Ftasks");
    assert!(firms[0].echo.seen().is_empty());

    let signed_out = browser.call("POST", "/api/auth/logout").header("origin", &world.public.url).await.expect(204);
    browser.clone().get("/").await.refused(401, "session_ended");
    browser.keep(signed_out.header_values("set-cookie"));
    assert_eq!(browser.cookie_header("/"), "");
}

#[tokio::test]
async fn a_slow_answer_neither_spends_the_refresh_token_nor_undoes_a_switch_of_firm() {
    let world = World::start(Engine::Sqlite).await;
    let service = Held::start().await;
    let mut browser = Browser::of(&world.member_at(101, &service.url).await);
    world.advance(FIRM_TOKEN_SECONDS);
    let (stale, second) = (browser.clone(), world.second_gateway().await);
    let [slow, abandoned] = [(); 2].map(|()| tokio::spawn(stale.call("GET", "/report").into_future()));
    service.holds(2).await;
    abandoned.abort();

    world.advance(60);
    let elsewhere = second.public.get("/quick").header("cookie", &browser.cookie_header("/")).await.expect(200);
    browser.keep(elsewhere.header_values("set-cookie"));
    service.release();
    assert_eq!(slow.await.unwrap().expect(200).header("set-cookie"), "");
    assert_eq!(stale.call("GET", "/quick").await.expect(200).header("set-cookie"), "");
    assert_eq!(browser.get("/quick").await.expect(200).header("set-cookie"), "");

    // Once the browser has had its new cookies for a while, the old ones can only be somebody else's copy.
    world.advance(11);
    stale.call("GET", "/quick").await.refused(401, "refresh_token_reused");
    browser.get("/quick").await.expect(401);
}

#[tokio::test]
async fn a_script_gets_no_token_and_cannot_switch_firm() {
    let world = World::start(Engine::Sqlite).await;
    let firms = [world.firm(101).await, world.firm(102).await];
    let user = world.user("manager", &[firms[0].group, firms[1].group]).await;
    let mut browser = Browser::of(&world.sign_in(&user, 101).await);
    let post = |path| browser.call("POST", path).header("origin", &world.public.url).json(json!({ "firmId": 102 }));

    post("/api/auth/select-firm").await.refused(401, "missing_token");
    post("/api/auth/refresh").await.expect(422);
    assert_eq!(browser.get("/api/auth/firms").await.expect(200)["total"], 2);
    // With its firm cookie lost, the session is not moved to a firm of anybody's choosing.
    browser.remove("cba_firm");
    browser.get("/").await.refused(401, "firm_not_selected");
}

#[tokio::test]
async fn a_navigation_without_a_session_goes_to_sign_in_and_back_to_a_local_path() {
    let world = World::start(Engine::Sqlite).await;
    let page = world.public.header("accept", "text/html,*/*");
    for (path, next) in
        [("/tasks?day=1&x=%2F", "%2Ftasks%3Fday%3D1%26x%3D%252F"), ("//example.com/x", "%2Fexample%2Ecom%2Fx")]
    {
        assert_eq!(page.get(path).await.expect(303).header("location"), format!("/auth/login?next={next}"));
    }
    assert_eq!(page.request("POST", "/invoices").await.expect(303).header("location"), "/auth/login?next=%2F");
    page.get("/tasks").header("sec-fetch-mode", "cors").await.refused(401, "missing_token");
    page.bearer("nonsense").get("/tasks").await.refused(401, "invalid_token");
}
