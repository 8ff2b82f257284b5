//! What must hold on each page of the console.

use std::collections::BTreeMap;

use super::driver::Browser;
use crate::{harness::*, pages::scene::Scene};

/// One address for each screen.
async fn screens(scene: &Scene, wanted: impl Fn(&Answer) -> bool) -> Vec<String> {
    let mut screens = BTreeMap::new();
    for (address, page) in scene.console("admin").await.crawl("/").await {
        let path = address.split('?').next().unwrap();
        let words: Vec<_> = path.split('/').filter(|segment| !segment.contains(|c: char| c.is_ascii_digit())).collect();
        if page.header("content-type").starts_with("text/html") && wanted(&page) {
            screens.entry((words.join("/"), path.matches('/').count())).or_insert(address);
        }
    }
    screens.into_values().collect()
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn every_page_fits_a_phone_and_labels_its_fields() {
    let (scene, browser) = tokio::join!(Scene::start(Engine::Sqlite), Browser::phone());
    scene.furnish().await;
    browser.enter_console(&scene.world, "admin").await;
    browser.click("Menu").await;
    browser.press("Srpski").await;
    let faults = "return [
        document.documentElement.scrollWidth > 360 && 'it scrolls sideways',
        document.querySelector('img, #planted') && 'a name became markup',
        document.querySelector('[data-without-script]') && 'the script did not run',
        ...[...document.querySelectorAll('input:not([type=hidden]), select, textarea')]
            .map((field) => !field.labels.length && !field.ariaLabel && `${field.name} has no label`),
    ].filter(Boolean)";
    let addresses = screens(&scene, |_| true).await;
    assert!(addresses.len() > 60, "{addresses:#?}");
    for address in addresses {
        browser.open(&scene.world.node.admin, &address).await;
        assert_eq!(browser.run(faults).await, json!([]), "{address}");
    }
}

/// A field that a form forgets to fill in would be lost, silently, by anyone who changes another.
#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn saving_a_form_untouched_changes_nothing() {
    let (scene, browser) = tokio::join!(Scene::start(Engine::Sqlite), Browser::start());
    scene.furnish().await;
    browser.enter_console(&scene.world, "admin").await;
    let latest_change = async || scene.world.admin.get("/v1/audit").await["items"][0].clone();
    let before = latest_change().await;
    let is_edit = |page: &Answer| {
        page.text().contains("data-submit>Save<") && !page.text().contains("<h1>New ") && !page.url.contains("/new")
    };
    let mut addresses = screens(&scene, is_edit).await;
    let limited = scene.world.admin.get("/v1/grant-assignments?role=approver").await.string("/items/0/id");
    addresses.extend([
        format!("/firms/101/grants/{limited}/edit"),
        format!("/firms/101/units/{}/edit", scene.team),
        "/roles/magacioner".to_owned(),
    ]);
    assert!(addresses.len() > 14, "{addresses:#?}");
    for address in addresses {
        browser.open(&scene.world.node.admin, &address).await;
        browser.press("Save").await;
        browser.shows("Saved.").await;
        assert_eq!(latest_change().await, before, "{address}");
    }
}
