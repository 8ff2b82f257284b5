//! The firm chooser: the only way for a browser to switch firm.

use askama::Template;
use cba_admin_api::{
    say, screens,
    web::{Desk, Html, Outcome, Reply, Screen, Tone, Visit, html},
};
use cba_directory::{
    Paging,
    sessions::{Authenticated, FirmName},
};

use super::jar;
use crate::cookies::TokenCookie;

/// With no more firms than this, a search box would only be in the way.
const FEW: i64 = 7;

#[derive(Template)]
#[template(path = "firms.html")]
struct Buttons<'a> {
    firms: &'a [FirmName],
    current: Option<i64>,
    current_mark: Html,
}

pub fn screens() -> Vec<Screen> {
    screens!(Desk: "/firms" => chooser, choose;)
}

pub async fn after_sign_in(v: &Visit, who: &Authenticated) -> Outcome {
    let two = Paging { page_size: Some(2), ..Paging::default() };
    match v.directory.own_firms(who, &two).await?.items.as_slice() {
        [only] => enter(v, who, only.id).await,
        _ => Reply::go(v.own("/firms")),
    }
}

async fn current_firm(v: &Visit) -> Option<i64> {
    v.directory.firm_of_token(jar(v).get(&v.request.headers, TokenCookie::Firm)?).await
}

async fn chooser(d: &Desk) -> Outcome {
    let firms = d.directory.own_firms(&d.who, &d.paging()).await?;
    if firms.total == 0 && !d.query.has("q") {
        return d.message("firm", "choose-none-title", "choose-none", Html::default()).show();
    }
    let buttons = Buttons {
        firms: &firms.items,
        current: current_firm(d).await,
        current_mark: d.badge(Tone::Accent, "choose-current"),
    };
    let buttons = (!firms.items.is_empty()).then(|| Html::render(&buttons));
    let list = d.output("firmId", "", d.table(&[], []).around(buttons.into()).paged(firms.total));
    let search = d.filters("firms-search", [d.hidden("next", d.next())]);
    d.page("choose-title")
        .lead(say!(d, "choose-lead", name = d.who.person.username))
        .with((firms.total > FEW || d.query.has("q")).then_some(search))
        .with(d.form("", [list]))
        .show()
}

async fn choose(d: &Desk) -> Outcome {
    enter(d, &d.who, d.posted.require("firmId")?).await
}

async fn enter(v: &Visit, who: &Authenticated, firm_id: i64) -> Outcome {
    let (access, jar) = (v.directory.select_firm(who, firm_id).await?, jar(v));
    if current_firm(v).await != Some(firm_id) {
        v.send_cookies(jar.leave_firm(&v.request.headers));
    }
    v.send_cookies([jar.set(TokenCookie::Firm, &access.firm_token)]);
    Reply::go(v.next_or_home())
}
