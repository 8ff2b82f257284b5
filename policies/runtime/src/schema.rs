//! A module's JSON Schema for its settings. It is checked outside the sandbox, so it may name nothing beyond itself,
//! and its size is bounded with its references written out.

use boon::{Compiler, ErrorKind, InstanceToken, SchemaIndex, Schemas, SchemeUrlLoader, ValidationError};
use cba_policy_sdk::{Fault, Message};
use serde_json::Value;

use crate::error::clipped;

const ADDRESS: &str = "cba://module/settings";
const MAX_BYTES: usize = 64 << 10;
const MAX_DEPTH: usize = 32;
const MAX_VALUES: usize = 10_000;

pub(crate) struct Schema {
    pub(crate) document: Value,
    compiled: Schemas,
    root: SchemaIndex,
}

impl Schema {
    pub(crate) fn read(json: &[u8]) -> Result<Self, String> {
        if json.len() > MAX_BYTES {
            return Err(format!("it is larger than {} KiB", MAX_BYTES >> 10));
        }
        let document: Value = serde_json::from_slice(json).map_err(|error| error.to_string())?;
        measure(&document, &document, 0, &mut 0)?;
        let (mut compiler, mut compiled) = (Compiler::new(), Schemas::new());
        // The default one reads files. This one knows no scheme at all.
        compiler.use_loader(Box::new(SchemeUrlLoader::new()));
        compiler.add_resource(ADDRESS, document.clone()).map_err(|error| format!("{error:#}"))?;
        let root = compiler.compile(ADDRESS, &mut compiled).map_err(|error| format!("{error:#}"))?;
        Ok(Self { document, compiled, root })
    }

    pub(crate) fn faults(&self, settings: &Value) -> Vec<Fault> {
        let mut faults = Vec::new();
        if let Err(error) = self.compiled.validate(settings, self.root) {
            collect(&error, &mut faults);
        }
        faults
    }
}

fn measure(node: &Value, root: &Value, depth: usize, values: &mut usize) -> Result<(), String> {
    *values += 1;
    if depth > MAX_DEPTH || *values > MAX_VALUES {
        return Err(format!(
            "with its references written out, it is over {MAX_DEPTH} deep or {MAX_VALUES} values long"
        ));
    }
    let mut inner = |node| measure(node, root, depth + 1, values);
    match node {
        Value::Array(items) => items.iter().try_for_each(inner),
        Value::Object(keywords) => keywords.iter().try_for_each(|(keyword, value)| match (keyword.as_str(), value) {
            ("$ref", Value::String(reference)) => {
                let target = reference.strip_prefix('#').filter(|pointer| !pointer.contains('%'));
                inner(target.and_then(|pointer| root.pointer(pointer)).ok_or("a `$ref` must point into the schema")?)
            }
            // These would make a reference lead elsewhere than it seems to.
            ("$dynamicRef" | "$recursiveRef", Value::String(_)) => Err(format!("`{keyword}` is not supported")),
            ("$id" | "id", Value::String(_)) if depth > 0 && (keyword == "$id" || is_draft_4(root)) => {
                Err(format!("`{keyword}` may stand only at the top"))
            }
            _ => inner(value),
        }),
        _ => Ok(()),
    }
}

fn is_draft_4(root: &Value) -> bool {
    root.get("$schema").and_then(Value::as_str).is_some_and(|draft| draft.contains("draft-04"))
}

fn collect(error: &ValidationError<'_, '_>, faults: &mut Vec<Fault>) {
    let place = error.instance_location.tokens.iter().fold(String::new(), |place, token| match token {
        InstanceToken::Prop(name) => within(&place, name),
        InstanceToken::Item(index) => format!("{place}[{index}]"),
    });
    match &error.kind {
        ErrorKind::Required { want } => {
            let required = || Message::new("Vrednost je obavezna.", "A value is required.");
            faults.extend(want.iter().map(|name| Fault::new(within(&place, name), required())));
        }
        ErrorKind::AdditionalProperties { got } => {
            let unknown = || Message::new("Takvo podešavanje ne postoji.", "There is no such setting.");
            faults.extend(got.iter().map(|name| Fault::new(within(&place, name), unknown())));
        }
        // The causes of these are the ways in which each alternative failed.
        kind if error.causes.is_empty() || matches!(kind, ErrorKind::AnyOf | ErrorKind::OneOf(_)) => {
            let cause = clipped(kind.to_string());
            let message =
                Message::new(format!("Vrednost nije ispravna: {cause}"), format!("The value is not valid: {cause}"));
            faults.push(Fault::new(place, message));
        }
        _ => error.causes.iter().for_each(|cause| collect(cause, faults)),
    }
}

fn within(place: &str, name: &str) -> String {
    if place.is_empty() { name.to_owned() } else { format!("{place}.{name}") }
}
