//! The consequence before the click, in Serbian.

use super::{
    driver::Browser,
    refusals::{DESK, PHONE},
};
use crate::{harness::*, policies::modules, requests::Depot};

/// The worker has read the orders, as a reader.
async fn start(screen: (u32, u32)) -> (Depot, Browser) {
    let (depot, browser) = tokio::join!(Depot::open(Engine::Sqlite), Browser::in_serbian(screen));
    depot.give(&depot.worker, json!({"roles": ["reader"]})).await;
    depot.worker.api.get("/orders").await.expect(200);
    depot.logged(1).await;
    browser.sign_in_at(&depot.world.node.admin.url, "admin").await;
    (depot, browser)
}

const LOSS: &str = "Pregled porudžbina, u firmi „Sever“: radnik";

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_grant_reads_as_a_sentence_and_is_never_widened() {
    let (depot, browser) = start(PHONE).await;
    let console = &depot.world.node.admin;
    browser.open(console, &format!("/users/{}", depot.worker.id)).await;
    browser.press("Dodeli ulogu").await;
    assert_eq!(browser.run("return document.querySelector('h1').textContent").await, "Dodeli ulogu");
    browser.tick("scopeUnitId", "Niš").await;
    browser.tick("roles", "Direktor").await;
    browser.soundly_shows("ne može da se ograniči na jedinicu „Niš“").await;
    browser.press("Dodeli ovlašćenje").await;
    browser.shows("Ispravite označena polja").await;
    assert_eq!(depot.world.admin.get("/v1/grant-assignments").await["total"], 1);

    browser.tick("roles", "Direktor").await;
    browser.tick("roles", "Odobravalac").await;
    browser.shows("samo u jedinici „Niš“, bez roka").await;
    browser.fill("limit.max", "5000").await;
    browser.fill("limit.currency", "eur").await;
    let terms = "ulogu „Odobravalac“ samo u jedinici „Niš“, za iznose do 5\u{a0}000\u{a0}EUR, bez roka.";
    browser.soundly_shows(&format!("radnik dobija {terms}")).await;
    browser.press("Dodeli ovlašćenje").await;
    browser.open(console, "/firms/101/grants?role=approver").await;
    browser.press("Otvori").await;
    browser.soundly_shows(&format!("radnik ima {terms}")).await;

    depot.world.admin.patch(&format!("/v1/users/{}", depot.worker.id), json!({"status": "inactive"})).await.expect(200);
    browser.open(console, "/firms/101/grants").await;
    browser.soundly_shows("Nosilac više nema pristup firmi").await;
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_role_a_rule_and_a_policy_each_say_who_loses() {
    let (depot, browser) = start(DESK).await;
    let (world, console) = (&depot.world, &depot.world.node.admin);
    browser.open(console, "/route-tables/depot/rule?rule=GET%20/orders").await;
    browser.fill("path", "/purchases").await;
    browser.soundly_shows(LOSS).await;

    world.firm_with(102, json!({"name": "Jug"})).await;
    world.admin.request("POST", "/v1/policies/strict/versions").body(modules::refusing("/orders")).await.expect(201);
    browser.open(console, "/policies/strict/versions/1/activate").await;
    browser.soundly_shows(LOSS).await;
    browser.tick("reach", "Samo izabrane firme").await;
    browser.tick("firmIds", "Jug").await;
    browser.soundly_shows("U dnevniku nema zahteva").await;
    browser.press("Aktiviraj").await;
    assert_eq!(world.admin.get("/v1/policies/strict").await["firmIds"], json!([102]));
    depot.worker.api.get("/orders").await.expect(200);

    browser.open(console, "/roles/reader").await;
    browser.click_on("[name=capabilities][value='orders:read']").await;
    browser.soundly_shows(LOSS).await;
    browser.press("Sačuvaj").await;
    browser.shows("Sačuvano.").await;
    depot.worker.api.get("/orders").await.expect(403);
}
