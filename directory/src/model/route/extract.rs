//! Reads the unit and the amount that a rule names out of a request, exactly as the service will.

use std::fmt;

use cba_policy_sdk::{Amount, UnitRef};
use percent_encoding::percent_decode_str;
use serde::{
    Deserialize, Deserializer,
    de::{MapAccess, Visitor},
};
use serde_json::value::RawValue;

use super::{
    path::{CanonicalPath, segments},
    rule::{Route, Source},
};
use crate::{Error, Kind, Result, model::money::parse_amount};

/// The most that a rule reads of a body.
pub const MAX_BODY_BYTES: usize = 64 << 10;

/// The parts of a request that a rule may read.
#[derive(Clone, Copy)]
pub struct Readable<'a> {
    pub path: &'a CanonicalPath<'a>,
    pub query: Option<&'a str>,
    /// Only when the request says that it is JSON.
    pub json_body: Option<&'a [u8]>,
}

impl Route {
    pub fn unit(&self, request: Readable<'_>) -> Result<Option<UnitRef>> {
        let Some((kind, source)) = &self.unit else { return Ok(None) };
        Ok(read(source, request)?.filter(|key| !key.is_empty()).map(|key| UnitRef { kind: kind.clone(), key }))
    }

    pub fn amount(&self, request: Readable<'_>) -> Result<Option<Amount>> {
        let Some([value, currency]) = &self.amount else { return Ok(None) };
        let currency = read(currency, request)?.filter(|code| code.len() == 3).map(|code| code.to_ascii_uppercase());
        Ok(Some(Amount { value: read(value, request)?.as_deref().and_then(parse_amount), currency }))
    }
}

fn read(source: &Source, request: Readable<'_>) -> Result<Option<String>> {
    let decode = |text: &str| percent_decode_str(text).decode_utf8_lossy().into_owned();
    let path = segments(request.path.as_str());
    match source {
        Source::Fixed(value) => Ok(Some(value.clone())),
        Source::Segment(index) => Ok(path.clone().nth(*index).map(decode)),
        Source::SegmentsFrom(index) => Ok(Some(decode(&path.skip(*index).collect::<Vec<_>>().join("/")))),
        Source::Query(name) => {
            let pairs = url::form_urlencoded::parse(request.query.unwrap_or_default().as_bytes());
            Ok(only(pairs, name)?.map(|value| value.into_owned()))
        }
        Source::Body(pointer) => request.json_body.map_or(Ok(None), |body| read_json(body, pointer)),
    }
}

/// Frameworks differ on which of two values they take, and some ignore the case of names. So a second value, or
/// one under another spelling, is refused.
fn only<T>(pairs: impl Iterator<Item = (impl AsRef<str>, T)>, name: &str) -> Result<Option<T>> {
    let folded = name.to_uppercase();
    let mut alike = pairs.filter(|(key, _)| key.as_ref().trim_end_matches("[]").to_uppercase() == folded);
    match (alike.next(), alike.next()) {
        (None, _) => Ok(None),
        (Some((key, value)), None) if key.as_ref() == name => Ok(Some(value)),
        _ => Err(Error::new(Kind::Malformed, "ambiguous_request", text!("repeated-value", name = name))),
    }
}

fn read_json(body: &[u8], pointer: &[String]) -> Result<Option<String>> {
    let Ok(mut value) = serde_json::from_slice::<&RawValue>(body) else { return Ok(None) };
    for key in pointer {
        let next = match serde_json::from_str::<Members>(value.get()) {
            Ok(Members(members)) => only(members.into_iter(), key)?,
            Err(_) => {
                let items = serde_json::from_str::<Vec<&RawValue>>(value.get()).unwrap_or_default();
                key.parse().ok().and_then(|index: usize| items.get(index).copied())
            }
        };
        let Some(next) = next else { return Ok(None) };
        value = next;
    }
    // A number keeps its own digits, and so never passes through a float.
    let is_number = value.get().starts_with(|c: char| c == '-' || c.is_ascii_digit());
    Ok(if is_number { Some(value.get().to_owned()) } else { serde_json::from_str(value.get()).ok() })
}

/// An object's members, with any repeats.
struct Members<'a>(Vec<(String, &'a RawValue)>);

impl<'de> Deserialize<'de> for Members<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Members(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Members<'de> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(member) = map.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn total(body: &str) -> Result<Option<String>> {
        read_json(body.as_bytes(), &["order".to_owned(), "total".to_owned()])
    }

    #[test]
    fn an_amount_is_exact_or_unreadable() {
        for (text, amount) in [("5000.000000000000001", "5000.000000000000001"), ("5e3", "5000"), ("-25E-1", "-2.5")] {
            assert_eq!(parse_amount(text).unwrap().to_string(), amount);
        }
        for text in ["", "1_000", "1,5", " 1", "NaN", "1e99", "1e-40", "5000.00000000000000000000000000001"] {
            assert_eq!(parse_amount(text), None, "{text}");
        }
    }

    #[test]
    fn a_repeated_key_is_refused_at_any_depth_and_in_any_spelling() {
        for body in [
            r#"{"order": {"total": 1, "total": 9}}"#,
            r#"{"order": {"total": 1}, "order": {"total": 9}}"#,
            r#"{"order": {"total": 1, "t\u006ftal": 9}}"#,
            r#"{"order": {"total": 1, "Total": 9}}"#,
        ] {
            assert_eq!(total(body).unwrap_err().code, "ambiguous_request", "{body}");
        }
        assert_eq!(total(r#"{"x": 1, "x": 2, "order": {"total": 0.10}}"#).unwrap().unwrap(), "0.10");
    }

    #[test]
    fn what_is_not_a_number_or_text_is_missing() {
        for body in
            ["", "[]", r#"{"order": {"total": null}}"#, r#"{"order": {"total": [1]}}"#, r#"{"order": {"total": 1}} x"#]
        {
            assert_eq!(total(body).unwrap(), None, "{body}");
        }
    }
}
