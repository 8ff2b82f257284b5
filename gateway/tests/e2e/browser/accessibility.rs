//! The check that every other browser test runs without asking.

use super::driver::Browser;
use crate::harness::*;

async fn a_planted_fault_is_found(browser: Browser) {
    let world = World::start(Engine::Sqlite).await;
    browser.open(&world.public, "/auth/login").await;
    browser.run("document.querySelector('main').append(document.createElement('button'))").await;
    let faults = browser.accessibility_faults().await;
    assert!(faults.iter().any(|fault| fault.starts_with("button-name")), "{faults:?}");
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn axe_finds_a_fault_on_a_page_that_it_has_passed() {
    a_planted_fault_is_found(Browser::start().await).await;
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn axe_runs_where_scripts_are_off() {
    a_planted_fault_is_found(Browser::without_script().await).await;
}
