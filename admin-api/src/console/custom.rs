//! A customer's own attributes and identifiers, as they are typed: `name: value` on each line.

use cba_directory::{
    Error, Result,
    access::{Attributes, Identifiers},
    text,
};
use cba_web::kit::{Field, Html, SignedInVisit, html};
use serde_json::Value;

pub fn fields<'a>(visit: &'a SignedInVisit, attributes: &Attributes, identifiers: &Identifiers) -> [Field<'a>; 2] {
    let typed = |lines: Vec<String>| [lines.join("\n")];
    [
        visit
            .area("attributes", "custom-attributes")
            .value(typed(attribute_lines(attributes)))
            .hint("custom-attributes-hint"),
        visit
            .area("identifiers", "custom-identifiers")
            .value(typed(identifier_lines(identifiers)))
            .hint("custom-identifiers-hint"),
    ]
    .map(Field::half)
}

pub fn facts(attributes: &Attributes, identifiers: &Identifiers) -> [(&'static str, Html); 2] {
    [("custom-attributes", attribute_lines(attributes)), ("custom-identifiers", identifier_lines(identifiers))]
        .map(|(label, lines)| (label, html::lines(lines.into_iter().map(Html::from))))
}

/// A new value is text. One that a program stored as a number, a truth value or a list stays so while it reads as one.
pub fn posted_attributes(visit: &SignedInVisit, old: &Attributes) -> Result<Attributes> {
    let value = |name: &String, typed: String| match (old.get(name), serde_json::from_str::<Value>(&typed)) {
        (Some(old), _) if spelling(old).trim() == typed => old.clone(),
        (Some(old), Ok(new)) if !old.is_string() && std::mem::discriminant(old) == std::mem::discriminant(&new) => new,
        _ => Value::String(typed),
    };
    let typed = named_lines(visit, "attributes")?;
    Ok(typed.into_iter().map(|(name, typed)| (name.clone(), value(&name, typed))).collect())
}

pub fn posted_identifiers(visit: &SignedInVisit) -> Result<Identifiers> {
    named_lines(visit, "identifiers")
}

fn named_lines(visit: &SignedInVisit, field: &str) -> Result<Identifiers> {
    let mut entries = Identifiers::new();
    for line in visit.posted.raw(field).lines().map(str::trim).filter(|line| !line.is_empty()) {
        let entry = line.split_once(':').ok_or_else(|| Error::invalid(field, text!("bad-named-line", line = line)));
        let (name, value) = entry?;
        if entries.insert(name.trim().to_owned(), value.trim().to_owned()).is_some() {
            return Err(Error::invalid(field, text!("listed-twice", value = name)));
        }
    }
    Ok(entries)
}

fn spelling(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

fn attribute_lines(attributes: &Attributes) -> Vec<String> {
    attributes.iter().map(|(name, value)| format!("{name}: {}", spelling(value))).collect()
}

fn identifier_lines(identifiers: &Identifiers) -> Vec<String> {
    identifiers.iter().map(|(system, id)| format!("{system}: {id}")).collect()
}
