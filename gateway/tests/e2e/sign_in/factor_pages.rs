//! An app's codes in the sign-in pages and the console, without a script.

use super::{Cluster, PAYMENT, app::App};
use crate::{
    harness::*,
    hosts::{FIRST, Profile, SIGN_IN},
    pages::visitor::{Visitor, between},
};

both_engines!(the_second_step_can_end_at_another_gateway, the_console_takes_a_code_and_resets_a_lost_app);

fn hidden(page: &Answer, name: &str) -> String {
    between(&page.text(), &format!(r#"name="{name}" value=""#), "\"").remove(0)
}

async fn the_second_step_can_end_at_another_gateway(engine: Engine) {
    let Cluster { world, ours, .. } = Cluster::start(engine).await;
    let (second, worker) = (world.second_gateway().await, world.member(&ours, "worker").await);
    let app = App::enrol(&world, &worker.admin, PASSWORD).await;
    let mut browser = Profile::of(&world.public);
    let asked = browser.sign_in(&format!("{FIRST}{PAYMENT}"), "worker").await.expect(200).lacks(PASSWORD);
    assert!(!browser.on(SIGN_IN).cookies.contains_key("cba_cluster"));
    let ticket = hidden(&asked, "ticket");

    browser.gateway = second.public.clone();
    let again = browser.fill_in(&[("ticket", &ticket), ("code", &app.wrong_code(&world))]).await.expect(403);
    assert_eq!(hidden(&again.shows("The code is wrong"), "ticket"), ticket);
    let arrived = browser.fill_in(&[("ticket", &ticket), ("code", &app.next_code(&world))]).await.expect(200);
    assert_eq!(arrived["path"], PAYMENT);

    let refused = async |ticket: &str| {
        let fields = [("ticket", ticket), ("code", &app.recovery_codes[0])];
        Visitor::new(&world.public).submit("/auth/login", &fields).await.expect(403).shows("Start again");
    };
    let new_ticket =
        async || hidden(&Profile::of(&world.public).sign_in(&format!("{FIRST}/"), "worker").await, "ticket");
    refused(&ticket).await;
    refused("made.up").await;
    let late = new_ticket().await;
    world.advance(600);
    refused(&late).await;
    let before_reset = new_ticket().await;
    world.admin.request("POST", &format!("/v1/users/{}/reset-password", worker.id)).await.expect(200);
    refused(&before_reset).await;
}

async fn the_console_takes_a_code_and_resets_a_lost_app(engine: Engine) {
    let Cluster { world, ours, .. } = Cluster::start(engine).await;
    let worker = world.member(&ours, "worker").await;
    App::enrol(&world, &worker.admin, PASSWORD).await;
    let credentials = [("username", "admin"), ("password", ADMIN_PASSWORD)];
    let mut console = Visitor::new(&world.node.admin);
    console.submit("/login", &credentials).await.leads_to("/");
    console.open("/second-factors").await.shows("admin@cba.invalid");
    console.submit("/factors/app", &[("password", ADMIN_PASSWORD)]).await.leads_to("/factors/app/code");
    let app = App::with(&console.open("/factors/app/code").await.shows("class=\"qr\"").secret());
    let codes = console.submit("/factors/app/code", &[("code", &app.code(&world, 0))]).await.expect(200).secret();
    assert_eq!(codes.lines().count(), 10);
    console.open("/second-factors").await.lacks("admin@cba.invalid");
    world.advance(300);
    console.open("/factors/codes").await.leads_to("/step-up?next=%2Ffactors%2Fcodes");

    let mut console = Visitor::new(&world.node.admin);
    let ticket = hidden(&console.submit("/login", &credentials).await.expect(200), "ticket");
    console.open("/users").await.expect(303);
    console.submit("/login", &[("ticket", &ticket), ("code", codes.lines().last().unwrap())]).await.leads_to("/");
    let page = format!("/users/{}", worker.id);
    console.open(&page).await.shows("Authenticator app");
    console.submit(&format!("{page}/reset-factors"), &[]).await.expect(303);
    world.login("worker", PASSWORD).await.expect(200);
}
