//! What a firm's host holds is good for that firm alone, and ends with the session.

use futures_util::future::join_all;

use super::*;

both_engines!(ten_firms_renew_together_and_keep_the_session_known, signing_out_anywhere_ends_every_host);

#[tokio::test]
async fn nothing_on_a_firms_host_leads_further() {
    let office = Office::start(Engine::Sqlite).await;
    let mut profile = office.at_work("both").await;
    let held = profile.on(FIRST).cookies.clone();
    assert_eq!(held.keys().collect::<Vec<_>>(), ["cba_firm", "cba_owner", "cba_refresh"]);
    assert!(profile.trail.iter().all(|(_, answer)| !answer.header("set-cookie").contains("Domain")));

    let (firm_token, refresh_token) = (&held["cba_firm"], &held["cba_refresh"]);
    office.world.refresh(refresh_token).await.refused(401, "invalid_token");
    let select = office.world.public.bearer(firm_token).post("/api/auth/select-firm", json!({ "firmId": 102 }));
    select.await.refused(401, "wrong_token_kind");
    office.world.node.admin.bearer(firm_token).get("/v1/firms/101/rights").await.refused(401, "wrong_token_kind");
    for route in ["login", "refresh", "select-firm", "change-password", "sessions"] {
        profile.script(FIRST).post(&format!("/api/auth/{route}"), json!({})).await.refused(403, "sign_in_host_only");
    }

    let mut copied = office.profile();
    for host in [SIGN_IN, SECOND] {
        copied.on(host).cookies = held.clone();
    }
    copied.fetch(&format!("{SECOND}/")).await.refused(409, "firm_mismatch");
    copied.go(&format!("{SIGN_IN}/auth/firms")).await.shows("name=\"password\"");
    office.world.advance(FIRM_TOKEN_SECONDS);
    copied.fetch(&format!("{SECOND}/")).await.refused(401, "invalid_token");
    assert!(office.firms[1].echo.seen().is_empty());
}

#[tokio::test]
async fn a_siblings_origin_is_foreign_even_when_it_is_configured() {
    let origins = format!("{SETTINGS}cors.origins = ['{FIRST}', 'http://app.erp.test']");
    let office = Office::with(Engine::Sqlite, &origins).await;
    let mut profile = office.at_work("both").await;
    profile.go(&format!("{SECOND}/")).await.expect(200);
    let from_first = profile.script(SECOND).header("origin", FIRST);
    let calls = [
        from_first.post("/save", json!({})),
        from_first.get("/rows"),
        from_first.get("/ws").header("upgrade", "websocket"),
        from_first.get("/.cba/me"),
        from_first.request("POST", "/.cba/logout"),
        profile.script(SIGN_IN).header("origin", FIRST).get("/api/auth/sessions"),
    ];
    for call in calls {
        assert_eq!(call.await.refused(403, "origin_not_allowed").header("access-control-allow-credentials"), "");
    }
    let tag = profile.on(SECOND).with(&[("sec-fetch-site", "same-site"), ("sec-fetch-mode", "no-cors")]);
    tag.with(&[("referer", &format!("{FIRST}/"))]).open("/rows.js").await.refused(403, "origin_not_allowed");
    assert_eq!(office.firms[1].echo.seen().len(), 1);

    tag.with(&[("referer", "http://app.erp.test/")]).open("/logo.png").await.expect(200);
    profile.script(SECOND).header("origin", "http://app.erp.test").post("/save", json!({})).await.expect(200);
    let token = profile.on(SIGN_IN).token("/auth/logout").await;
    profile.on(SIGN_IN).with(&[("origin", FIRST)]).post("/auth/logout", &[("_token", &token)]).await.expect(403);
}

async fn ten_firms_renew_together_and_keep_the_session_known(engine: Engine) {
    let office = Office::start(engine).await;
    let mut groups = Vec::new();
    let mut services = Vec::new();
    for id in 1..=11 {
        let firm = office.world.firm(id).await;
        groups.push(firm.group);
        services.push(firm);
    }
    office.world.user("accountant", &groups).await;
    let mut profile = office.profile();
    profile.sign_in(&format!("{SIGN_IN}/"), "accountant").await.expect(200);
    let mut tabs = Vec::new();
    for url in (1..=10).map(|id| format!("http://f{id}.erp.test/")) {
        profile.go(&url).await.expect(200);
        tabs.push((profile.clone(), url));
    }
    let stolen = tabs[0].clone();

    // Twelve days without a visit to the sign-in host, whose refresh token lasts seven.
    for _ in 0..3 {
        office.world.advance(4 * 86_400);
        for answer in join_all(tabs.iter_mut().map(|(tab, url)| tab.fetch(url))).await {
            assert_eq!(answer.expect(200).header_values("set-cookie").len(), 2);
        }
    }
    assert_eq!(profile.go("http://f11.erp.test/").await["service"], "firm 11");
    let (mut old, url) = stolen;
    old.fetch(&url).await.expect(401);

    let (tab, url) = &mut tabs[1];
    let mut copy = tab.clone();
    office.world.advance(FIRM_TOKEN_SECONDS);
    tab.fetch(url).await.expect(200);
    office.world.advance(11);
    copy.fetch(url).await.refused(401, "refresh_token_reused");
    tab.fetch(url).await.refused(401, "session_ended");
}

async fn signing_out_anywhere_ends_every_host(engine: Engine) {
    let office = Office::start(engine).await;
    for way in ["/.cba/logout", "/api/auth/logout", "the sign-in host", "an administrator"] {
        let mut profile = office.at_work("both").await;
        profile.go(&format!("{SECOND}/")).await.expect(200);
        let mut tabs = profile.clone();
        match way {
            "the sign-in host" => profile.on(SIGN_IN).submit("/auth/logout", &[]).await.expect(303),
            "an administrator" => {
                office.world.admin.delete(&format!("/v1/users/{}/sessions", office.both.id)).await.expect(204)
            }
            path => profile.script(FIRST).request("POST", path).await.expect(204),
        };
        for url in [format!("{FIRST}/"), format!("{SECOND}/"), format!("{SIGN_IN}/api/auth/me")] {
            tabs.fetch(&url).await.refused(401, "session_ended");
        }
    }
}

#[tokio::test]
async fn a_leaver_is_told_so_and_can_still_sign_out() {
    let office = Office::start(Engine::Sqlite).await;
    let mut profile = office.at_work("both").await;
    let membership = format!("/v1/groups/{}/users/{}", office.firms[0].group, office.both.id);
    office.world.admin.delete(&membership).await.expect(204);
    for wait in [0, FIRM_TOKEN_SECONDS] {
        office.world.advance(wait);
        profile
            .go(&format!("{FIRST}/"))
            .await
            .expect(403)
            .shows("You do not have access to this firm")
            .shows("/.cba/firms");
    }
    profile.script(FIRST).request("POST", "/.cba/logout").await.expect(204);
    profile.fetch(&format!("{SIGN_IN}/api/auth/me")).await.refused(401, "session_ended");
}
