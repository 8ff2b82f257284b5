//! One request from a browser: who asks, in which language, and what they sent.

use std::{
    ops::Deref,
    str::FromStr,
    sync::{Arc, Mutex, OnceLock, PoisonError},
};

use cba_directory::{
    Actor, Directory, Error, Language, Origin, Paging, Result, Translations,
    identity::{
        sessions::{Authenticated, SignedIn},
        tokens,
    },
};
use cookie::{Cookie, SameSite, time::Duration};
use futures_util::future::BoxFuture;
use http::{
    HeaderMap, HeaderName, HeaderValue, Method,
    header::{COOKIE, SET_COOKIE},
    request::Parts,
};

use super::{Input, MenuSection, Outcome, editing::Values};
use crate::App;

const PAGE_SIZE: u32 = 25;

/// What differs between the console and the public listener's pages.
pub trait Place: Sync {
    /// What all its paths start with.
    fn root(&self) -> &'static str;
    /// What the names of its cookies start with.
    fn cookie_prefix(&self) -> &'static str;
    /// Whether other people's scripts run on its origin, so that only a navigation can be trusted.
    fn shares_origin(&self) -> bool;
    fn identify<'a>(&self, visit: &'a Visit) -> BoxFuture<'a, Result<Authenticated>>;
    fn remember(&self, visit: &Visit, tokens: &SignedIn);
    /// At sign-out.
    fn forget(&self, visit: &Visit);
    /// Where someone goes who has just signed in, with a password of their own.
    fn onward<'a>(&self, visit: &'a Visit, who: &'a Authenticated) -> BoxFuture<'a, Outcome>;
    /// Where someone goes who opens the sign-in page and is signed in already.
    fn resume<'a>(&'a self, visit: &'a Visit, who: &'a Authenticated) -> BoxFuture<'a, Outcome>;
    /// Whether a posted form may be redirected to another host, which `form-action` would forbid.
    fn forms_lead_away(&self, visit: &Visit) -> bool;
    /// Messages that only its own pages use.
    fn messages(&self) -> Option<&'static Translations> {
        None
    }
    /// Whether the browser's tab may keep a secret that this page shows, so that Back shows it again.
    fn may_keep_secret(&self, _visit: &Visit) -> bool {
        false
    }
    /// What people call the key that a refusal's variable holds.
    fn name_for(&self, _visit: &Visit, _variable: &str, _value: &str) -> Option<String> {
        None
    }
    /// Without one, a page is a single card.
    fn menu(&self, signed_in: &SignedInVisit) -> Vec<MenuSection>;
}

pub struct Visit {
    pub app: App,
    pub directory: Directory,
    pub request: Parts,
    pub origin: Origin,
    pub language: Language,
    pub query: Input,
    /// Empty unless a form was posted.
    pub posted: Input,
    pub(super) place: &'static dyn Place,
    pub(super) parameters: Vec<(String, String)>,
    pub(super) who: Result<Authenticated>,
    /// Why the posted form was not accepted.
    pub(super) refusal: OnceLock<Error>,
    pub(super) form_token: OnceLock<String>,
    /// Set when this page's form may be answered with a redirect to a provider.
    pub(super) leads_to_provider: OnceLock<()>,
    /// What the form's fields stand for in the record now.
    pub(super) stored: Mutex<Values>,
    /// The same, from when the posted form was first shown.
    pub(super) shown: OnceLock<Values>,
    /// For the answer.
    pub(super) headers: Mutex<HeaderMap>,
}

/// A visit by someone who is signed in with a password of their own.
pub struct SignedInVisit {
    visit: Arc<Visit>,
    pub who: Authenticated,
    pub actor: Actor,
}

impl Visit {
    /// Nobody is identified yet, and neither the query nor the body is read.
    pub fn new(app: App, request: Parts, place: &'static dyn Place) -> Self {
        let (query, posted, parameters, refusal, form_token, stored, shown, headers) = Default::default();
        let mut visit = Self {
            origin: request.extensions.get().cloned().unwrap_or_default(),
            language: crate::api::language(&request.headers, app.directory.settings().language),
            directory: app.directory.clone(),
            who: Err(tokens::missing()),
            app,
            request,
            place,
            query,
            posted,
            parameters,
            refusal,
            form_token,
            leads_to_provider: OnceLock::new(),
            stored,
            shown,
            headers,
        };
        visit.language = visit.cookie("language").and_then(Language::negotiate).unwrap_or(visit.language);
        visit
    }

    /// For screens that are open to everyone.
    pub fn of(visit: Arc<Self>) -> Result<Arc<Self>> {
        Ok(visit)
    }

    pub fn who(&self) -> Result<&Authenticated> {
        self.who.as_ref().map_err(Error::clone)
    }

    pub fn place(&self) -> &'static dyn Place {
        self.place
    }

    pub fn is_posted(&self) -> bool {
        self.request.method == Method::POST
    }

    /// What a form has sent: a filter does so in the query.
    pub fn asked(&self) -> &Input {
        if self.is_posted() { &self.posted } else { &self.query }
    }

    pub fn path(&self) -> &str {
        self.request.uri.path()
    }

    /// A part of the path. One that is not well formed names no record.
    pub fn parameter<T: FromStr>(&self, name: &str) -> Result<T> {
        let found = self.parameters.iter().find(|(key, _)| key == name);
        found.and_then(|(_, value)| value.parse().ok()).ok_or_else(Error::not_found)
    }

    pub fn paging(&self) -> Paging {
        let page = self.query.parse("page").ok().flatten().filter(|page| *page > 0);
        Paging { page, page_size: Some(PAGE_SIZE), q: self.query.optional("q") }
    }

    pub(super) fn header(&self, name: &str) -> Option<&str> {
        self.request.headers.get(name).map(|value| value.to_str().unwrap_or_default())
    }

    pub fn cookie(&self, name: &str) -> Option<&str> {
        let name = self.cookie_name(name);
        let pairs = self.request.headers.get_all(COOKIE).iter().flat_map(|line| line.as_bytes().split(|b| *b == b';'));
        // Browsers list longer paths first, so a namesake that a script has planted comes before ours.
        let mut values =
            pairs.filter_map(|pair| str::from_utf8(pair).ok()?.trim().strip_prefix(&name)?.strip_prefix('='));
        values.next_back().filter(|value| !value.is_empty())
    }

    /// Without `days`, it lasts until the browser is closed.
    pub fn set_cookie(&self, name: &str, value: &str, days: Option<i64>) {
        let mut cookie = Cookie::build((self.cookie_name(name), value)).path("/").http_only(true).build();
        cookie.set_same_site(SameSite::Lax);
        cookie.set_secure(self.is_secure());
        cookie.set_max_age(days.map(Duration::days));
        self.send_cookies(HeaderValue::try_from(cookie.to_string()).ok());
    }

    pub fn send_cookies(&self, cookies: impl IntoIterator<Item = HeaderValue>) {
        self.send_headers(cookies.into_iter().map(|cookie| (SET_COOKIE, cookie)));
    }

    pub fn send_headers(&self, headers: impl IntoIterator<Item = (HeaderName, HeaderValue)>) {
        self.headers.lock().unwrap_or_else(PoisonError::into_inner).extend(headers);
    }

    /// The listener sets this header itself, whatever the client sent.
    fn is_secure(&self) -> bool {
        self.header("x-forwarded-proto") == Some("https")
    }

    fn cookie_name(&self, name: &str) -> String {
        format!("{}{}{name}", if self.is_secure() { "__Host-" } else { "" }, self.place.cookie_prefix())
    }
}

impl SignedInVisit {
    pub fn of(visit: Arc<Visit>) -> Result<Self> {
        let who = visit.who()?.clone();
        let mut actor = who.actor(&visit.origin)?;
        visit.directory.require_fresh()?;
        actor.language = visit.language;
        Ok(Self { visit, who, actor })
    }
}

impl Deref for SignedInVisit {
    type Target = Visit;

    fn deref(&self) -> &Visit {
        &self.visit
    }
}
