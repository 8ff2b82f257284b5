//! One sign-in, and many firms open side by side.

use super::{
    in_each_setup,
    office::{Office, STRANGER, Setup},
};
use crate::{browser::driver::Tab, harness::*};

in_each_setup!(an_old_tab_saves_in_its_own_firm, five_tabs_restored_at_once_all_arrive);

const PAST_A_FIRM_TOKEN: u64 = 9 * 3600;

async fn an_old_tab_saves_in_its_own_firm(setup: Setup) {
    let office = Office::start(setup).await;
    let Office { browser, accountant, world, .. } = &office;
    let mailed_link = office.firm_url(101, "/reports/ra%C4%8Dun%207?from=2026-01-01&q=a%26b+c&next=%2F#/row/7?x=%23");
    let old_tab = browser.new_tab(&mailed_link).await;
    office.asks_for_password().await;
    browser.sign_in("accountant", "Pogresna1").await;
    office.sign_in(accountant).await;
    office.arrives(101, accountant).await;
    assert_eq!(browser.url().await, mailed_link);
    let protocol = browser.run("return performance.getEntriesByType('navigation')[0].nextHopProtocol").await;
    assert_eq!(protocol, if setup == Setup::Plain { "http/1.1" } else { "h2" });
    browser.fill("text", "typed before the switch").await;

    let new_tab = browser.new_tab(&office.firm_url(101, "/auth/firms")).await;
    assert!(browser.url().await.starts_with(&office.sign_in_url("/auth/firms")));
    browser.press("firm 102").await;
    office.arrives(102, accountant).await;
    assert_eq!(browser.url().await, office.firm_url(102, "/"));
    office.saves("in the new tab").await;

    browser.switch_to(&old_tab).await;
    browser.click("Save").await;
    browser.shows("Saved: typed before the switch").await;
    let me = browser.run("return fetch('/.cba/me').then((answer) => answer.json())").await;
    assert_eq!((&me["firm"]["id"], &me["user"]["username"]), (&json!(101), &json!("accountant")));

    world.advance(PAST_A_FIRM_TOKEN);
    browser.switch_to(&new_tab).await;
    office.saves("next morning").await;
    browser.switch_to(&old_tab).await;
    browser.fill("text", "by form").await;
    browser.press("Post").await;
    browser.shows("Posted").await;
    assert_eq!(office.records(101), ["accountant: typed before the switch", "accountant: by form"]);
    assert_eq!(office.records(102), ["accountant: in the new tab", "accountant: next morning"]);

    browser.visit(&office.firm_url(STRANGER, "/")).await;
    browser.shows("You do not have access to this firm.").await;
    browser.reload().await;
    browser.shows("You do not have access to this firm.").await;

    if let Some(second) = &office.second_gateway {
        let served = async |gateway: &Node| gateway.metric("cba_requests_total", &["firm=\"101\"", "2xx"]).await;
        assert!(served(second).await > 0.0 && served(&world.node).await == 0.0);
    }
}

async fn five_tabs_restored_at_once_all_arrive(setup: Setup) {
    let office = Office::start(setup).await;
    let Office { browser, accountant, world, .. } = &office;
    let firms = [101, 101, 102, 101, 103];
    let urls: Vec<_> = (1..)
        .zip(firms)
        .map(|(page, firm)| office.firm_url(firm, &format!("/reports/{page}?tab={page}#{page}")))
        .collect();
    let all_arrive = async |tabs: &[Tab], occasion: &str| {
        for ((tab, url), firm) in tabs.iter().zip(&urls).zip(firms) {
            browser.switch_to(tab).await;
            office.arrives(firm, accountant).await;
            assert_eq!(&browser.url().await, url, "{occasion}");
            office.saves(occasion).await;
        }
    };

    browser.visit(&office.sign_in_url("/auth/login")).await;
    office.sign_in(accountant).await;
    all_arrive(&browser.restore(&urls).await, "signed in").await;

    world.advance(PAST_A_FIRM_TOKEN);
    all_arrive(&browser.restore(&urls).await, "due for renewal").await;

    office.sign_out_by_script().await;
    let tabs = browser.restore(&urls).await;
    for tab in &tabs {
        browser.switch_to(tab).await;
        office.asks_for_password().await;
    }
    // The person comes back with a coffee, signs in in one tab, and reloads the others.
    world.advance(300);
    browser.switch_to(&tabs[0]).await;
    office.sign_in(accountant).await;
    for tab in &tabs[1..] {
        browser.switch_to(tab).await;
        browser.reload().await;
    }
    all_arrive(&tabs, "signed out").await;
    assert_eq!([101, 102, 103].map(|firm| office.records(firm).len()), [9, 3, 3]);
}
