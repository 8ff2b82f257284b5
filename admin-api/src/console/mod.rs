//! The admin console. A screen only translates: who may do what is the directory's to say.

mod attention;
mod capabilities;
mod catalogs;
mod cause;
mod consequences;
mod custom;
mod differences;
mod editing;
mod explain;
mod firms;
mod grants;
mod groups;
mod history;
mod home;
mod import;
mod keys;
mod labels;
mod mapping;
mod people;
mod pickers;
mod policies;
mod providers;
mod requests;
mod review;
mod roles;
mod route_tables;
mod second_factors;
mod units;
mod users;

use std::sync::{Arc, LazyLock};

use axum::Router;
use cba_directory::{
    Result, Translations,
    identity::{
        sessions::{Authenticated, SignedIn},
        tokens::{self, TokenKind},
    },
    spreadsheet::{Separator, Sheet},
};
use cba_web::{
    App,
    kit::{self, MenuSection, Outcome, Place, Reply, Screen, SignedInVisit, Visit},
};
use futures_util::future::BoxFuture;

/// Holds a cluster token of the console's own session, which the proxy never reads.
const SESSION_COOKIE: &str = "session";
const CSV: &str = "text/csv; charset=utf-8";

macro_rules! messages {
    ($($subject:literal),+ $(,)?) => {
        Translations::new(
            concat!($(include_str!(concat!("../../locales/sr/", $subject, ".ftl"))),+),
            concat!($(include_str!(concat!("../../locales/en/", $subject, ".ftl"))),+),
        )
    };
}

static MESSAGES: LazyLock<Translations> = LazyLock::new(|| {
    messages![
        "attention",
        "audit",
        "firms",
        "grants",
        "groups",
        "history",
        "import",
        "mapping",
        "overview",
        "people",
        "policies",
        "requests",
        "review",
        "roles",
        "routes",
        "rules",
        "shipped",
        "sign-in",
        "units",
        "users"
    ]
});

/// Tells the console how the firms' services are doing. It looks for one among a request's extensions.
pub type SharedHealth = Arc<dyn UpstreamHealth>;

pub trait UpstreamHealth: Send + Sync {
    /// Each of the firm's upstreams, and whether this gateway finds it answering.
    fn of_firm(&self, firm_id: i64) -> Vec<(String, bool)>;
    /// Asks each of them at this moment, and waits a few seconds at most.
    fn check_now(&self, firm_id: i64) -> BoxFuture<'_, Vec<Finding>>;
}

/// An upstream, and what became of asking it.
pub type Finding = (String, Result<(), ServiceFault>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ServiceFault {
    UnknownName,
    Refused,
    Silent,
    Tls,
    NotHttp,
    /// What its health path answered.
    Status(u16),
}

/// A spreadsheet in the reader's language.
fn new_sheet(visit: &Visit, headings: &[&'static str]) -> Result<Sheet> {
    let headings: Vec<_> = headings.iter().map(|heading| visit.say(*heading)).collect();
    Sheet::new(Separator::of_excel(visit.language), &headings.iter().map(String::as_str).collect::<Vec<_>>())
}

struct Console;

pub(crate) fn routes(account_screens: Vec<Screen>) -> Router<App> {
    let screens = [
        account_screens,
        attention::screens(),
        capabilities::screens(),
        catalogs::screens(),
        explain::screens(),
        firms::screens(),
        grants::screens(),
        groups::screens(),
        history::screens(),
        home::screens(),
        import::screens(),
        keys::screens(),
        mapping::screens(),
        people::screens(),
        policies::screens(),
        providers::screens(),
        requests::screens(),
        review::screens(),
        roles::screens(),
        route_tables::screens(),
        second_factors::screens(),
        units::screens(),
        users::screens(),
    ];
    kit::router(&Console, screens.concat())
}

impl Place for Console {
    fn root(&self) -> &'static str {
        ""
    }

    fn cookie_prefix(&self) -> &'static str {
        "cba_console_"
    }

    fn shares_origin(&self) -> bool {
        false
    }

    fn identify<'a>(&self, visit: &'a Visit) -> BoxFuture<'a, Result<Authenticated>> {
        Box::pin(async {
            let token = visit.cookie(SESSION_COOKIE).ok_or_else(tokens::missing)?;
            visit.directory.authenticate(token, &[TokenKind::Cluster]).await
        })
    }

    fn remember(&self, visit: &Visit, tokens: &SignedIn) {
        visit.set_cookie(SESSION_COOKIE, &tokens.cluster_token, None);
    }

    fn forget(&self, visit: &Visit) {
        visit.set_cookie(SESSION_COOKIE, "", Some(0));
    }

    fn onward<'a>(&self, visit: &'a Visit, _: &'a Authenticated) -> BoxFuture<'a, Outcome> {
        Box::pin(async { Reply::go(visit.next_or_home()) })
    }

    fn resume<'a>(&'a self, visit: &'a Visit, who: &'a Authenticated) -> BoxFuture<'a, Outcome> {
        self.onward(visit, who)
    }

    fn forms_lead_away(&self, _: &Visit) -> bool {
        false
    }

    fn messages(&self) -> Option<&'static Translations> {
        Some(&MESSAGES)
    }

    /// What is to be handed to someone else. The secrets of one's own account are never kept.
    fn may_keep_secret(&self, visit: &Visit) -> bool {
        ["/firms/", "/groups/", "/import", "/users/"].iter().any(|start| visit.path().starts_with(start))
    }

    fn name_for(&self, visit: &Visit, variable: &str, value: &str) -> Option<String> {
        labels::in_refusal(visit, variable, value)
    }

    fn menu(&self, signed_in: &SignedInVisit) -> Vec<MenuSection> {
        home::menu(signed_in)
    }
}
