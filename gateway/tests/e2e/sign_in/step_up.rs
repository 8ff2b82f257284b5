//! Routes that ask for a recent second factor.

use std::convert::Infallible;

use axum::{Router, body::Body};
use futures_util::{StreamExt, stream};

use super::{
    Cluster, PAYMENT,
    app::{App, step_up},
};
use crate::{
    browser::driver::Browser,
    harness::*,
    hosts::{FIRST, Profile, SIGN_IN},
};

both_engines!(a_rule_asks_for_a_factor_and_no_cache_outlives_it, a_navigation_goes_to_the_prompt_and_back);

async fn a_rule_asks_for_a_factor_and_no_cache_outlives_it(engine: Engine) {
    let Cluster { world, ours, .. } = Cluster::start(engine).await;
    let (second, user) = (world.second_gateway().await, world.user("worker", &[ours.group]).await);
    let (worker, elsewhere) = (world.sign_in(&user, 101).await, world.sign_in(&user, 101).await);
    let (began, there) = (world.clock.now().seconds(), worker.api.at(&second.public));
    let context = worker.api.get("/").await.context();
    assert_eq!((&context["amr"], &context["auth_time"]), (&json!(["pwd"]), &json!(began)));
    worker.api.request("POST", "/api/salaries").await.refused(403, "forbidden");
    let asked = there.request("POST", PAYMENT).await.refused(401, "step_up_required");
    assert!(asked.string("/stepUpUrl").ends_with("/auth/step-up") && asked.header("x-cba-sign-in").is_empty());
    assert!(asked.header("www-authenticate").contains("insufficient_user_authentication"));
    step_up(&worker.api, "123456").await.refused(403, "second_factor_setup_required");

    let app = App::enrol(&world, &worker.admin, PASSWORD).await;
    there.request("POST", PAYMENT).await.expect(200);
    elsewhere.api.request("POST", PAYMENT).await.refused(401, "step_up_required");
    world.advance(299);
    there.request("POST", PAYMENT).await.expect(200);
    world.advance(1);
    there.request("POST", PAYMENT).await.refused(401, "step_up_required");
    assert_eq!(ours.echo.seen().iter().filter(|request| request["path"] == PAYMENT).count(), 2);

    step_up(&worker.api, &app.code(&world, 0)).await.expect(204);
    let context = there.request("POST", PAYMENT).await.expect(200).context();
    assert_eq!((&context["auth_time"], &context["secondFactorAt"]), (&json!(began), &json!(began + 300)));
    let told =
        format!(r#"input LIKE '%"authentication":{{"methods":["pwd","otp","mfa"],"at":{began},"secondFactorAt":%'"#);
    eventually("the policies' input is logged", async || world.count("cba_decisions", "firid", &told).await > 0).await;

    let key = world.public.bearer(&world.service_key(101).await.1);
    assert_eq!(key.get("/").await.expect(200).context()["amr"], Value::Null);
    key.request("POST", PAYMENT).await.refused(401, "step_up_required");
    let never = json!([{ "method": "GET", "path": "/x", "capability": "firm:access", "secondFactorWithinSeconds": 0 }]);
    world
        .admin
        .put("/v1/route-tables/bad", json!({ "rules": never }))
        .await
        .invalid(&["rules[0].secondFactorWithinSeconds"]);
}

async fn a_navigation_goes_to_the_prompt_and_back(engine: Engine) {
    let Cluster { world, ours, .. } = Cluster::start(engine).await;
    let (worker, mut browser) = (world.member(&ours, "worker").await, Profile::of(&world.public));
    browser.sign_in(&format!("{FIRST}/"), "worker").await.expect(200);
    let app = App::enrol(&world, &worker.admin, PASSWORD).await;
    let payment = format!("{FIRST}{PAYMENT}?from=list");
    browser.go(&payment).await.expect(200).shows("Confirm that it is you");
    assert!(browser.address().starts_with(&format!("{SIGN_IN}/auth/step-up")));
    browser.fill_in(&[("code", &app.wrong_code(&world))]).await.expect(403).shows("The code is wrong");
    assert_eq!(browser.fill_in(&[("code", &app.next_code(&world))]).await.expect(200)["path"], PAYMENT);
    assert_eq!(browser.address(), payment);

    world.advance(300);
    let script = browser.script(FIRST);
    let asked = script.request("POST", PAYMENT).await.refused(401, "step_up_required");
    assert_eq!(asked.header("x-cba-step-up"), format!("{FIRST}/.cba/step-up"));
    step_up(&script.header("origin", "http://f102.erp.test"), &app.code(&world, 0)).await.expect(403);
    step_up(&script, &app.code(&world, 0)).await.expect(204);
    script.request("POST", PAYMENT).await.expect(200);

    world.advance(300);
    browser.go(&format!("{FIRST}/.cba/step-up?beside=1")).await.expect(200);
    browser.fill_in(&[("code", &app.code(&world, 0))]).await.shows("Close this tab");
    script.request("POST", PAYMENT).await.expect(200);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn on_the_shared_origin_a_form_comes_back_to_its_page() {
    let Cluster { world, ours, .. } = Cluster::with(Engine::Sqlite, "public_url = 'http://erp.test'").await;
    let (worker, mut browser) = (world.member(&ours, "worker").await, Profile::of(&world.public));
    browser.sign_in(&format!("{SIGN_IN}/"), "worker").await.expect(200);
    let app = App::enrol(&world, &worker.admin, PASSWORD).await;
    let page = format!("{SIGN_IN}/payments/7");
    let posted = browser.on(SIGN_IN).with(&[("origin", SIGN_IN), ("referer", &page)]).post(PAYMENT, &[]).await;
    browser.follow(page.clone(), posted).await.shows("Nothing was saved yet");
    browser.fill_in(&[("code", &app.next_code(&world))]).await.expect(200);
    assert_eq!(browser.address(), page);
    browser.script(SIGN_IN).request("POST", PAYMENT).await.expect(200);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_stream_closes_when_the_factor_grows_old() {
    let Cluster { world, ours, .. } = Cluster::start(Engine::Sqlite).await;
    let events = async || {
        let endless = stream::iter([Ok::<_, Infallible>("data: 1\n\n")]).chain(stream::pending());
        ([("content-type", "text/event-stream")], Body::from_stream(endless))
    };
    world.change_firm(101, json!({ "upstreams": [Upstream::start(Router::new().fallback(events)).await.url] })).await;
    let worker = world.member(&ours, "worker").await;
    App::enrol(&world, &worker.admin, PASSWORD).await;
    let mut open = worker.api.get(PAYMENT).header("accept", "text/event-stream").0.send().await.unwrap();
    assert_eq!(open.chunk().await.unwrap().unwrap(), "data: 1\n\n");
    world.advance(300);
    assert!(!matches!(soon("the stream closes", open.chunk()).await, Ok(Some(_))));
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn the_session_script_opens_the_prompt_beside_an_unchanged_front_end() {
    let ((cluster, _, firm), browser) = tokio::join!(Cluster::on_localhost(Engine::Sqlite), Browser::start());
    let (world, worker) = (&cluster.world, cluster.world.member(&cluster.ours, "worker").await);
    let page = r#"<!doctype html><script src="/.cba/session.js"></script><p>Payments"#;
    let service = Upstream::start(Router::new().fallback(async move || axum::response::Html(page))).await;
    world.change_firm(101, json!({ "upstreams": [service.url] })).await;
    let front_end = browser.new_tab(&firm).await;
    browser.sign_in("worker", PASSWORD).await;
    let app = App::enrol(world, &worker.admin, PASSWORD).await;
    let approve = format!("return fetch('{PAYMENT}', {{method: 'POST'}}).then((answer) => answer.status)");
    assert_eq!(browser.run(&approve).await, 401);

    browser.switch_to(&browser.tab_opened_by(browser.click("Confirm that it is you")).await).await;
    browser.shows("Code from your app").await;
    browser.submit("code", &app.next_code(world)).await;
    browser.shows("Close this tab").await;
    browser.switch_to(&front_end).await;
    assert_eq!(browser.run(&approve).await, 200);
}
