//! Signing in, choosing a firm, and being locked out.

use super::driver::Browser;
use crate::{harness::*, pages::scene::Scene};

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn with_one_firm_signing_in_leads_straight_to_work() {
    let (scene, browser) = tokio::join!(Scene::start(Engine::Sqlite), Browser::start());
    browser.open(&scene.world.public, "/").await;
    assert_eq!(browser.path().await, "/auth/login");
    browser.press("Srpski").await;
    browser.shows("Zaboravili ste lozinku?").await;
    browser.press("English").await;
    browser.sign_in("Sev.Magacioner", PASSWORD).await;
    assert_eq!(browser.path().await, "/");
    browser.shows("Sever d.o.o.").await;
    browser.shows("sev.magacioner · role magacioner").await;
    assert_eq!(browser.run("return document.cookie").await, "");

    browser.press("My account").await;
    browser.shows("This device").await;
    browser.press("Sign out").await;
    browser.shows("You have signed out.").await;
    browser.open(&scene.world.public, "/").await;
    assert_eq!(browser.path().await, "/auth/login");
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn with_many_firms_one_is_searched_for_and_switched_without_a_password() {
    let (scene, browser) = tokio::join!(Scene::start(Engine::Sqlite), Browser::start());
    let ids: Vec<i64> = (1000..1200).collect();
    for id in &ids {
        scene.world.admin.post("/v1/firms", json!({"id": id, "name": format!("Agencija {id}")})).await.expect(201);
    }
    scene.world.admin.post(&format!("/v1/groups/{}/firms", scene.south), json!({"firmIds": ids})).await.expect(200);
    browser.open(&scene.world.public, "/").await;
    browser.sign_in("sev.menadzer", PASSWORD).await;
    browser.shows("1–25 of 202").await;

    let choose = async |typed: &str, name: &str| {
        browser.fill("q", typed).await;
        eventually("one firm is left", async || browser.count("[name=firmId]").await == 1).await;
        browser.press(name).await;
    };
    choose("sever", "Sever d.o.o.").await;
    browser.shows("Izdati 12 paleta cementa").await;

    let by_script = "const body = new URLSearchParams({firmId: 102});
        return fetch('/auth/firms').then((page) => page.text()).then((page) => {
            body.set('_token', page.match(/_token\" value=\"([^\"]*)/)[1]);
            return fetch('/auth/firms', {method: 'POST', body}).then((answer) => answer.status);
        })";
    browser.open(&scene.world.public, "/api/zaduznice").await;
    assert_eq!(browser.run(by_script).await, 403);

    browser.open(&scene.world.public, "/").await;
    browser.shows("Sever d.o.o.").await;
    browser.press("Switch firm").await;
    choose("jug", "Jug d.o.o.").await;
    browser.shows("Izdati 40 džakova brašna").await;
    assert!(!browser.text().await.contains("cementa"));
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_locked_account_is_unlocked_by_its_group_administrator() {
    let (scene, browser) = tokio::join!(Scene::start(Engine::Sqlite), Browser::start());
    browser.open(&scene.world.public, "/").await;
    for _ in 0..5 {
        browser.sign_in("sev.magacioner", "Pogresna1").await;
    }
    browser.sign_in("sev.magacioner", PASSWORD).await;
    browser.shows("locked").await;
    assert_eq!(
        browser.run("return document.forms[0].username.value + document.forms[0].password.value").await,
        "sev.magacioner"
    );

    browser.enter_console(&scene.world, "sev.admin").await;
    browser.press("Unlock").await;
    browser.shows("The account is unlocked.").await;

    browser.open(&scene.world.public, "/").await;
    browser.sign_in("sev.magacioner", PASSWORD).await;
    browser.shows("Izdati 12 paleta cementa").await;
}
