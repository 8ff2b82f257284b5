//! Text for people, kept as a message id until the reader's language is known.

use std::sync::LazyLock;

use fluent_bundle::{FluentArgs, FluentResource, concurrent::FluentBundle};
use serde::{Deserialize, Serialize};

/// `text!("too-long", max = 50)` names a message in `locales/` and fills its variables.
#[macro_export]
macro_rules! text {
    ($id:literal $(, $name:ident = $value:expr)* $(,)?) => {
        $crate::Text::new($id, vec![$((stringify!($name), $value.to_string())),*])
    };
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Language {
    /// In Latin script.
    #[default]
    #[serde(rename = "sr")]
    Serbian,
    #[serde(rename = "en")]
    English,
}

impl Language {
    /// The most wanted language of an `Accept-Language` value that the gateway speaks.
    pub fn negotiate(accept_language: &str) -> Option<Self> {
        let weighted = accept_language.split(',').filter_map(|range| {
            let (tag, weight) = range.split_once(';').unwrap_or((range, "q=1"));
            let weight: f32 = weight.trim().strip_prefix("q=")?.parse().ok()?;
            let language = match tag.trim().split('-').next()?.to_ascii_lowercase().as_str() {
                "sr" => Self::Serbian,
                "en" => Self::English,
                _ => return None,
            };
            (weight > 0.0).then_some((language, weight))
        });
        weighted.min_by(|a, b| b.1.total_cmp(&a.1)).map(|(language, _)| language)
    }

    pub fn tag(self) -> &'static str {
        match self {
            Self::Serbian => "sr-Latn",
            Self::English => "en",
        }
    }
}

/// The same Fluent messages in both languages.
pub struct Translations {
    serbian: FluentBundle<FluentResource>,
    english: FluentBundle<FluentResource>,
}

impl Translations {
    pub fn new(serbian: &str, english: &str) -> Self {
        Self { serbian: bundle(Language::Serbian, serbian), english: bundle(Language::English, english) }
    }

    /// A missing message reads as its id.
    pub fn render(&self, language: Language, id: &str, variables: &[(&str, String)]) -> String {
        let bundle = if language == Language::Serbian { &self.serbian } else { &self.english };
        let Some(pattern) = bundle.get_message(id).and_then(|message| message.value()) else {
            return id.to_owned();
        };
        let arguments: FluentArgs = variables.iter().map(|(name, value)| (*name, value.as_str())).collect();
        bundle.format_pattern(pattern, Some(&arguments), &mut Vec::new()).into_owned()
    }
}

fn bundle(language: Language, source: &str) -> FluentBundle<FluentResource> {
    let mut bundle = FluentBundle::new_concurrent(language.tag().parse().into_iter().collect());
    // Direction marks would end up in JSON, mail and spreadsheets.
    bundle.set_use_isolating(false);
    bundle.add_resource_overriding(FluentResource::try_new(source.to_owned()).unwrap_or_else(|(readable, _)| readable));
    bundle
}

/// Joins each language's files in `locales/`, one for each subject.
macro_rules! translations {
    ($($subject:literal),+) => {
        Translations::new(
            concat!($(include_str!(concat!("../../locales/sr/", $subject, ".ftl")), "\n"),+),
            concat!($(include_str!(concat!("../../locales/en/", $subject, ".ftl")), "\n"),+),
        )
    };
}

static MESSAGES: LazyLock<Translations> = LazyLock::new(|| {
    translations![
        "common",
        "people",
        "stewards",
        "import",
        "identity",
        "factors",
        "providers",
        "access",
        "policies",
        "proxy",
        "requests"
    ]
});

/// In the place of a message's id.
const WRITTEN: &str = "";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Text {
    id: &'static str,
    variables: Vec<(&'static str, String)>,
}

impl Text {
    pub fn new(id: &'static str, variables: Vec<(&'static str, String)>) -> Self {
        Self { id, variables }
    }

    /// Words that an operator or a policy wrote, shown as they are.
    pub fn written(serbian: &str, english: &str) -> Self {
        let variables = [(Language::Serbian, serbian), (Language::English, english)];
        Self::new(WRITTEN, variables.map(|(language, text)| (language.tag(), text.to_owned())).into())
    }

    pub fn is_written(&self) -> bool {
        self.id == WRITTEN
    }

    /// The same message, with the values for which `reword` has better words.
    pub fn reworded(&self, reword: impl Fn(&str, &str) -> Option<String>) -> Self {
        let variables =
            self.variables.iter().map(|(name, value)| (*name, reword(name, value).unwrap_or(value.clone())));
        Self { id: self.id, variables: variables.collect() }
    }

    pub fn render(&self, language: Language) -> String {
        match self.variables.iter().find(|(name, _)| self.is_written() && *name == language.tag()) {
            Some((_, text)) => text.clone(),
            None => MESSAGES.render(language, self.id, &self.variables),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Language::{self, English, Serbian};

    #[test]
    fn the_most_wanted_known_language_wins() {
        assert_eq!(Language::negotiate("de, en;q=0.5, sr-Latn-RS;q=0.8"), Some(Serbian));
        assert_eq!(Language::negotiate("EN-us,sr"), Some(English));
        assert_eq!(Language::negotiate("en;q=0, *"), None);
    }
}
