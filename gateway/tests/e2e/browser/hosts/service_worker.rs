//! A firm's service worker that only passes requests on stands before the gateway's pages too.

use super::{
    erp::PAGE,
    office::{Office, Setup},
};
use crate::{browser::driver::Browser, harness::*};

/// The gateway clears storage, workers included, when the firm or the person changes. These firms opt out.
async fn office_that_keeps_workers(setup: Setup) -> Office {
    let office = Office::start(setup).await;
    for firm in [101, 102] {
        office.world.change_firm(firm, json!({ "keepBrowserStorage": true })).await;
    }
    office
}

async fn install_worker(browser: &Browser) {
    browser
        .run("navigator.serviceWorker.register('/worker.js'); return navigator.serviceWorker.ready.then(() => 0)")
        .await;
    browser.reload().await;
    assert_came_through_worker(browser).await;
}

async fn assert_came_through_worker(browser: &Browser) {
    assert_eq!(browser.run("return navigator.serviceWorker.controller !== null").await, true);
}

async fn choose(office: &Office, firm: i64) {
    office.browser.press(&format!("firm {firm}")).await;
    office.arrives(firm, &office.accountant).await;
}

async fn on_shared_origin_with_worker() -> Office {
    let office = office_that_keeps_workers(Setup::SharedOrigin).await;
    office.browser.visit(&office.sign_in_url(PAGE)).await;
    office.sign_in(&office.accountant).await;
    choose(&office, 101).await;
    install_worker(&office.browser).await;
    office
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn the_chooser_sign_in_and_sign_out_work_on_the_shared_origin() {
    let office = on_shared_origin_with_worker().await;
    let Office { browser, accountant, .. } = &office;
    browser.visit(&office.sign_in_url(&format!("/auth/firms?next={PAGE}"))).await;
    assert_came_through_worker(browser).await;
    choose(&office, 102).await;

    office.world.admin.delete(&format!("/v1/users/{}/sessions", accountant.id)).await;
    browser.reload().await;
    assert_came_through_worker(browser).await;
    office.sign_in(accountant).await;
    choose(&office, 101).await;
    browser.submit("text", "rent").await;
    browser.shows("Posted").await;

    browser.visit(&office.sign_in_url("/auth/logout")).await;
    assert_came_through_worker(browser).await;
    browser.press("Sign out").await;
    browser.shows("You have signed out.").await;
    browser.visit(&office.sign_in_url(PAGE)).await;
    office.asks_for_password().await;
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_script_still_cannot_switch_firm_or_sign_out() {
    let office = on_shared_origin_with_worker().await;
    let browser = &office.browser;
    let drive = "return Promise.all(['/auth/firms', '/auth/logout'].map(async (path) => {
        const page = new DOMParser().parseFromString(await (await fetch(path)).text(), 'text/html');
        const form = page.querySelector('main form');
        const body = new URLSearchParams(new FormData(form, [...form.querySelectorAll('button')].at(-1)));
        const answer = await fetch(form.getAttribute('action') || path, {method: 'POST', body});
        return [body.get('_token') ?? '', answer.status];
    }))";
    assert_eq!(browser.run(drive).await, json!([["", 403], ["", 403]]));
    browser.reload().await;
    office.arrives(101, &office.accountant).await;
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn sign_in_and_sign_out_work_on_a_firms_host() {
    let office = office_that_keeps_workers(Setup::Plain).await;
    let Office { browser, accountant, .. } = &office;
    office.sign_in_to(101, accountant).await;
    install_worker(browser).await;
    browser.visit(&office.firm_url(101, "/.cba/logout")).await;
    assert_came_through_worker(browser).await;
    browser.press("Sign out").await;
    browser.shows("You have signed out.").await;

    office.sign_in_to(101, accountant).await;
    assert_came_through_worker(browser).await;
    browser.submit("text", "rent").await;
    browser.shows("Posted").await;
}
