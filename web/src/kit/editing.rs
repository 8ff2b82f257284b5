//! A form for a record that someone else may change while it is open.
//!
//! The form carries the record's version and what each field held. If it is refused as outdated, it comes back with
//! the other person's changes and the typed ones together, so that saving again undoes nothing.

use std::{collections::BTreeMap, sync::PoisonError};

use cba_directory::{Error, Kind, text};

use super::{Field, Visit};
use crate::api::RECORD_CHANGED;

const VERSION: &str = "_version";
const SHOWN: &str = "_shown";

/// By the fields' names.
pub(super) type Values = BTreeMap<String, Vec<String>>;

#[derive(Clone, Copy)]
pub enum Arity {
    One,
    /// Each value is added or removed by itself.
    Many,
}

/// What someone else has done to a field.
#[derive(Debug, Default, PartialEq, Eq)]
pub(super) enum Meanwhile {
    #[default]
    Nothing,
    /// The field shows their change.
    Changed,
    /// The field shows what was typed, and this is theirs.
    Overruled(String),
}

pub fn outdated_form() -> Error {
    Error::new(Kind::Conflict, RECORD_CHANGED, text!("form-outdated"))
}

impl Visit {
    /// Of the record that the posted form showed.
    pub fn posted_version(&self) -> &str {
        self.posted.raw(VERSION)
    }

    /// What a control that is no [`Field`] should hold, given what is stored now.
    pub fn held(&self, name: &str, arity: Arity, stored: Vec<String>) -> Vec<String> {
        self.reconcile(name, arity, stored).0
    }

    pub(super) fn reconcile(&self, name: &str, arity: Arity, stored: Vec<String>) -> (Vec<String>, Meanwhile) {
        let comparable = comparable(&stored);
        self.stored.lock().unwrap_or_else(PoisonError::into_inner).insert(name.to_owned(), comparable.clone());
        if !self.is_posted() {
            return (stored, Meanwhile::Nothing);
        }
        let typed = self.posted.all(name);
        if !self.is_outdated() {
            return (typed, Meanwhile::Nothing);
        }
        let shown = self.shown.get_or_init(|| serde_json::from_str(self.posted.raw(SHOWN)).unwrap_or_default());
        merge(arity, shown.get(name).map_or(&[], Vec::as_slice), typed, comparable)
    }

    /// They keep describing the record as it was first shown, until its changes have been merged in.
    pub(super) fn version_fields(&self, version: String) -> [Field<'_>; 2] {
        if self.is_posted() && !self.is_outdated() {
            return [VERSION, SHOWN].map(|name| self.hidden(name, self.posted.raw(name)));
        }
        let stored = self.stored.lock().unwrap_or_else(PoisonError::into_inner);
        [self.hidden(VERSION, version), self.hidden(SHOWN, serde_json::json!(*stored))]
    }

    fn is_outdated(&self) -> bool {
        self.refusal.get().is_some_and(|error| error.code == RECORD_CHANGED)
    }
}

/// Without what a browser changes by itself: line ends, and values that are empty.
fn comparable(values: &[String]) -> Vec<String> {
    values.iter().map(|value| value.trim().replace("\r\n", "\n")).filter(|value| !value.is_empty()).collect()
}

fn merge(arity: Arity, shown: &[String], typed: Vec<String>, stored: Vec<String>) -> (Vec<String>, Meanwhile) {
    if stored == shown {
        return (typed, Meanwhile::Nothing);
    }
    let own = comparable(&typed);
    match arity {
        Arity::Many => {
            let is_unticked = |value: &String| shown.contains(value) && !own.contains(value);
            let ticked = own.iter().filter(|value| !shown.contains(value) && !stored.contains(value));
            (stored.iter().filter(|value| !is_unticked(value)).chain(ticked).cloned().collect(), Meanwhile::Changed)
        }
        Arity::One if own == shown || own == stored => (stored, Meanwhile::Changed),
        Arity::One => (typed, Meanwhile::Overruled(stored.concat())),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn merged(arity: Arity, [shown, typed, stored]: [&str; 3]) -> (String, Meanwhile) {
        let values = |text: &str| text.split_terminator(',').map(str::to_owned).collect::<Vec<_>>();
        let (values, meanwhile) = merge(arity, &values(shown), values(typed), values(stored));
        (values.join(","), meanwhile)
    }

    #[test]
    fn only_what_was_typed_outweighs_what_is_stored() {
        assert_eq!(merged(Arity::One, ["a", "b", "a"]), ("b".into(), Meanwhile::Nothing));
        assert_eq!(merged(Arity::One, ["on", "on", ""]), (String::new(), Meanwhile::Changed));
        assert_eq!(merged(Arity::One, ["a\nb", "a\r\nb\r\n", "c"]), ("c".into(), Meanwhile::Changed));
        assert_eq!(merged(Arity::One, ["a", "b", "c"]), ("b".into(), Meanwhile::Overruled("c".into())));
        assert_eq!(merged(Arity::Many, ["a,b,c", "a,c,d", "b,c,e"]), ("c,e,d".into(), Meanwhile::Changed));
    }
}
