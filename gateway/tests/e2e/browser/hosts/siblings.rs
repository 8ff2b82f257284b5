//! The firms' hosts are one site, so the browser sends each one's cookies with whatever another's page asks of it.

use super::{
    in_each_setup,
    office::{Office, Setup},
};
use crate::harness::*;

in_each_setup!(a_page_of_one_firm_can_neither_read_nor_write_another);

/// Tries each way to reach the firm at `origin`, and lists those that gave the page something.
const READS: &str = "
    const heard = (source, event) => new Promise((resolve, reject) => {
        source.addEventListener(event, resolve);
        source.addEventListener('error', reject);
    });
    const embed = (tag, path) =>
        heard(document.body.appendChild(Object.assign(document.createElement(tag), {src: origin + path})), 'load');
    const read = (path) => fetch(origin + path, {credentials: 'include'}).then((answer) => answer.ok);
    delete window.balance;
    const ways = Object.entries({
        fetch: read('/reports'),
        me: read('/.cba/me'),
        events: heard(new EventSource(origin + '/events', {withCredentials: true}), 'message'),
        socket: heard(new WebSocket(origin.replace('http', 'ws') + '/live'), 'open'),
        script: embed('script', '/balance.js').then(() => window.balance),
        frame: embed('iframe', '/reports').then(({target}) => target.contentDocument),
    });
    return Promise.all(ways.map(([name, way]) => way.then((got) => got && name, () => null)))
        .then((names) => names.filter(Boolean))";

/// Neither needs the target's consent to be sent.
const WRITES: &str = "
    const post = (text, options) => fetch(origin + '/records', {
        method: 'POST', credentials: 'include', body: new URLSearchParams({text}), ...options,
    }).catch(() => {});
    return post('blindly', {mode: 'no-cors'}).then(() => post('namelessly', {mode: 'no-cors', referrerPolicy: 'no-referrer'}))";

async fn a_page_of_one_firm_can_neither_read_nor_write_another(setup: Setup) {
    let office = Office::start(setup).await;
    let Office { browser, accountant, .. } = &office;
    let other_firm = office.sign_in_to(102, accountant).await;
    office.keep_draft().await;
    browser.new_tab(&office.sign_in_url("/auth/logout")).await;
    let sign_out_fields =
        browser.run("return Object.fromEntries(new FormData(document.querySelector('main form')))").await;
    office.open(101, accountant).await;
    assert_eq!(office.found_on_arrival().await, json!({}));

    // Each attempt works on the page's own firm, so it is the gateway that stops it on the other.
    let aim = async |script: &str, firm: i64| {
        browser.run(&format!("const origin = '{}'; {script}", office.firm_url(firm, ""))).await
    };
    assert_eq!(aim(READS, 101).await, json!(["fetch", "me", "events", "socket", "script", "frame"]));
    assert_eq!(aim(READS, 102).await, json!([]));
    aim(WRITES, 101).await;
    aim(WRITES, 102).await;
    assert_eq!(office.records(101), ["accountant: blindly", "accountant: namelessly"]);

    for path in ["/api/auth/select-firm", "/api/auth/refresh"] {
        let ask = format!(
            "return fetch('{path}', {{method: 'POST', headers: {{'content-type': 'application/json'}}, body: '{}'}})
                .then((answer) => answer.text())",
            if path.ends_with("firm") { r#"{"firmId": 102}"# } else { "{}" }
        );
        let answer = browser.run(&ask).await;
        assert!(!answer.as_str().unwrap().contains("Token\":\""), "{path} answered {answer}");
    }

    let record = json!({ "text": "by form" });
    assert_eq!(submit_from_101(&office, &office.firm_url(101, "/records"), &record).await, 200);
    assert_eq!(submit_from_101(&office, &office.firm_url(102, "/records"), &record).await, 403);
    assert_eq!(submit_from_101(&office, &office.firm_url(102, "/.cba/logout"), &json!({})).await, 403);
    // Even with the form's own token, which the page could not have read.
    assert_eq!(submit_from_101(&office, &office.sign_in_url("/auth/logout"), &sign_out_fields).await, 403);

    browser.switch_to(&other_firm).await;
    office.saves("still signed in").await;
    assert_eq!(office.records(102), ["accountant: still signed in"]);
}

/// Posts a form from a page of firm 101, and gives the status of the page that it leads to.
async fn submit_from_101(office: &Office, action: &str, fields: &Value) -> Value {
    let browser = &office.browser;
    browser.visit(&office.firm_url(101, "/")).await;
    let redirect_form = format!(
        "const form = document.forms[0];
        form.action = '{action}';
        form.querySelector('label').replaceChildren(...Object.entries({fields})
            .map(([name, value]) => Object.assign(document.createElement('input'), {{name, value}})))"
    );
    browser.run(&redirect_form).await;
    browser.press("Post").await;
    browser.run("return performance.getEntriesByType('navigation')[0].responseStatus").await
}
