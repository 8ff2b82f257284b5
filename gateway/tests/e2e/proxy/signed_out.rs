//! What a page's forms and scripts are told once their session has ended.

use crate::{harness::*, pages::visitor::Visitor};

#[tokio::test]
async fn a_form_that_came_too_late_leads_back_to_its_page_and_says_so() {
    let world = World::start(Engine::Sqlite).await;
    world.user("worker", &[world.firm(101).await.group]).await;
    let mut person = Visitor::new(&world.public);
    let form = format!("{}/invoices/7/edit?tab=2", world.public.url);
    let sign_in = person.with(&[("referer", &form)]).post("/invoices/7", &[]).await.expect(303).header("location");
    person.open(&sign_in).await.shows("nothing was saved");
    person.submit(&sign_in, &[("username", "worker"), ("password", PASSWORD)]).await.leads_to("/invoices/7/edit?tab=2");
    person.open(&sign_in).await.expect(200).shows("Nothing was saved");
    person.open("/auth/login?next=/there").await.leads_to("/there");

    let mut elsewhere = Visitor::new(&world.public).with(&[("referer", "https://bank.test/paid")]);
    elsewhere.post("/return", &[]).await.leads_to("/auth/login?next=%2F&unsaved=1");
}

#[tokio::test]
async fn a_script_gets_401_and_the_way_to_sign_in_also_on_plain_http() {
    let world = World::with(Engine::Sqlite, "public_url = 'http://erp.test'").await;
    world.firm_with(101, json!({ "hostName": "morava.test" })).await;
    let page = world.public.header("accept", "text/html, */*");
    for (host, url) in [("erp.test", "http://erp.test/auth/login"), ("morava.test", "http://morava.test/.cba/login")] {
        let page = page.header("host", host);
        for (name, value) in
            [("x-requested-with", "XMLHttpRequest"), ("hx-request", "true"), ("user-agent", "Mozilla/5.0")]
        {
            let refusal = page.get("/rows").header(name, value).await.refused(401, "missing_token");
            assert_eq!((refusal.string("/signInUrl"), refusal.header("x-cba-sign-in")), (url.into(), url.into()));
        }
        page.get("/rows")
            .header("user-agent", "Mozilla/5.0")
            .header("upgrade-insecure-requests", "1")
            .await
            .expect(303);
        page.get("/auth/session.js").header("accept-language", "sr").await.expect(200).shows("Prijavi se ponovo");
    }
}

#[tokio::test]
async fn a_navigation_that_a_service_worker_passes_on_is_one_still() {
    let world = World::start(Engine::Sqlite).await;
    world.user("worker", &[]).await;
    let passed_on = [("sec-fetch-site", "same-origin"), ("sec-fetch-mode", "navigate"), ("sec-fetch-dest", "empty")];
    let (person, form) =
        (Visitor::new(&world.public).with(&passed_on), [("username", "worker"), ("password", PASSWORD)]);
    person.with(&[("origin", "http://sibling.test")]).submit("/auth/login", &form).await.expect(403);
    person.with(&[("origin", &world.public.url)]).submit("/auth/login", &form).await.expect(303);
}
