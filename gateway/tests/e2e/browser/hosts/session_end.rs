//! What a person sees who goes on working after the session has ended.

use super::{
    erp::PAGE,
    office::{Office, Setup},
};
use crate::harness::*;

const BANNER: &str = "Your session has ended, and nothing more can be saved";

/// An office in which the accountant has opened firm 101, at the origin that this gives.
async fn at_work(setup: Setup) -> (Office, String) {
    let office = Office::start(setup).await;
    let origin = if setup == Setup::SharedOrigin { office.sign_in_url("") } else { office.firm_url(101, "") };
    office.browser.visit(&format!("{origin}{PAGE}")).await;
    enter(&office, setup).await;
    office.arrives(101, &office.accountant).await;
    (office, origin)
}

async fn enter(office: &Office, setup: Setup) {
    office.browser.shows("Forgot your password?").await;
    office.browser.sign_in("accountant", PASSWORD).await;
    if setup == Setup::SharedOrigin {
        office.browser.press("firm 101").await;
    }
}

async fn end_session(office: &Office) {
    let ended = office.world.admin.delete(&format!("/v1/users/{}/sessions", office.accountant.id)).await;
    assert!(ended.status < 300, "{}", ended.text());
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_form_leads_back_to_its_page_and_a_script_gets_401() {
    for setup in [Setup::Tls, Setup::SharedOrigin] {
        let (office, origin) = at_work(setup).await;
        loses_a_form(&office, setup, &origin).await;
    }
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn also_where_the_browser_does_not_say_what_is_a_navigation() {
    let office = Office::start(Setup::SharedOrigin).await;
    let origin = office.sign_in_url("").replace("cba.localhost", "erp.test");
    office.browser.visit(&format!("{origin}{PAGE}")).await;
    enter(&office, Setup::SharedOrigin).await;
    assert_eq!(office.browser.run("return isSecureContext").await, false);
    loses_a_form(&office, Setup::SharedOrigin, &origin).await;
}

async fn loses_a_form(office: &Office, setup: Setup, origin: &str) {
    let (browser, page) = (&office.browser, format!("{origin}{PAGE}?month=12&keys=[7]"));
    browser.visit(&page).await;
    browser.fill("text", "rent").await;
    end_session(office).await;
    let ask_for_a_page = "return fetch('/stock', {headers: {Accept: 'text/html'}}).then((answer) => answer.status)";
    assert_eq!(browser.run(ask_for_a_page).await, 401);

    browser.press("Post").await;
    browser.shows("Your session had ended, so nothing was saved.").await;
    enter(office, setup).await;
    office.arrives(101, &office.accountant).await;
    assert_eq!(browser.url().await, page);
    office.saves("rent again").await;
    assert_eq!(office.records(101), ["accountant: rent again"]);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn the_script_takes_a_page_that_retries_to_sign_in_and_back() {
    for (setup, query) in
        [(Setup::Tls, "script=/.cba/session.js&by=fetch"), (Setup::SharedOrigin, "script=/auth/session.js&by=xhr")]
    {
        let (office, origin) = at_work(setup).await;
        let (browser, page) = (&office.browser, format!("{origin}/app?{query}#/stock/7"));
        browser.visit(&page).await;
        end_session(&office).await;
        browser.click("Load").await;
        enter(&office, setup).await;
        browser.shows("Stock list").await;
        assert_eq!(browser.url().await, page);
    }
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn the_script_slows_the_retries_and_keeps_what_was_typed() {
    let (office, origin) = at_work(Setup::Tls).await;
    let browser = &office.browser;
    for way in ["fetch", "xhr"] {
        let app = browser.new_tab(&format!("{origin}/app?script=/.cba/session.js&by={way}")).await;
        browser.fill("note", "half a thought").await;
        end_session(&office).await;
        browser.click("Load").await;
        browser.shows(BANNER).await;
        // By the fifth, a page with nothing typed would have left.
        eventually("the page has asked five times", async || browser.run("return refusals.length >= 5").await == true)
            .await;
        assert_eq!(browser.run("return refusals[4] - refusals[0] > 3900").await, true);

        browser.switch_to(&browser.tab_opened_by(browser.click("Sign in again")).await).await;
        enter(&office, Setup::Tls).await;
        browser.shows("Stock list").await;
        browser.switch_to(&app).await;
        browser.shows("Loaded").await;
        assert_eq!(browser.run("return document.querySelector('input').value").await, "half a thought");
        eventually("the banner goes", async || !browser.text().await.contains(BANNER)).await;
        browser.visit("about:blank").await;
    }
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn the_sign_in_page_sends_on_someone_who_is_signed_in_to_their_only_firm() {
    let office = Office::start(Setup::SharedOrigin).await;
    let clerk = office.world.user("clerk", &[office.world.group("clerks", &[101]).await]).await;
    let sign_in_page = office.sign_in_url(&format!("/auth/login?next={PAGE}"));
    office.browser.visit(&sign_in_page).await;
    office.sign_in(&clerk).await;
    office.arrives(101, &clerk).await;
    office.browser.visit(&sign_in_page).await;
    assert_eq!(office.browser.url().await, office.sign_in_url(PAGE));
}
