//! Tomcat's own examples as two firms: 101 on two stock servers, and 102 on one with Spring Boot's habits.

mod server;

use std::collections::BTreeSet;

use self::server::Tomcat;
use super::{
    manual::Manual,
    stage::{FIRMS, Front, Stage},
};
use crate::harness::*;

const PROTECTED_PAGE: &str = "/examples/jsp/security/protected/index.jsp";
const SESSION_PAGE: &str = "/examples/servlets/servlet/SessionExample";

/// One test, since Tomcat is slow to start.
#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn the_examples_work_as_two_firms() {
    let recipe = Manual::recipe("Tomcat and Spring");
    let tomcat = Tomcat::start(&recipe).await;
    for front in [Front::Tls, Front::Plain] {
        let stage = Stage::start(front).await;
        stage.world.firm_with(101, json!({ "upstreams": tomcat.stock })).await;
        stage.world.firm_with(102, json!({ "upstreams": [tomcat.boot] })).await;
        let accountant = stage.hire("accountant").await;

        stage.sign_in_to(101, PROTECTED_PAGE, &accountant).await;
        signs_in_by_form_on_the_first_visit(&stage, 101).await;
        redirects_stay_on_the_firms_host(&stage, 102).await;
        the_cors_filter_needs_the_public_name(&stage, recipe.firm_fields()).await;
        stage.open(102, PROTECTED_PAGE).await;
        signs_in_by_form_on_the_first_visit(&stage, 102).await;
        for firm in FIRMS {
            redirects_stay_on_the_firms_host(&stage, firm).await;
            a_websocket_echoes(&stage, firm).await;
        }
        each_firm_keeps_one_session(&stage).await;
        if front == Front::Plain {
            sessions_spread_over_both_servers(&stage.world, &accountant).await;
        }
    }
}

async fn signs_in_by_form_on_the_first_visit(stage: &Stage, firm: i64) {
    let browser = &stage.browser;
    browser.fill("j_username", "clerk").await;
    assert_eq!(browser.count("form[action^='j_security_check;jsessionid=']").await, 1);
    browser.submit("j_password", "tomcat-password").await;
    browser.shows("You are logged in as remote user clerk").await;
    assert_eq!(browser.url().await, stage.url(firm, PROTECTED_PAGE));
}

async fn redirects_stay_on_the_firms_host(stage: &Stage, firm: i64) {
    stage.open(firm, "/examples/servlets?year=2026").await;
    stage.browser.shows("Servlet Examples with Code").await;
    assert_eq!(stage.browser.url().await, stage.url(firm, "/examples/servlets/?year=2026"));
}

async fn the_cors_filter_needs_the_public_name(stage: &Stage, fields: Value) {
    let post = "return fetch('servlet/RequestParamExample', {method: 'POST', body: new URLSearchParams('firstname=a')})
        .then((answer) => answer.status)";
    assert_eq!(stage.browser.run(post).await, 403);
    stage.world.change_firm(102, fields).await;
    assert_eq!(stage.browser.run(post).await, 200);
}

async fn a_websocket_echoes(stage: &Stage, firm: i64) {
    let browser = &stage.browser;
    stage.open(firm, "/examples/websocket/echo.xhtml").await;
    browser.click_on("#radio1").await;
    browser.click_on("#connect").await;
    browser.shows("WebSocket connection opened.").await;
    browser.click_on("#echo").await;
    browser.shows("Received: Here is a message!").await;
}

async fn each_firm_keeps_one_session(stage: &Stage) {
    let browser = &stage.browser;
    let mut sessions = BTreeSet::new();
    for firm in FIRMS {
        stage.open(firm, SESSION_PAGE).await;
        browser.fill("dataname", "books").await;
        browser.submit("datavalue", &format!("of {firm}")).await;
    }
    for firm in FIRMS.repeat(6) {
        stage.open(firm, SESSION_PAGE).await;
        browser.shows(&format!("books = of {firm}")).await;
        sessions.insert(session_id(&browser.text().await));
    }
    assert_eq!(sessions.len(), 2, "{sessions:?}");
}

async fn sessions_spread_over_both_servers(world: &World, person: &User) {
    let mut routes = BTreeSet::new();
    eventually("both servers have had a session", async || {
        let page = world.sign_in(person, 101).await.api.get(SESSION_PAGE).await.expect(200).text();
        routes.insert(session_id(&page).split_once('.').unwrap().1.to_owned());
        routes.len() == 2
    })
    .await;
}

fn session_id(page: &str) -> String {
    let (_, rest) = page.split_once("Session ID: ").unwrap_or_else(|| panic!("no session in {page}"));
    rest.split_whitespace().next().unwrap().to_owned()
}
