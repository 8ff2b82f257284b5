//! The firm chooser: links to the firms that have a host, and the only way to switch firm on the shared origin.

use askama::Template;
use cba_directory::{
    Error, Paging, Result,
    sessions::{Authenticated, FirmName},
};
use cba_web::{
    kit::{Desk, Html, Outcome, Reply, Screen, Tone, Visit, html},
    say, screens,
};
use http::StatusCode;

use super::{jar, trip};
use crate::{
    cookies::{Owner, TokenCookie},
    signin::storage,
};

/// With no more firms than this, a search box would only be in the way.
const FEW: i64 = 7;

#[derive(Template)]
#[template(path = "firms.html")]
struct List<'a> {
    entries: Vec<Entry<'a>>,
    current: Option<i64>,
    current_mark: Html,
}

struct Entry<'a> {
    firm: &'a FirmName,
    /// Without one, it is a button: a switch of firm must not be something that any link can do.
    link: Option<String>,
}

pub fn screens() -> Vec<Screen> {
    screens!(Desk:
        "/firms" => chooser, choose;
        "/firms/{firm}" => open;
        "/enter" => trip::hand_over;
    )
}

pub async fn after_sign_in(v: &Visit, who: &Authenticated) -> Outcome {
    match only_firm(v, who).await? {
        Some(only) if only.url.is_none() => enter(v, who, only.id).await.and(Reply::go(v.next_or_home())),
        only => go_on(v, only),
    }
}

/// Like [`after_sign_in`], but it never switches firm, since any link can lead here.
pub async fn resume(v: &Visit, who: &Authenticated) -> Outcome {
    match only_firm(v, who).await? {
        Some(only) if only.url.is_none() && current_firm(v).await == Some(only.id) => Reply::go(v.next_or_home()),
        only => go_on(v, only),
    }
}

fn go_on(v: &Visit, only: Option<FirmName>) -> Outcome {
    match only.and_then(|only| only.url) {
        _ if next_names_a_firm(v) => Reply::go(v.next()),
        Some(_) if v.next().starts_with("/auth/") => Reply::go(v.next()),
        Some(url) => Reply::go(address_at(v, &url)),
        None => Reply::go(v.own("/firms")),
    }
}

async fn only_firm(v: &Visit, who: &Authenticated) -> Result<Option<FirmName>> {
    let two = Paging { page_size: Some(2), ..Paging::default() };
    let mut firms = v.directory.own_firms(who, &two).await?.items;
    Ok(firms.pop().filter(|_| firms.is_empty()))
}

fn next_names_a_firm(v: &Visit) -> bool {
    v.next().starts_with(trip::HAND_OVER_PATH) || v.next().starts_with("/auth/firms/")
}

/// Where to go in whichever firm is chosen.
fn page_in_firm(v: &Visit) -> String {
    if next_names_a_firm(v) { "/".to_owned() } else { v.next_or_home() }
}

fn address_at(v: &Visit, url: &str) -> String {
    format!("{url}{}", page_in_firm(v))
}

async fn current_firm(v: &Visit) -> Option<i64> {
    v.directory.firm_of_token(jar(v).get(&v.request.headers, TokenCookie::Firm)?).await
}

async fn chooser(d: &Desk) -> Outcome {
    let firms = d.directory.own_firms(&d.who, &d.paging()).await?;
    if firms.total == 0 && !d.query.has("q") {
        return d.message("firm", "choose-none-title", "choose-none", Html::default()).show();
    }
    let entry = |firm| Entry { firm, link: firm.url.as_deref().map(|url| address_at(d, url)) };
    let list = List {
        entries: firms.items.iter().map(entry).collect(),
        current: current_firm(d).await,
        current_mark: d.badge(Tone::Accent, "choose-current"),
    };
    let can_switch = (firms.total > 1 || d.query.has("q")) && list.entries.iter().any(|entry| entry.link.is_none());
    let list = (!firms.items.is_empty()).then(|| Html::render(&list));
    let list = d.output("firmId", "", d.table(&[], []).around(list.into()).paged(firms.total));
    let search = d.filters("firms-search", [d.hidden("next", d.next())]);
    d.page("choose-title")
        .lead(say!(d, "choose-lead", name = d.who.person.username))
        .with(can_switch.then(|| d.notice(Tone::Warning, "choose-close-tabs")))
        .with((firms.total > FEW || d.query.has("q")).then_some(search))
        .with(d.form("", [list]))
        .show()
}

async fn choose(d: &Desk) -> Outcome {
    let firm_id = d.posted.require("firmId")?;
    match d.directory.own_firm_url(&d.who, firm_id).await? {
        Some(url) => Reply::go(address_at(d, &url)),
        None => enter(d, &d.who, firm_id).await.and(Reply::go(page_in_firm(d))),
    }
}

/// An address for a firm that stays good when its host changes.
async fn open(d: &Desk) -> Outcome {
    let firm_id = d.parameter("firm")?;
    match d.directory.own_firm_url(&d.who, firm_id).await {
        Ok(Some(url)) => Reply::go(address_at(d, &url)),
        Ok(None) if current_firm(d).await == Some(firm_id) => Reply::go(page_in_firm(d)),
        Ok(None) => Reply::go(d.own("/firms")),
        Err(error) => not_a_member(d, error),
    }
}

/// The same page whether or not there is such a firm. Any other error stays an error.
pub fn not_a_member(d: &Desk, error: Error) -> Outcome {
    if error.code != "firm_not_allowed" {
        return Err(error);
    }
    let text = format!("{} {}", error.detail.render(d.language), d.say("choose-not-member"));
    let ways = html::several([d.link("choose-title", "/auth/firms").primary().into()]);
    d.message("lock", "error-forbidden", text, ways).status(StatusCode::FORBIDDEN).show()
}

/// Makes it the firm of the shared origin.
async fn enter(v: &Visit, who: &Authenticated, firm: i64) -> Result<()> {
    let (access, jar) = (v.directory.select_firm(who, firm).await?, jar(v));
    let owner = Owner { person: who.person.id.to_string(), firm };
    v.send_headers(storage::pass_to(&owner, &v.directory, jar, &v.request.headers));
    v.send_cookies([jar.set(TokenCookie::Firm, &access.firm_token)]);
    Ok(())
}
