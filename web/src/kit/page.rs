//! A page, its frame, and the blocks that stand on it.

use askama::Template;
use cba_directory::{Language, sha256_hex};
use http::StatusCode;

use super::{Html, Outcome, Phrase, Reply, Tone, Visit, assets, html};

#[derive(Default)]
pub struct Page {
    title: String,
    lead: Html,
    back: Option<Link>,
    actions: Vec<Link>,
    tabs: Vec<Link>,
    body: Html,
    /// Above the title of a page that is only a message.
    emblem: Html,
    pub(super) status: StatusCode,
}

/// A link that looks like a button, a tab or a menu entry.
#[derive(Clone, Default, Template)]
#[template(path = "button.html")]
pub struct Link {
    label: String,
    href: String,
    icon: Html,
    class: &'static str,
    current: bool,
    /// When set, it posts to `href` at once.
    token: Option<String>,
    file_name: Option<&'static str>,
    follows_filters: bool,
}

pub struct MenuSection {
    pub title: String,
    pub links: Vec<Link>,
}

#[derive(Template)]
#[template(path = "page.html")]
struct Frame<'a> {
    visit: &'a Visit,
    page: &'a Page,
    menu: Vec<MenuSection>,
    version: &'a str,
    done: Html,
    other_language: Option<Link>,
    account: Vec<Link>,
    /// Stands for the session, so that the script shows what it has kept to nobody else.
    session: String,
    /// Whether the page shows a secret that no later request can show again.
    hands_over: bool,
}

#[derive(Template)]
#[template(path = "blocks.html")]
enum Block {
    #[template(block = "card")]
    Card { title: String, actions: Html, body: Html },
    #[template(block = "facts")]
    Facts { facts: Vec<(String, Html)> },
    #[template(block = "tile")]
    Tile { href: String, icon: Html, figure: i64, label: String },
    #[template(block = "secret")]
    Secret { secret: String, copy: String, copied: String },
    #[template(block = "steps")]
    Steps { steps: Vec<String>, current: usize },
}

impl Page {
    pub fn lead(self, lead: impl Into<Html>) -> Self {
        Self { lead: lead.into(), ..self }
    }

    pub fn back(self, back: impl Into<Option<Link>>) -> Self {
        Self { back: back.into(), ..self }
    }

    pub fn action(mut self, action: impl Into<Option<Link>>) -> Self {
        self.actions.extend(action.into());
        self
    }

    /// The current tab is the one whose address is the longest start of `path`.
    pub fn tabs(self, path: &str, tabs: impl IntoIterator<Item = Link>) -> Self {
        let mut tabs: Vec<_> = tabs.into_iter().collect();
        mark_current(path, tabs.iter_mut());
        Self { tabs, ..self }
    }

    pub fn with(self, block: impl Into<Html>) -> Self {
        Self { body: self.body + block.into(), ..self }
    }

    pub fn status(self, status: StatusCode) -> Self {
        Self { status, ..self }
    }

    pub fn show(self) -> Outcome {
        Ok(Reply::Page(Box::new(self)))
    }

    pub(super) fn render(&self, visit: &Visit, mut menu: Vec<MenuSection>) -> Html {
        mark_current(visit.path(), menu.iter_mut().flat_map(|section| &mut section.links));
        let done = visit.lookup(&format!("done--{}", visit.query.raw("done")), &[]).filter(|_| !visit.is_posted());
        let other = if visit.language == Language::Serbian { "en" } else { "sr" };
        // Elsewhere the page stands in for a firm's own. And a result that is shown once must not be left by mistake.
        let can_reload = visit.path().starts_with(visit.place.root())
            && super::guard::is_local(visit.path())
            && (!visit.is_posted() || visit.refusal.get().is_some());
        let switch = visit.link("frame-other-language", visit.requery(visit.path(), "language", other)).icon("globe");
        let account = visit.who.iter().flat_map(|who| {
            let own = visit.link(&who.person.username, visit.own("/account")).icon("user");
            [own, visit.post("account-sign-out", visit.own("/logout")).icon("leave")]
        });
        let session = visit.who.iter().map(|who| sha256_hex(who.session_id)).collect();
        let hands_over = visit.is_posted() && visit.place.may_keep_secret(visit) && self.body.holds_secret();
        Html::render(&Frame {
            session,
            hands_over,
            visit,
            page: self,
            menu,
            version: &assets::VERSION,
            done: done.map(|text| html::notice(Tone::Good, text)).into(),
            other_language: can_reload.then_some(switch),
            account: account.collect(),
        })
    }
}

fn mark_current<'a>(path: &str, links: impl Iterator<Item = &'a mut Link>) {
    let leads_here = |href: &str| path.strip_prefix(href).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'));
    if let Some(link) = links.filter(|link| leads_here(&link.href)).max_by_key(|link| link.href.len()) {
        link.current = true;
    }
}

impl Link {
    pub fn icon(self, name: &str) -> Self {
        Self { icon: html::icon(name), ..self }
    }

    pub fn primary(self) -> Self {
        Self { class: "primary", ..self }
    }

    pub fn danger(self) -> Self {
        Self { class: "danger", ..self }
    }

    pub fn saving_as(self, file_name: &'static str) -> Self {
        Self { file_name: Some(file_name), ..self.icon("download") }
    }

    /// For a link whose address holds the filters, so that the script keeps it up to date.
    pub fn filtered(self) -> Self {
        Self { follows_filters: true, ..self }
    }

    pub fn when(self, offered: bool) -> Option<Self> {
        offered.then_some(self)
    }
}

impl From<Link> for Html {
    fn from(link: Link) -> Self {
        Self::render(&link)
    }
}

impl Visit {
    pub fn page(&self, title: impl Into<Phrase>) -> Page {
        Page { title: self.say(title), ..Page::default() }
    }

    /// A page that only says what happened, and offers ways on.
    pub fn message(&self, icon: &str, title: &'static str, text: impl Into<Phrase>, ways: Html) -> Page {
        Page { emblem: html::icon(icon), ..self.page(title) }.lead(self.say(text)).with(ways)
    }

    pub fn link(&self, label: impl Into<Phrase>, href: impl Into<String>) -> Link {
        Link { label: self.say(label), href: href.into(), ..Link::default() }
    }

    /// The usual button for making something new.
    pub fn add(&self, label: &'static str, href: impl Into<String>) -> Link {
        self.link(label, href).icon("plus").primary()
    }

    /// A button for a step that needs no confirmation.
    pub fn post(&self, label: &'static str, href: impl Into<String>) -> Link {
        Link { token: Some(self.form_token().to_owned()), ..self.link(label, href) }
    }

    pub fn card(
        &self,
        title: impl Into<Phrase>,
        actions: impl IntoIterator<Item = Link>,
        body: impl Into<Html>,
    ) -> Html {
        let actions = html::several(actions.into_iter().map(Html::from));
        Html::render(&Block::Card { title: self.say(title), actions, body: body.into() })
    }

    /// A choice among the views of one tab.
    pub fn views<const N: usize>(&self, mut links: [Link; N]) -> Html {
        mark_current(self.path(), links.iter_mut());
        html::group("views", links.map(Html::from))
    }

    /// Labelled values. One that is empty is left out.
    pub fn facts(&self, facts: impl IntoIterator<Item = (&'static str, Html)>) -> Html {
        let known = facts.into_iter().filter(|(_, value)| !value.is_empty());
        Html::render(&Block::Facts { facts: known.map(|(label, value)| (self.say(label), value)).collect() })
    }

    pub fn tile(&self, icon: &str, label: &'static str, figure: i64, href: &str) -> Html {
        Html::render(&Block::Tile { href: href.to_owned(), icon: html::icon(icon), figure, label: self.say(label) })
    }

    /// A password or a key, with a button that copies it.
    pub fn secret(&self, secret: &str) -> Html {
        Html::render(&Block::Secret {
            secret: secret.to_owned(),
            copy: self.say("ui-copy"),
            copied: self.say("ui-copied"),
        })
    }

    /// `current` counts from 1.
    pub fn steps(&self, steps: &[&'static str], current: usize) -> Html {
        Html::render(&Block::Steps { steps: steps.iter().map(|step| self.say(*step)).collect(), current })
    }

    pub fn notice(&self, tone: Tone, text: impl Into<Phrase>) -> Html {
        html::notice(tone, self.say(text))
    }

    pub fn badge(&self, tone: Tone, text: impl Into<Phrase>) -> Html {
        html::badge(tone, self.say(text))
    }
}
