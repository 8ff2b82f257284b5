//! Passwords, sessions, and the pages that stand in for a firm's.

use super::{
    guards::assert_sound,
    scene::Scene,
    visitor::{Visitor, between},
};
use crate::harness::*;

const NEW: &str = "Nova-Lozinka7";

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_temporary_password_must_be_changed_first() {
    let scene = Scene::start(Engine::Sqlite).await;
    for (listener, root) in [(&scene.world.public, "/auth"), (&scene.world.node.admin, "")] {
        let reset = scene.world.admin.post(&format!("/v1/users/{}/reset-password", scene.worker.id), json!({})).await;
        let (temporary, mut worker) = (reset.string("/temporaryPassword"), Visitor::new(listener));
        let change = format!("{root}/password?next=%2Fthere");
        let fields = [("username", "sev.magacioner"), ("password", &temporary)];
        worker.submit(&format!("{root}/login?next=/there"), &fields).await.leads_to(&change);
        worker.open(&format!("{root}/account?next=/there")).await.leads_to(&change);

        let fields =
            |repeated| [("oldPassword", temporary.as_str()), ("newPassword", NEW), ("repeatedPassword", repeated)];
        worker.submit(&change, &fields("other")).await.expect(422).shows("not the same").lacks(NEW).lacks(&temporary);
        worker.submit(&change, &fields(NEW)).await.leads_to("/there");
        worker.open("/").await.expect(200);
    }
    assert_eq!(scene.world.node.metric("cba_logins_total", &["success"]).await, 3.0);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn people_end_their_own_sessions() {
    let scene = Scene::start(Engine::Sqlite).await;
    let (mut desk, mut phone) = (scene.pages("sev.magacioner").await, scene.pages("sev.magacioner").await);
    let account = desk.open("/auth/account").await.shows("This device").text();
    let [other] = between(&account, "href=\"/auth/sessions/", "\"").try_into().unwrap();
    desk.submit(&format!("/auth/sessions/{other}"), &[]).await.expect(303);
    phone.open("/").await.leads_to("/auth/login?next=%2F");

    let mut copy = desk.clone();
    desk.submit("/auth/logout", &[]).await.leads_to("/auth/login?done=signed-out");
    assert_eq!(desk.cookies.keys().collect::<Vec<_>>(), ["cba_pages_form"]);
    copy.open("/").await.leads_to("/auth/login?next=%2F");
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn the_chooser_needs_no_password_after_the_cluster_token_has_expired() {
    let world = World::start(Engine::Sqlite).await;
    let (first, second) = (world.firm(101).await, world.firm(102).await);
    world.user("both", &[first.group, second.group]).await;
    let mut person = Visitor::new(&world.public);
    person.submit("/auth/login", &[("username", "both"), ("password", PASSWORD)]).await.leads_to("/auth/firms");
    person.open("/page").await.leads_to("/auth/firms?next=%2Fpage");
    person.submit("/auth/firms?next=%2Fpage", &[("firmId", "101")]).await.leads_to("/page");
    world.advance(2 * 86_400);
    person.open("/auth/firms").await.expect(200).shows("Current");
    assert_eq!(person.open("/page").await["service"], "firm 101");
    person.submit("/auth/firms", &[("firmId", "102")]).await.leads_to("/");
    assert_eq!(person.open("/page").await["service"], "firm 102");
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_forgotten_password_is_reset_through_the_mail() {
    let mut mail = MailServer::start().await;
    let smtp = format!("smtp = {{ url = 'smtp://127.0.0.1:{}', from = 'gateway@example.com' }}", mail.port);
    let world = World::with(Engine::Sqlite, &smtp).await;
    world.user("clerk", &[]).await;
    let mut clerk = Visitor::new(&world.public);
    let unknown = clerk.submit("/auth/forgot-password", &[("email", "nobody@example.com")]).await.expect(200);
    let known = clerk.submit("/auth/forgot-password", &[("email", "clerk@example.com")]).await.expect(200);
    assert_eq!(known.text(), unknown.text());

    let link = format!("/auth/reset-password?token={}", mail.next().await.reset_token());
    clerk.submit(&link, &[("newPassword", "weak"), ("repeatedPassword", "weak")]).await.expect(422);
    clerk
        .submit(&link, &[("newPassword", NEW), ("repeatedPassword", NEW)])
        .await
        .leads_to("/auth/login?done=password-reset");
    assert_sound(&clerk.open(&link).await.expect(410));
    clerk.submit("/auth/login", &[("username", "clerk"), ("password", NEW)]).await.leads_to("/auth/firms");
    clerk.open("/auth/firms").await.shows("No firm yet");

    let without_mail = World::start(Engine::Sqlite).await;
    Visitor::new(&without_mail.public)
        .open("/auth/forgot-password")
        .await
        .shows("Ask your administrator")
        .lacks("<form");
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_refused_navigation_gets_a_page_and_a_script_a_problem() {
    let scene = Scene::start(Engine::Sqlite).await;
    let mut worker = scene.pages("sev.magacioner").await;
    assert_sound(&worker.open("/api/users").await.expect(403).shows("No access").shows("/auth/firms"));
    worker.with(&[("sec-fetch-mode", "cors")]).open("/api/users").await.refused(403, "forbidden");

    let dead = DeadPort::reserve();
    scene.world.admin.patch("/v1/firms/101", json!({"upstreams": [dead.url()]})).await.expect(200);
    assert_sound(&worker.open("/").await.expect(502).shows("This firm is unavailable").lacks(&dead.url()));
    let mut admin = scene.console("admin").await;
    eventually("the console shows the outage", async || admin.open("/firms").await.text().contains("Not answering"))
        .await;
    admin.open("/").await.shows("does not answer: 1");
}
