//! Markup that only a template can make, and the small pieces that pages share.

use std::{fmt, ops::Add};

use askama::{Template, filters::HtmlSafe};

/// Text becomes this only by being escaped.
#[derive(Clone, Debug, Default)]
pub struct Html(String);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Plain,
    Accent,
    Good,
    Warning,
    Bad,
}

#[derive(Template)]
#[template(path = "pieces.html")]
enum Piece<'a> {
    #[template(block = "text")]
    Text { text: &'a str },
    #[template(block = "link")]
    Link { href: &'a str, body: Html },
    #[template(block = "styled")]
    Styled { class: &'static str, body: Html },
    #[template(block = "badge")]
    Badge { tone: Tone, text: &'a str },
    #[template(block = "time")]
    Time { instant: &'a str, text: &'a str },
    #[template(block = "icon")]
    Icon { path: &'static str },
    #[template(block = "paragraph")]
    Paragraph { body: Html },
    #[template(block = "group")]
    Group { class: &'static str, body: Html },
    #[template(block = "notice")]
    Notice { tone: Tone, icon: Html, body: Html },
    #[template(block = "listing")]
    Listing { summary: &'a str, text: &'a str },
    #[template(block = "fold")]
    Fold { summary: &'a str, body: Html },
    #[template(block = "bullets")]
    Bullets { items: Vec<Html> },
    #[template(block = "results")]
    Results { body: Html },
}

impl Html {
    pub fn render(template: &dyn askama::DynTemplate) -> Self {
        // Writing to a string cannot fail, and no template calls anything that can.
        Self(template.dyn_render().unwrap_or_default())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn takes_focus(&self) -> bool {
        ["<a ", "<summary"].iter().any(|control| self.0.contains(control))
    }

    /// Whether it holds what [`super::Visit::secret`] makes. Text cannot pass for that, since its quotes are escaped.
    pub(super) fn holds_secret(&self) -> bool {
        self.0.contains(r#"class="secret""#)
    }
}

pub fn link(href: impl AsRef<str>, body: impl Into<Html>) -> Html {
    Html::render(&Piece::Link { href: href.as_ref(), body: body.into() })
}

pub fn code(text: impl Into<Html>) -> Html {
    styled("code", text.into())
}

pub fn quiet(body: impl Into<Html>) -> Html {
    styled("quiet", body.into())
}

/// A name with a smaller line beneath it.
pub fn titled(name: impl Into<Html>, detail: impl Into<Html>) -> Html {
    styled("titled", styled("name", name.into()) + styled("detail", detail.into()))
}

/// Side by side, wrapping when they must.
pub fn several(items: impl IntoIterator<Item = Html>) -> Html {
    styled("several", items.into_iter().collect())
}

/// One beneath another.
pub fn lines(items: impl IntoIterator<Item = Html>) -> Html {
    styled("lines", items.into_iter().map(|item| styled("line", item)).collect())
}

fn styled(class: &'static str, body: Html) -> Html {
    if body.is_empty() { body } else { Html::render(&Piece::Styled { class, body }) }
}

pub fn badge(tone: Tone, text: impl AsRef<str>) -> Html {
    Html::render(&Piece::Badge { tone, text: text.as_ref() })
}

pub(super) fn time(instant: &str, text: &str) -> Html {
    Html::render(&Piece::Time { instant, text })
}

pub fn icon(name: &str) -> Html {
    super::icons::path(name).map(|path| Html::render(&Piece::Icon { path })).unwrap_or_default()
}

pub fn paragraph(body: impl Into<Html>) -> Html {
    Html::render(&Piece::Paragraph { body: body.into() })
}

/// Blocks under one of the stylesheet's layouts, such as `columns` or `tiles`.
pub fn group(class: &'static str, blocks: impl IntoIterator<Item = Html>) -> Html {
    Html::render(&Piece::Group { class, body: blocks.into_iter().collect() })
}

/// A list's filters, with its buttons beside them.
pub fn toolbar(filters: Html, buttons: impl IntoIterator<Item = super::Link>) -> Html {
    group("toolbar", [filters, several(buttons.into_iter().map(Html::from))])
}

pub fn notice(tone: Tone, body: impl Into<Html>) -> Html {
    let icon = icon(match tone {
        Tone::Good => "check",
        Tone::Warning | Tone::Bad => "alert",
        Tone::Plain | Tone::Accent => "info",
    });
    Html::render(&Piece::Notice { tone, icon, body: body.into() })
}

/// Preformatted text, folded away.
pub fn listing(summary: &str, text: &str) -> Html {
    Html::render(&Piece::Listing { summary, text })
}

/// Any block, folded away.
pub fn fold(summary: &str, body: Html) -> Html {
    Html::render(&Piece::Fold { summary, body })
}

pub fn bullets(items: impl IntoIterator<Item = Html>) -> Html {
    let items: Vec<_> = items.into_iter().collect();
    if items.is_empty() { Html::default() } else { Html::render(&Piece::Bullets { items }) }
}

/// What a page's filters find, when that is not a table.
pub fn results(body: impl Into<Html>) -> Html {
    Html::render(&Piece::Results { body: body.into() })
}

impl fmt::Display for Html {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl HtmlSafe for Html {}

impl fmt::Display for Tone {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

impl From<&str> for Html {
    fn from(text: &str) -> Self {
        Self::render(&Piece::Text { text })
    }
}

macro_rules! as_text {
    ($($type:ty),+) => {$(
        impl From<$type> for Html {
            fn from(value: $type) -> Self {
                Self::from(&*format!("{value}"))
            }
        }
    )+};
}

as_text!(String, &String, i64, usize);

impl<T: Into<Html>> From<Option<T>> for Html {
    fn from(value: Option<T>) -> Self {
        value.map(Into::into).unwrap_or_default()
    }
}

impl Add for Html {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + &other.0)
    }
}

impl FromIterator<Html> for Html {
    fn from_iter<I: IntoIterator<Item = Html>>(parts: I) -> Self {
        parts.into_iter().fold(Self::default(), Add::add)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_text_in_content_and_in_attributes() {
        let markup = link("/x\" onclick=\"y", titled("<b>&", "'")).to_string();
        assert!(!markup.contains("<b>") && !markup.contains("\" onclick"), "{markup}");
        assert!(markup.contains("&#60;b&#62;&#38;"), "{markup}");
    }
}
