//! One session behind every host.

use super::{
    in_each_setup,
    office::{Office, Setup},
};
use crate::{browser::driver::Tab, harness::*};

in_each_setup!(ending_the_session_ends_every_host_and_its_streams);

const OPEN_STREAMS: &str = "
    window.streams = [new WebSocket(location.origin.replace('http', 'ws') + '/live'), new EventSource('/events')];
    return Promise.all(streams.map((stream) => new Promise((resolve, reject) => {
        stream.onopen = resolve;
        stream.onerror = reject;
    }))).then(() => null)";
const COUNT_OPEN_STREAMS: &str = "return streams.filter((stream) => stream.readyState === stream.OPEN).length";

async fn ending_the_session_ends_every_host_and_its_streams(setup: Setup) {
    let office = Office::start(setup).await;
    let Office { browser, accountant, .. } = &office;

    for page in [office.firm_url(101, "/.cba/logout"), office.sign_in_url("/auth/logout")] {
        let tabs = work_in_two_firms(&office).await;
        browser.new_tab(&page).await;
        browser.press("Sign out").await;
        browser.shows("You have signed out.").await;
        assert_all_ended(&office, &tabs).await;
    }

    let tabs = work_in_two_firms(&office).await;
    office.end_sessions_of(accountant).await;
    assert_all_ended(&office, &tabs).await;
    assert!(office.records(101).is_empty() && office.records(102).is_empty());
}

async fn work_in_two_firms(office: &Office) -> [Tab; 2] {
    let tabs = [office.sign_in_to(101, &office.accountant).await, office.open(102, &office.accountant).await];
    for tab in &tabs {
        office.browser.switch_to(tab).await;
        office.browser.run(OPEN_STREAMS).await;
        assert_eq!(office.browser.run(COUNT_OPEN_STREAMS).await, 2);
    }
    tabs
}

async fn assert_all_ended(office: &Office, tabs: &[Tab]) {
    let browser = &office.browser;
    for tab in tabs {
        browser.switch_to(tab).await;
        eventually("the streams close", async || browser.run(COUNT_OPEN_STREAMS).await == 0).await;
        browser.click("Save").await;
        browser.shows("Refused with 401").await;
        browser.reload().await;
        office.asks_for_password().await;
    }
    browser.visit(&office.sign_in_url("/auth/account")).await;
    office.asks_for_password().await;
}
