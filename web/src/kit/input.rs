//! The fields of a query or a submitted form, read with faults that name the field.

use std::{collections::HashMap, convert::Infallible, str::FromStr};

use base64::{Engine, engine::general_purpose::STANDARD};
use bytes::Bytes;
use cba_directory::{Day, Error, Kind, Result, Time, text};
use rust_decimal::Decimal;
use serde::de::DeserializeOwned;

use super::words::ZONE;

/// Showing a form again compares each posted value with each choice, without yielding its thread.
const MAX_FIELDS: usize = 4096;

#[derive(Default)]
pub struct Input {
    pub(super) pairs: Vec<(String, String)>,
    files: HashMap<String, Bytes>,
}

impl Input {
    pub(super) fn from_encoded(encoded: &[u8]) -> Self {
        Self { pairs: serde_html_form::from_bytes(encoded).unwrap_or_default(), ..Self::default() }
    }

    pub(super) async fn from_body(content_type: &str, body: Vec<u8>) -> Result<Self> {
        let input = Self::parse_body(content_type, body).await?;
        if input.pairs.len() > MAX_FIELDS {
            return Err(Error::new(Kind::TooLarge, "body_too_large", text!("too-many-items", max = MAX_FIELDS)));
        }
        Ok(input)
    }

    async fn parse_body(content_type: &str, body: Vec<u8>) -> Result<Self> {
        let Ok(boundary) = multer::parse_boundary(content_type) else { return Ok(Self::from_encoded(&body)) };
        let unreadable = |_| Error::new(Kind::Malformed, "unreadable_body", text!("unreadable-body"));
        let mut parts = multer::Multipart::new(futures_util::stream::iter([Ok::<_, Infallible>(body)]), boundary);
        let mut input = Self::default();
        while let Some(part) = parts.next_field().await.map_err(unreadable)? {
            let name = part.name().unwrap_or_default().to_owned();
            match part.file_name() {
                // A file field in which nothing was chosen.
                Some("") => {}
                Some(_) => drop(input.files.insert(name, part.bytes().await.map_err(unreadable)?)),
                None => input.pairs.push((name, part.text().await.map_err(unreadable)?)),
            }
        }
        Ok(input)
    }

    /// Exactly as typed.
    pub fn raw(&self, name: &str) -> &str {
        self.pairs.iter().find(|(key, _)| key == name).map_or("", |(_, value)| value)
    }

    pub fn text(&self, name: &str) -> String {
        self.raw(name).trim().to_owned()
    }

    pub fn optional(&self, name: &str) -> Option<String> {
        Some(self.text(name)).filter(|text| !text.is_empty())
    }

    pub fn has(&self, name: &str) -> bool {
        !self.raw(name).trim().is_empty()
    }

    pub fn all(&self, name: &str) -> Vec<String> {
        let values = self.pairs.iter().filter(|(key, value)| key == name && !value.is_empty());
        values.map(|(_, value)| value.clone()).collect()
    }

    /// Those that were there before keep their order, so that a form which lists them otherwise changes nothing.
    pub fn all_after(&self, name: &str, before: &[String]) -> Vec<String> {
        let mut all = self.all(name);
        all.sort_by_key(|value| before.iter().position(|old| old == value).unwrap_or(usize::MAX));
        all
    }

    /// The filled fields whose names start with `prefix`, by the rest of their names.
    pub fn under<'a>(&'a self, prefix: &'a str) -> impl Iterator<Item = (&'a str, &'a str)> {
        let filled = self.pairs.iter().filter(|(_, value)| !value.is_empty());
        filled.filter_map(move |(key, value)| Some((key.strip_prefix(prefix)?, value.as_str())))
    }

    pub fn parse<T: FromStr>(&self, name: &str) -> Result<Option<T>> {
        self.optional(name).map(|text| text.parse().map_err(|_| bad_value(name, &text))).transpose()
    }

    pub fn require<T: FromStr>(&self, name: &str) -> Result<T> {
        self.parse(name)?.ok_or_else(|| missing(name))
    }

    pub fn parse_all<T: FromStr>(&self, name: &str) -> Result<Vec<T>> {
        self.all(name).iter().map(|text| text.parse().map_err(|_| bad_value(name, text))).collect()
    }

    /// At least one.
    pub fn require_all<T: FromStr>(&self, name: &str) -> Result<Vec<T>> {
        Some(self.parse_all(name)?).filter(|all| !all.is_empty()).ok_or_else(|| missing(name))
    }

    /// A variant of an enum, as the API spells it.
    pub fn variant<T: DeserializeOwned>(&self, name: &str) -> Result<Option<T>> {
        let read = |text: String| serde_json::from_value(text.as_str().into()).map_err(|_| bad_value(name, &text));
        self.optional(name).map(read).transpose()
    }

    /// From the start of the day `from` until the end of the day `to`.
    pub fn period(&self) -> Result<(Option<Time>, Option<Time>)> {
        let from = self.day("from")?.map(|day| Time(0).plus_seconds(day.start(&ZONE)));
        Ok((from, self.end_of_day("to")?))
    }

    pub fn end_of_day(&self, name: &str) -> Result<Option<Time>> {
        Ok(self.day(name)?.map(|day| Time(0).plus_seconds(day.end(&ZONE))))
    }

    /// A browser makes the year 0026 of a typed `26`.
    fn day(&self, name: &str) -> Result<Option<Day>> {
        match self.parse::<Day>(name)? {
            Some(day) if day.0.year() < 1000 => Err(bad_value(name, &self.text(name))),
            day => Ok(day),
        }
    }

    /// With a decimal point or comma. `5.000` is refused: it is five to some people and five thousand to others.
    pub fn amount(&self, name: &str) -> Result<Option<Decimal>> {
        let read = |text: String| {
            let text = text.replace(' ', "").replace(',', ".");
            let amount = Decimal::from_str_exact(&text).ok().filter(|amount| amount.scale() != 3);
            // `5.0000` is how a form says three decimals.
            let amount = amount
                .map(|amount| if amount.scale() == 4 && text.ends_with('0') { amount.round_dp(3) } else { amount });
            amount.ok_or_else(|| Error::invalid(name, text!("bad-amount")))
        };
        self.optional(name).map(read).transpose()
    }

    /// A file that was uploaded now, or earlier and carried along by [`super::Visit::carried_file`].
    pub fn file(&self, name: &str) -> Result<Vec<u8>> {
        let carried = || STANDARD.decode(self.raw(name)).ok().filter(|bytes| !bytes.is_empty());
        self.files.get(name).map(|bytes| bytes.to_vec()).or_else(carried).ok_or_else(|| missing(name))
    }
}

fn missing(name: &str) -> Error {
    Error::invalid(name, text!("required"))
}

fn bad_value(name: &str, value: &str) -> Error {
    Error::invalid(name, text!("bad-value", value = value.chars().take(60).collect::<String>()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_amount_is_never_guessed() {
        let read = |typed: &str| Input::from_encoded(format!("max={typed}").as_bytes()).amount("max");
        for (typed, amount) in [("5000", "5000"), ("5+000,50", "5000.50"), ("0.5", "0.5"), ("1.2500", "1.250")] {
            assert_eq!(read(typed).unwrap().unwrap().to_string(), amount);
        }
        for typed in ["5.000", "5,000", "5.000,50", "five"] {
            assert!(read(typed).is_err(), "{typed}");
        }
    }
}
