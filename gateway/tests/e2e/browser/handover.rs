//! A temporary password outlasts an ordinary click, and no more than that.

use super::driver::Browser;
use crate::{harness::*, pages::scene::Scene};

async fn reset_the_workers_password(scene: &Scene, browser: &Browser) -> String {
    browser.enter_console_in_serbian(&scene.world, "sev.admin").await;
    browser.open(&scene.world.node.admin, &format!("/users/{}", scene.worker.id)).await;
    browser.press("Resetuj lozinku").await;
    browser.shows("Resetovati lozinku naloga sev.magacioner?").await;
    browser.press("Resetuj lozinku").await;
    browser.run("return document.querySelector('.secret code').textContent").await.as_str().unwrap().to_owned()
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn back_and_reload_show_the_password_to_the_same_session_only() {
    let (scene, browser) = tokio::join!(Scene::start(Engine::Sqlite), Browser::start());
    let password = reset_the_workers_password(&scene, &browser).await;
    let address = browser.url().await;
    browser.press("Nastavi").await;
    assert!(!browser.text().await.contains(&password));
    browser.back().await;
    browser.shows(&password).await;
    browser.reload().await;
    browser.shows(&password).await;
    scene.world.login("sev.magacioner", &password).await.expect(200);

    browser.press("Odjavi se").await;
    assert_eq!(browser.run("return sessionStorage.length").await, 0);
    browser.fill("username", "admin").await;
    browser.fill("password", ADMIN_PASSWORD).await;
    let shown_as = async || browser.run("return document.querySelector('[name=password]').type").await;
    assert_eq!(shown_as().await, "password");
    browser.click_on("[aria-label='Prikaži lozinku']").await;
    assert_eq!(shown_as().await, "text");
    browser.press("Prijavi se").await;
    browser.visit(&address).await;
    browser.shows("Resetovati lozinku").await;
    assert!(!browser.text().await.contains(&password));
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn the_tab_forgets_the_password_after_a_quarter_of_an_hour() {
    let (scene, browser) = tokio::join!(Scene::start(Engine::Sqlite), Browser::start());
    let password = reset_the_workers_password(&scene, &browser).await;
    let age = "const kept = JSON.parse(sessionStorage['cba-handovers']);
        kept[0].at -= 15 * 60 * 1000;
        sessionStorage['cba-handovers'] = JSON.stringify(kept)";
    browser.run(age).await;
    browser.reload().await;
    assert!(!browser.text().await.contains(&password));
    assert_eq!(browser.run("return sessionStorage.length").await, 0);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn without_the_script_its_links_open_in_another_tab() {
    let (scene, browser) = tokio::join!(Scene::start(Engine::Sqlite), Browser::without_script());
    let password = reset_the_workers_password(&scene, &browser).await;
    browser.tab_opened_by(browser.click("Nastavi")).await;
    browser.shows(&password).await;
}
