//! Checks that many records share, collected so that one answer names every fault.

use std::{collections::HashSet, hash::Hash, ops::RangeInclusive};

use serde::{Deserialize, Deserializer};
use unicode_normalization::UnicodeNormalization;

use crate::{Error, FieldError, Kind, Result, Text};

/// The largest id that JavaScript reads exactly.
pub const MAX_ID: i64 = (1 << 53) - 1;

#[derive(Debug, Default)]
pub struct Faults {
    pub all: Vec<FieldError>,
    duplicates: usize,
}

impl Faults {
    pub fn add(&mut self, field: &str, message: Text) {
        self.all.push(FieldError { field: field.to_owned(), message });
    }

    pub fn duplicate(&mut self, field: &str, value: &str) {
        self.duplicates += 1;
        self.add(field, text!("taken", value = value));
    }

    pub fn take<T>(&mut self, field: &str, checked: Result<T, Text>) -> Option<T> {
        checked.map_err(|message| self.add(field, message)).ok()
    }

    /// One trimmed line of at most `max` characters; blank counts as absent.
    pub fn optional(&mut self, field: &str, value: Option<&str>, max: usize) -> Option<String> {
        let value: String = value?.trim().nfc().collect();
        if value.chars().count() > max {
            self.add(field, text!("too-long", max = max));
        } else if value.chars().any(char::is_control) {
            self.add(field, text!("control-characters"));
        }
        (!value.is_empty()).then_some(value)
    }

    pub fn required(&mut self, field: &str, value: &str, max: usize) -> String {
        self.optional(field, Some(value), max).unwrap_or_else(|| {
            self.add(field, text!("required"));
            String::new()
        })
    }

    /// A name that programs use in paths and files.
    pub fn key(&mut self, field: &str, value: &str) {
        if !is_key(value) {
            self.add(field, text!("bad-key"));
        }
    }

    pub fn in_range(&mut self, field: &str, value: Option<i64>, range: RangeInclusive<i64>) {
        if value.is_some_and(|value| !range.contains(&value)) {
            self.add(field, text!("out-of-range", min = range.start(), max = range.end()));
        }
    }

    /// A conflict when duplicates are the only faults, and invalid input otherwise.
    pub fn finish(self) -> Result<()> {
        let detail = match self.all.as_slice() {
            [] => return Ok(()),
            [only] => only.message.clone(),
            several => text!("several-faults", count = several.len()),
        };
        let only_duplicates = self.duplicates == self.all.len();
        let (kind, code) =
            if only_duplicates { (Kind::Conflict, "duplicate") } else { (Kind::Invalid, "invalid_input") };
        Err(Error { fields: self.all, ..Error::new(kind, code, detail) })
    }
}

pub fn is_key(value: &str) -> bool {
    value.len() <= 64
        && value.starts_with(|c: char| c.is_ascii_alphanumeric())
        && value.chars().all(|c| c.is_ascii_alphanumeric() || "_-.".contains(c))
}

/// Each item costs queries under the change lock, and every customer's logouts wait behind that lock.
pub fn check_batch<T>(field: &str, items: &[T]) -> Result<()> {
    const MAX: usize = 1000;
    if items.len() > MAX {
        return Err(Error::invalid(field, text!("too-many-items", max = MAX)));
    }
    Ok(())
}

/// Drops repeats and keeps the order.
pub fn distinct<T: Clone + Eq + Hash>(items: &[T]) -> Vec<T> {
    let mut seen = HashSet::new();
    items.iter().filter(|item| seen.insert(*item)).cloned().collect()
}

/// Tells `null`, which clears a field, from an absent field, which stays as it is.
pub fn nullable<'de, T: Deserialize<'de>, D: Deserializer<'de>>(input: D) -> Result<Option<Option<T>>, D::Error> {
    Option::deserialize(input).map(Some)
}

/// Overwrites each named field of the record that the patch gives.
macro_rules! patch {
    ($record:ident, $patch:ident: $($field:ident),+) => {
        $(if let Some(value) = $patch.$field { $record.$field = value; })+
    };
}
pub(crate) use patch;

pub fn yes() -> bool {
    true
}
