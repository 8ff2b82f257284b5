//! What the browser keeps for a firm's host, and when it is told to forget it.

use axum::{Router, response::AppendHeaders};

use super::*;

const CLEARED: &str = r#""cache", "storage""#;

#[tokio::test]
async fn the_next_person_inherits_nothing_and_the_same_person_loses_nothing() {
    let office = Office::start(Engine::Sqlite).await;
    let mut profile = office.at_work("both").await;
    assert_eq!(profile.cleared(), CLEARED);
    profile.on(FIRST).cookies.insert("SID".to_owned(), "of-both".to_owned());

    // A sign-in page that was left open in a second tab.
    let token = profile.on(SIGN_IN).token("/auth/logout").await;
    let form = |username| [("_token", token.as_str()), ("username", username), ("password", PASSWORD)];
    profile.on(SIGN_IN).post("/auth/login", &form("both")).await.expect(303);
    assert_eq!(profile.fetch(&format!("{FIRST}/")).await.expect(200)["headers"]["cookie"], "SID=of-both");

    profile.on(SIGN_IN).submit("/auth/logout", &[]).await.expect(303);
    assert_eq!(profile.sign_in(&format!("{FIRST}/"), "both").await["headers"]["cookie"], "SID=of-both");
    assert_eq!(profile.cleared(), "");

    profile.on(SIGN_IN).post("/auth/login", &form("first")).await.expect(303);
    profile.fetch(&format!("{FIRST}/")).await.refused(401, "session_ended");
    let page = profile.go(&format!("{FIRST}/app/page")).await;
    assert_eq!((&page["headers"]["x-cba-username"], &page["headers"]["cookie"]), (&json!("first"), &Value::Null));
    assert_eq!(profile.cleared(), CLEARED);
    assert!(profile.trail[2].1.header("set-cookie").contains("SID=; Max-Age=0; Path=/app,"));

    let signed_out = profile.script(FIRST).request("POST", "/.cba/logout").await.expect(204);
    assert_eq!(signed_out.header("clear-site-data"), CLEARED);
}

#[tokio::test]
async fn a_firm_may_keep_its_storage_but_not_the_last_persons_cookies() {
    let office = Office::start(Engine::Sqlite).await;
    office.world.change_firm(101, json!({ "keepBrowserStorage": true })).await;
    let mut profile = office.profile();
    profile.on(FIRST).cookies.insert("SID".to_owned(), "of-someone".to_owned());
    assert_eq!(profile.sign_in(&format!("{FIRST}/"), "both").await["headers"]["cookie"], Value::Null);
    assert_eq!(profile.cleared(), "");
    assert_eq!(profile.script(FIRST).request("POST", "/.cba/logout").await.expect(204).header("clear-site-data"), "");
}

#[tokio::test]
async fn a_services_cookies_and_tags_stay_as_they_are_without_their_domain() {
    let office = Office::start(Engine::Sqlite).await;
    let mut profile = office.at_work("both").await;
    let conditional = profile.script(FIRST).get("/").header("if-none-match", "\"f101.7\"").await;
    assert_eq!(conditional["headers"]["if-none-match"], "\"f101.7\"");

    let headers = [
        ("etag", "\"7\""),
        ("cache-control", "max-age=3600"),
        ("set-cookie", "SID=1; Path=/; domain = .erp.test; HttpOnly"),
        ("set-cookie", "cba_firm=planted; Path=/"),
        ("set-cookie", "deep=2; Path=/app; SameSite=Strict"),
    ];
    let service = Upstream::start(Router::new().fallback(async move || AppendHeaders(headers))).await;
    office.world.change_firm(101, json!({ "upstreams": [service.url] })).await;
    let answer = profile.fetch(&format!("{FIRST}/")).await.expect(200);
    let [session, deep, marker] = answer.header_values("set-cookie").try_into().unwrap();
    assert_eq!([session, deep], ["SID=1; Path=/; HttpOnly", "deep=2; Path=/app; SameSite=Strict"]);
    assert!(marker.starts_with("cba_r_") && marker.contains("SameSite=Lax"), "{marker}");
    assert_eq!(answer.header("etag"), "\"7\"");

    assert_eq!(answer.header("cache-control"), "private, no-cache", "a page");
    assert_eq!(profile.script(FIRST).get("/app.js").await.header("cache-control"), "max-age=3600");

    let expiries = profile.script(FIRST).request("POST", "/.cba/logout").await.header("set-cookie");
    assert!(expiries.contains("SID=; Max-Age=0; Path=/,") && expiries.contains("deep=; Max-Age=0; Path=/app"));
}
