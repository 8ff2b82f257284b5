//! How a record changed, in words. It takes the JSON that the audit trail and a catalogue's preview hold.
//!
//! A field is worded if there is a message `field--{name}`. The others are left to the technical details.

use std::collections::BTreeSet;

use cba_directory::{Language, access::grants::Limit, live::FirmModel};
use cba_web::{
    kit::{Html, SignedInVisit, html},
    say,
};
use serde_json::{Map, Value};

use super::labels;

const MAX_LISTED: usize = 8;
/// They name a record, so whoever says that it was made or removed has said them already.
const NAMING: [&str; 8] = ["name", "username", "firstName", "lastName", "labels", "title", "scopeName", "active"];

#[derive(Clone, Copy)]
pub struct Wording<'a> {
    pub visit: &'a SignedInVisit,
    /// Of the firm that the record belongs to.
    pub model: Option<&'a FirmModel>,
}

impl Wording<'_> {
    pub fn role(self, key: &str) -> String {
        let definitions = self.visit.directory.definitions();
        let role = self.model.and_then(|model| model.role(key)).or_else(|| definitions.roles.get(key));
        role.map_or(key, |role| role.definition.label(self.visit.language)).to_owned()
    }

    /// A line for each field that differs. One side is `null` for a record that was made or removed.
    pub fn lines(self, old: &Value, new: &Value) -> Vec<String> {
        if old.is_array() || new.is_array() {
            return self.field("rules", old, new).into_iter().collect();
        }
        let names: BTreeSet<_> = [old, new].into_iter().filter_map(Value::as_object).flat_map(Map::keys).collect();
        let line = |name: &str| {
            let [before, after] = [old, new].map(|side| side.get(name).unwrap_or(&Value::Null));
            match (old.is_null(), new.is_null()) {
                (false, false) => self.field(name, before, after),
                _ if NAMING.contains(&name) => None,
                (true, _) => self.stated(name, after),
                (_, true) => self.stated(name, before),
            }
        };
        names.into_iter().filter_map(|name| line(name)).collect()
    }

    fn label(self, name: &str) -> Option<String> {
        match name.parse::<i64>() {
            Ok(profile) => Some(say!(self.visit, "review-profile", number = profile)),
            Err(_) => self.visit.lookup(&format!("field--{name}"), &[]),
        }
    }

    fn stated(self, name: &str, value: &Value) -> Option<String> {
        let text = self.value(name, value).filter(|_| *value != false)?;
        Some(format!("{}: {text}", self.label(name)?))
    }

    fn field(self, name: &str, before: &Value, after: &Value) -> Option<String> {
        let (visit, label) = (self.visit, self.label(name).filter(|_| before != after)?);
        let unset = || visit.lookup(&format!("unset--{name}"), &[]);
        let is_list = |value: &Value| value.is_array() || (value.is_null() && unset().is_none());
        if is_list(before) && is_list(after) {
            let parts = [("audit-added", after, before), ("audit-removed", before, after)].map(|(id, own, other)| {
                let lacks = |item: &&Value| !other.as_array().is_some_and(|others| others.contains(item));
                let items = self.value(name, &own.as_array()?.iter().filter(lacks).cloned().collect())?;
                Some(say!(visit, id, items = items))
            });
            let parts: Vec<_> = parts.into_iter().flatten().collect();
            return (!parts.is_empty()).then(|| format!("{label}: {}", parts.join("; ")));
        }
        Some(match [before, after].map(|value| self.value(name, value).or_else(unset)) {
            [Some(before), Some(after)] => say!(visit, "audit-replaced", label = label, before = before, after = after),
            [Some(before), None] => say!(visit, "audit-cleared", label = label, before = before),
            [None, after] => format!("{label}: {}", after?),
        })
    }

    /// `None` for nothing, and for what has no words.
    fn value(self, name: &str, value: &Value) -> Option<String> {
        let visit = self.visit;
        let text = match value {
            Value::Null => return None,
            Value::Bool(holds) => visit.say(if *holds { "ui-yes" } else { "ui-no" }),
            Value::Number(id) if name == "firmIds" => labels::firm_name(visit, id.as_i64()?),
            Value::Number(number) => number.to_string(),
            Value::String(text) => self.text(name, text)?,
            Value::Array(items) => {
                labels::listed(visit, items.iter().filter_map(|item| self.value(name, item)).collect(), MAX_LISTED)
            }
            Value::Object(fields) => self.object(name, fields)?,
        };
        Some(text).filter(|text| !text.is_empty())
    }

    fn text(self, name: &str, text: &str) -> Option<String> {
        let visit = self.visit;
        Some(match name {
            "status" | "basis" => visit.term(name, text),
            "roleType" => visit.term("role-type", text),
            // Other things than units have kinds too.
            "kind" | "level" | "levels" => visit.lookup(&format!("kind--{text}"), &[])?,
            "roles" | "mayAssign" => self.role(text),
            "capability" | "capabilities" | "assignWith" => labels::capability_title(visit, text),
            "title" | "group" => visit.wording(text),
            "routeTable" => labels::catalog_title(visit, text),
            "effectiveDate" | "expiryDate" => visit.day(text.parse().ok()?),
            "expiresAt" | "time" => visit.time_text(text.parse().ok()?),
            "parentIds" | "relatedIds" => match self.model?.units.get(text.parse().ok()?) {
                Some(unit) => unit.name.clone(),
                None => visit.say("audit-deleted-unit"),
            },
            profile if profile.parse::<i64>().is_ok() => self.role(text),
            _ => text.to_owned(),
        })
    }

    fn object(self, name: &str, fields: &Map<String, Value>) -> Option<String> {
        let (visit, text) = (self.visit, |name: &str| fields.get(name).and_then(Value::as_str));
        Some(match name {
            "limit" => {
                labels::amounts(visit, &serde_json::from_str::<Limit>(&serde_json::to_string(fields).ok()?).ok()?)
            }
            "labels" => text(if visit.language == Language::Serbian { "sr" } else { "en" })?.to_owned(),
            "publicPaths" => format!("{} {}", text("method")?, text("path")?),
            "rules" => {
                format!("{} {} ({})", text("method")?, text("path")?, self.text("capability", text("capability")?)?)
            }
            "identityHeaders" => labels::listed(visit, fields.keys().cloned().collect(), MAX_LISTED),
            "attributes" | "identifiers" => {
                let pairs =
                    fields.iter().map(|(key, value)| format!("{key} = {}", self.value("", value).unwrap_or_default()));
                labels::listed(visit, pairs.collect(), MAX_LISTED)
            }
            "visibility" => {
                let narrowed = fields.iter().map(|(key, rows)| {
                    format!("{} ({})", labels::capability_title(visit, key), visit.term("visibility", rows))
                });
                labels::listed(visit, narrowed.collect(), MAX_LISTED)
            }
            _ => return None,
        })
    }
}

/// The keys, ids and JSON, for whoever needs them.
pub fn technical(visit: &SignedInVisit, facts: &Value) -> Html {
    html::listing(&visit.say("audit-technical"), &labels::json(facts))
}
