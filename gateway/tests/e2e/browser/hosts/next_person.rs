//! What stays in the browser when the person changes, and when they do not.

use super::{
    erp::{CACHED_PAGE, PAGE},
    in_each_setup,
    office::{Office, STORAGE, Setup, whole_draft},
};
use crate::harness::*;

in_each_setup!(the_next_person_finds_nothing_of_the_last, the_same_person_and_a_firm_that_opts_out_lose_nothing);

async fn the_next_person_finds_nothing_of_the_last(setup: Setup) {
    let office = Office::start(setup).await;
    let Office { browser, accountant, colleague, .. } = &office;
    let left_open = office.sign_in_to(102, accountant).await;
    keep_whole_draft(&office, 102, accountant).await;
    office.open(103, accountant).await;
    keep_whole_draft(&office, 103, accountant).await;
    office.open(101, accountant).await;
    keep_whole_draft(&office, 101, accountant).await;

    office.sign_out_by_script().await;
    assert_eq!(browser.run("return belongings()").await, json!({}), "at sign-out");
    browser.reload().await;
    office.sign_in(colleague).await;
    office.arrives(101, colleague).await;
    assert_eq!(office.found_on_arrival().await, json!({}), "where the last person signed out");

    office.open(103, colleague).await;
    assert_eq!(office.found_on_arrival().await, json!({}), "in a new tab");

    browser.switch_to(&left_open).await;
    browser.reload().await;
    office.arrives(102, colleague).await;
    assert_eq!(office.found_on_arrival().await, json!({}), "in a tab that was left open");

    keep_whole_draft(&office, 102, colleague).await;
    office.end_sessions_of(colleague).await;
    browser.reload().await;
    office.sign_in(accountant).await;
    office.arrives(102, accountant).await;
    assert_eq!(office.found_on_arrival().await, json!({}), "after a session that nobody signed out of");
}

async fn the_same_person_and_a_firm_that_opts_out_lose_nothing(setup: Setup) {
    let office = Office::start(setup).await;
    let Office { browser, accountant, colleague, world, .. } = &office;
    world.change_firm(102, json!({ "keepBrowserStorage": true })).await;
    let second_tab = browser.new_tab(&office.firm_url(101, PAGE)).await;
    office.asks_for_password().await;
    let first_tab = office.sign_in_to(101, accountant).await;
    office.keep_draft().await;

    browser.switch_to(&second_tab).await;
    office.sign_in(accountant).await;
    office.arrives(101, accountant).await;
    browser.switch_to(&first_tab).await;
    office.saves("after the second sign-in").await;
    browser.reload().await;
    office.arrives(101, accountant).await;
    assert_eq!(office.found_on_arrival().await, whole_draft(accountant));

    office.open(102, accountant).await;
    office.keep_draft().await;
    office.sign_out_by_script().await;
    browser.reload().await;
    office.sign_in(colleague).await;
    office.arrives(102, colleague).await;
    let found = office.found_on_arrival().await;
    assert!(STORAGE.iter().all(|place| found[place] == "accountant"), "{found}");
    office.open(101, colleague).await;
    assert_eq!(office.found_on_arrival().await, json!({}), "the other firm has not opted out");
}

/// A page from the cache would open without the gateway, which then could clear nothing.
#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_page_that_may_be_cached_is_not_shown_to_the_next_person() {
    let office = Office::start(Setup::Plain).await;
    let Office { browser, accountant, colleague, .. } = &office;
    office.sign_in_to(102, accountant).await;
    office.keep_draft().await;
    browser.visit(&office.firm_url(102, CACHED_PAGE)).await;
    office.open(101, accountant).await;
    office.sign_out_by_script().await;

    office.sign_in_to(101, colleague).await;
    browser.visit(&office.firm_url(102, CACHED_PAGE)).await;
    assert_eq!(office.found_on_arrival().await, json!({}));
    office.arrives(102, colleague).await;
}

/// Shows that there is something to inherit, and that the service's cookies come back under their own names.
async fn keep_whole_draft(office: &Office, firm: i64, person: &User) {
    office.keep_draft().await;
    office.browser.reload().await;
    office.arrives(firm, person).await;
    assert_eq!(office.found_on_arrival().await, whole_draft(person));
}
