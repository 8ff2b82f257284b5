//! One sign-in, handed over to each host.

use super::*;

both_engines!(one_sign_in_opens_every_firm_on_any_gateway, a_code_works_once_briefly_and_only_where_it_was_asked_for);

async fn one_sign_in_opens_every_firm_on_any_gateway(engine: Engine) {
    let office = Office::start(engine).await;
    let mut profile = office.profile();
    let page = format!("{FIRST}/app/invoices?day=1&x=%2F&path=a\\b");
    profile.sign_in(&page, "both").await.expect(200);
    assert_eq!(profile.address(), page);
    assert!(profile.trail.iter().all(|(url, _)| !url.contains("eyJ")));

    let second = office.world.second_gateway().await;
    let way_back = way_back(&mut profile, &format!("{SECOND}/x")).await;
    profile.gateway = second.public.clone();
    assert_eq!(profile.go(&way_back).await["service"], "firm 102");
    assert_eq!(profile.trail.len(), 2);
    assert_eq!(profile.script(FIRST).post("/save", json!({})).await.expect(200)["service"], "firm 101");
}

/// Begins a trip, and stops short of its last step.
async fn way_back(profile: &mut Profile, url: &str) -> String {
    let there = profile.step(url).await.expect(303).header("location");
    profile.step(&there).await.expect(303).header("location")
}

async fn a_code_works_once_briefly_and_only_where_it_was_asked_for(engine: Engine) {
    let office = Office::start(engine).await;
    let signed_in = office.at_work("both").await;
    let gives_tokens =
        async |profile: &mut Profile, url: &str| profile.step(url).await.header("set-cookie").contains("cba_firm=");

    let mut profile = signed_in.clone();
    let back = way_back(&mut profile, &format!("{SECOND}/x")).await;
    let mut other_person = office.at_work("first").await;
    other_person.step(&format!("{SECOND}/x")).await;
    assert!(!gives_tokens(&mut other_person, &back).await);
    let mut other_host = profile.clone();
    other_host.on(FIRST).cookies = profile.on(SECOND).cookies.clone();
    assert!(!gives_tokens(&mut other_host, &back.replace("f102", "f101")).await);

    let (mut one, mut other) = (profile.clone(), profile.clone());
    let together = tokio::join!(gives_tokens(&mut one, &back), gives_tokens(&mut other, &back));
    assert!(together.0 != together.1);
    assert_eq!(profile.go(&back).await["path"], "/x");
    assert_eq!(profile.trail.len(), 4);

    let mut late = signed_in.clone();
    let back = way_back(&mut late, &format!("{SECOND}/late")).await;
    office.world.advance(60);
    assert!(!gives_tokens(&mut late.clone(), &back).await);
    assert_eq!(late.go(&back).await["path"], "/late");
}

#[tokio::test]
async fn many_tabs_set_out_together_and_abandoned_trips_do_not_pile_up() {
    let office = Office::start(Engine::Sqlite).await;
    let mut profile = office.at_work("both").await;
    let mut ways = Vec::new();
    for tab in 0..5 {
        ways.push((tab, way_back(&mut profile, &format!("{SECOND}/tab{tab}")).await));
    }
    for (tab, back) in ways {
        assert_eq!(profile.go(&back).await["path"], format!("/tab{tab}"));
        assert_eq!(profile.trail.len(), 2);
    }
    let mut stranger = office.profile();
    for _ in 0..40 {
        stranger.step(&format!("{FIRST}/")).await.expect(303);
    }
    assert_eq!(stranger.on(FIRST).cookies.len(), 16);
}

#[tokio::test]
async fn a_trip_that_cannot_succeed_ends_on_a_page() {
    let office = Office::start(Engine::Sqlite).await;
    let mut profile = office.at_work("first").await;
    for host in [SECOND, "http://f999.erp.test"] {
        profile.go(&format!("{host}/")).await.expect(403).shows("You do not have access to this firm");
        assert!(profile.address().starts_with(SIGN_IN));
    }

    // The firm's host may keep no cookies.
    let mut url = format!("{FIRST}/");
    let mut steps = 0..12;
    let page = loop {
        assert!(steps.next().is_some(), "a loop");
        profile.hosts.remove(FIRST);
        match profile.step(&url).await {
            answer if answer.status == 303 => url = answer.header("location"),
            page => break page,
        }
    };
    page.expect(403).shows("Allow cookies");
}

#[tokio::test]
async fn a_trip_leads_only_to_a_firms_host() {
    let office = Office::start(Engine::Sqlite).await;
    let mut profile = office.at_work("both").await;
    for to in ["//elsewhere.example", "https://elsewhere.example", "/%5Celsewhere.example", "@elsewhere.example"] {
        profile.go(&format!("{SIGN_IN}/auth/enter?firm=102&to={to}")).await.expect(200);
        assert_eq!(profile.address(), format!("{SECOND}/"));
        profile.go(&format!("{SIGN_IN}/auth/firms/102?next={to}")).await.expect(200);
        assert_eq!(profile.address(), format!("{SECOND}/"));
    }
}

#[tokio::test]
async fn the_sign_in_host_links_to_the_firms_and_serves_none_by_cookie() {
    let office = Office::start(Engine::Sqlite).await;
    let mut profile = office.profile();
    let chooser = profile.sign_in(&format!("{SIGN_IN}/tasks"), "both").await.lacks("close the tabs");
    chooser.shows(&format!("href=\"{FIRST}/tasks\"")).shows(&format!("href=\"{SECOND}/tasks\""));

    let mut one_firm = office.profile();
    one_firm.sign_in("http://127.0.0.1/tasks", "first").await.expect(200);
    assert_eq!(one_firm.address(), format!("{FIRST}/tasks"));
    one_firm.go(&format!("{SIGN_IN}/old?bookmark")).await.expect(200);
    assert_eq!(one_firm.address(), format!("{FIRST}/old?bookmark"));
    let refused = one_firm.script(SIGN_IN).post("/save", json!({})).await.refused(401, "firm_has_own_host");
    assert_eq!(refused["url"], FIRST);

    for path in ["/auth/login", "/auth/password", "/auth/forgot-password", "/.cba/login", "/auth"] {
        let mut stranger = office.profile();
        stranger.go(&format!("{FIRST}{path}")).await.expect(200);
        assert!(stranger.address().starts_with(SIGN_IN), "{path}");
    }
}
