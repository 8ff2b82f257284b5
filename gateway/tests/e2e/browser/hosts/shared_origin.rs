//! Firms without hosts of their own take turns on one origin.

use super::{
    erp::PAGE,
    office::{Office, Setup, whole_draft},
};
use crate::harness::*;

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_switch_of_firm_or_of_person_clears_storage() {
    let office = Office::start(Setup::SharedOrigin).await;
    let Office { browser, accountant, colleague, .. } = &office;
    let choose = async |firm: i64, person: &User| {
        browser.visit(&office.sign_in_url(&format!("/auth/firms?next={PAGE}"))).await;
        browser.press(&format!("firm {firm}")).await;
        office.arrives(firm, person).await;
        office.found_on_arrival().await
    };
    browser.visit(&office.sign_in_url("/")).await;
    office.sign_in(accountant).await;
    choose(101, accountant).await;
    office.keep_draft().await;
    assert_eq!(choose(101, accountant).await, whole_draft(accountant));
    assert_eq!(choose(102, accountant).await, json!({}));

    office.keep_draft().await;
    office.end_sessions_of(accountant).await;
    browser.reload().await;
    office.sign_in(colleague).await;
    assert_eq!(choose(102, colleague).await, json!({}));
}
