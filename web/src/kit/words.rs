//! Messages, dates and times in the reader's language.

use std::sync::LazyLock;

use cba_directory::{Day, Language, Text, Time, Translations};
use jiff::tz::TimeZone;
use rust_decimal::Decimal;
use serde::Serialize;

use super::{Html, Visit, html};

static MESSAGES: LazyLock<Translations> =
    LazyLock::new(|| Translations::new(include_str!("../../locales/sr.ftl"), include_str!("../../locales/en.ftl")));

/// One zone for every page, so that a list's date filter and its rows agree.
pub(super) static ZONE: LazyLock<TimeZone> =
    LazyLock::new(|| TimeZone::get("Europe/Belgrade").unwrap_or(TimeZone::UTC));

/// `say!(visit, "users-created", name = username)` fills the variables of a message.
#[macro_export]
macro_rules! say {
    ($visit:expr, $id:expr $(, $name:ident = $value:expr)+ $(,)?) => {
        $visit.fill($id, &[$((stringify!($name), $value.to_string())),+])
    };
}

pub enum Phrase {
    Message(&'static str),
    Text(String),
}

impl From<&'static str> for Phrase {
    fn from(id: &'static str) -> Self {
        Self::Message(id)
    }
}

impl From<String> for Phrase {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<&String> for Phrase {
    fn from(text: &String) -> Self {
        Self::Text(text.clone())
    }
}

impl Visit {
    pub fn say(&self, phrase: impl Into<Phrase>) -> String {
        match phrase.into() {
            Phrase::Message("") => String::new(),
            Phrase::Message(id) => self.fill(id, &[]),
            Phrase::Text(text) => text,
        }
    }

    /// A missing message stands out, for people and for tests.
    pub fn fill(&self, id: &str, variables: &[(&str, String)]) -> String {
        self.lookup(id, variables).unwrap_or_else(|| format!("⟦{id}⟧"))
    }

    /// `None` when there is no such message.
    pub fn lookup(&self, id: &str, variables: &[(&str, String)]) -> Option<String> {
        let sources = self.place.messages().into_iter().chain([&*MESSAGES]);
        sources.map(|messages| messages.render(self.language, id, variables)).find(|text| text != id)
    }

    /// A refusal's text, with names where the API gives keys.
    pub fn reworded(&self, refusal: &Text) -> String {
        refusal.reworded(|variable, value| self.place.name_for(self, variable, value)).render(self.language)
    }

    /// The name of a value such as a status: the message `{family}--{value}`, or else the value as the API spells it.
    pub fn term(&self, family: &str, value: impl Serialize) -> String {
        let value = spelling(value);
        self.lookup(&format!("{family}--{value}"), &[]).unwrap_or(value)
    }

    /// A title or a heading of a capability: translated if it came with the gateway, and otherwise as it was typed.
    pub fn wording(&self, text: &str) -> String {
        self.lookup(&wording_id(text), &[]).unwrap_or_else(|| text.to_owned())
    }

    pub fn day(&self, day: Day) -> String {
        day.0.strftime(self.day_format()).to_string()
    }

    pub fn time_text(&self, time: Time) -> String {
        ZONE.to_datetime(time.timestamp()).strftime(&format!("{} %H:%M", self.day_format())).to_string()
    }

    pub fn time(&self, time: impl Into<Option<Time>>) -> Html {
        time.into().map(|time| html::time(&time.to_string(), &self.time_text(time))).into()
    }

    /// In groups of three digits, which spaces keep apart in both languages.
    pub fn amount(&self, amount: Decimal) -> String {
        let text = amount.to_string();
        let (whole, fraction) = text.split_once('.').map_or((&*text, None), |(whole, rest)| (whole, Some(rest)));
        let groups: Vec<_> = whole.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
        let mark = if self.language == Language::Serbian { ',' } else { '.' };
        groups.join("\u{a0}") + &fraction.map(|fraction| format!("{mark}{fraction}")).unwrap_or_default()
    }

    fn day_format(&self) -> &'static str {
        if self.language == Language::Serbian { "%d.%m.%Y." } else { "%-d %b %Y" }
    }
}

pub fn wording_id(text: &str) -> String {
    let words: Vec<_> = text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    format!("shipped--{}", words.join("-").to_lowercase())
}

pub(super) fn spelling(value: impl Serialize) -> String {
    serde_json::json!(value).as_str().unwrap_or_default().to_owned()
}
