//! The firm chooser: links to the firms that have a host, and the only way to switch firm on the shared origin.

use askama::Template;
use cba_directory::{
    Error, Paging, Result,
    identity::sessions::{Authenticated, FirmName},
};
use cba_web::{
    kit::{Html, Outcome, Reply, Screen, SignedInVisit, Tone, Visit, html},
    say, screens,
};
use http::StatusCode;

use super::{company, jar, trip};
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
    screens!(SignedInVisit:
        "/firms" => chooser, choose;
        "/firms/{firm}" => open;
        "/enter" => trip::hand_over;
    )
}

pub async fn after_sign_in(visit: &Visit, who: &Authenticated) -> Outcome {
    match only_firm(visit, who).await? {
        Some(only) if only.url.is_none() => enter(visit, who, only.id).await.and(Reply::go(visit.next_or_home())),
        only => go_on(visit, only),
    }
}

/// Like [`after_sign_in`], but it never switches firm, since any link can lead here.
pub async fn resume(visit: &Visit, who: &Authenticated) -> Outcome {
    match only_firm(visit, who).await? {
        Some(only) if only.url.is_none() && current_firm(visit).await == Some(only.id) => {
            Reply::go(visit.next_or_home())
        }
        only => go_on(visit, only),
    }
}

fn go_on(visit: &Visit, only: Option<FirmName>) -> Outcome {
    match only.and_then(|only| only.url) {
        _ if next_names_a_firm(visit) => Reply::go(visit.next()),
        Some(_) if visit.next().starts_with("/auth/") => Reply::go(visit.next()),
        Some(url) => Reply::go(address_at(visit, &url)),
        None => Reply::go(visit.own("/firms")),
    }
}

async fn only_firm(visit: &Visit, who: &Authenticated) -> Result<Option<FirmName>> {
    let two = Paging { page_size: Some(2), ..Paging::default() };
    let mut firms = visit.directory.own_firms(who, &two).await?.items;
    Ok(firms.pop().filter(|_| firms.is_empty()))
}

fn next_names_a_firm(visit: &Visit) -> bool {
    visit.next().starts_with(trip::HAND_OVER_PATH) || visit.next().starts_with("/auth/firms/")
}

/// Where to go in whichever firm is chosen.
fn page_in_firm(visit: &Visit) -> String {
    if next_names_a_firm(visit) { "/".to_owned() } else { visit.next_or_home() }
}

fn address_at(visit: &Visit, url: &str) -> String {
    format!("{url}{}", page_in_firm(visit))
}

async fn current_firm(visit: &Visit) -> Option<i64> {
    visit.directory.firm_of_token(jar(visit).get(&visit.request.headers, TokenCookie::Firm)?).await
}

async fn chooser(visit: &SignedInVisit) -> Outcome {
    let firms = visit.directory.own_firms(&visit.who, &visit.paging()).await?;
    if firms.total == 0 && !visit.query.has("q") {
        if visit.who.lacks_a_provider() {
            return Reply::go(visit.own("/company"));
        }
        return visit.message("firm", "choose-none-title", "choose-none", Html::default()).show();
    }
    let entry = |firm| Entry { firm, link: firm.url.as_deref().map(|url| address_at(visit, url)) };
    let list = List {
        entries: firms.items.iter().map(entry).collect(),
        current: current_firm(visit).await,
        current_mark: visit.badge(Tone::Accent, "choose-current"),
    };
    let can_switch = (firms.total > 1 || visit.query.has("q")) && list.entries.iter().any(|entry| entry.link.is_none());
    let list = (!firms.items.is_empty()).then(|| Html::render(&list));
    let list = visit.output("firmId", "", visit.table(&[], []).around(list.into()).paged(firms.total));
    let search = visit.filters("firms-search", [visit.hidden("next", visit.next())]);
    visit
        .page("choose-title")
        .lead(say!(visit, "choose-lead", name = visit.who.person.username))
        .with(can_switch.then(|| visit.notice(Tone::Warning, "choose-close-tabs")))
        .with((firms.total > FEW || visit.query.has("q")).then_some(search))
        .with(visit.form("", [list]))
        .with(company::more_firms(visit))
        .show()
}

async fn choose(visit: &SignedInVisit) -> Outcome {
    let firm_id = visit.posted.require("firmId")?;
    match visit.directory.own_firm_url(&visit.who, firm_id).await? {
        Some(url) => Reply::go(address_at(visit, &url)),
        None => enter(visit, &visit.who, firm_id).await.and(Reply::go(page_in_firm(visit))),
    }
}

/// An address for a firm that stays good when its host changes.
async fn open(visit: &SignedInVisit) -> Outcome {
    let firm_id = visit.parameter("firm")?;
    match visit.directory.own_firm_url(&visit.who, firm_id).await {
        Ok(Some(url)) => Reply::go(address_at(visit, &url)),
        Ok(None) if current_firm(visit).await == Some(firm_id) => Reply::go(page_in_firm(visit)),
        Ok(None) => Reply::go(visit.own("/firms")),
        Err(error) => not_a_member(visit, error),
    }
}

/// The same page whether or not there is such a firm. Any other error stays an error.
pub fn not_a_member(visit: &SignedInVisit, error: Error) -> Outcome {
    if error.code != "firm_not_allowed" {
        return Err(error);
    }
    let text = format!("{} {}", error.detail.render(visit.language), visit.say("choose-not-member"));
    let company = visit.link("company-use", "/auth/company").when(visit.who.lacks_a_provider());
    let ways = html::several([visit.link("choose-title", "/auth/firms").primary().into(), company.into()]);
    visit.message("lock", "error-forbidden", text, ways).status(StatusCode::FORBIDDEN).show()
}

/// Makes it the firm of the shared origin.
async fn enter(visit: &Visit, who: &Authenticated, firm: i64) -> Result<()> {
    let (access, jar) = (visit.directory.select_firm(who, firm).await?, jar(visit));
    let owner = Owner { person: who.person.id.to_string(), firm };
    visit.send_headers(storage::pass_to(&owner, &visit.directory, jar, &visit.request.headers));
    visit.send_cookies([jar.set(TokenCookie::Firm, &access.firm_token)]);
    Ok(())
}
