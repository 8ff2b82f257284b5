//! Which controls a JSON Schema calls for. What fits no simple one is typed as JSON.

use serde_json::{Map, Value};

/// The runtime has refused a schema whose references go round, so this only keeps names short.
const MAX_NESTING: usize = 4;

pub struct Entry<'a> {
    /// Empty for the settings as a whole.
    pub path: Vec<&'a str>,
    pub schema: &'a Value,
    pub control: Control<'a>,
}

#[derive(Clone, Copy)]
pub enum Control<'a> {
    Toggle,
    Text,
    Number,
    OneOf(&'a [Value]),
    SomeOf(&'a [Value]),
    Texts,
    Numbers,
    Json,
}

pub fn entries(schema: &Value) -> Vec<Entry<'_>> {
    within(schema, schema, Vec::new())
}

fn within<'a>(root: &'a Value, schema: &'a Value, path: Vec<&'a str>) -> Vec<Entry<'a>> {
    let target = resolved(root, schema);
    let is_plain = |name: &String| name.chars().all(|c| c.is_ascii_alphanumeric() || "_-".contains(c));
    let properties = target.get("properties").and_then(Value::as_object);
    let Some(properties) = properties.filter(|all| path.len() < MAX_NESTING && all.keys().all(is_plain)) else {
        return vec![Entry { control: control(root, target), schema, path }];
    };
    let order = target.get("x-order").and_then(Value::as_array).map_or(&[][..], Vec::as_slice);
    let mut properties: Vec<_> = properties.iter().collect();
    properties.sort_by_key(|(name, _)| order.iter().position(|listed| listed == name.as_str()).unwrap_or(usize::MAX));
    let inner =
        |(name, schema): (&'a String, &'a Value)| within(root, schema, [path.as_slice(), &[name.as_str()]].concat());
    properties.into_iter().flat_map(inner).collect()
}

fn control<'a>(root: &'a Value, schema: &'a Value) -> Control<'a> {
    if let Some(values) = schema.get("enum").and_then(Value::as_array) {
        return Control::OneOf(values);
    }
    match (schema.get("type").and_then(Value::as_str), schema.get("items")) {
        (Some("boolean"), _) => Control::Toggle,
        (Some("string"), _) => Control::Text,
        (Some("integer" | "number"), _) => Control::Number,
        (Some("array"), Some(items)) => match control(root, resolved(root, items)) {
            Control::OneOf(values) => Control::SomeOf(values),
            Control::Text => Control::Texts,
            Control::Number => Control::Numbers,
            _ => Control::Json,
        },
        _ => Control::Json,
    }
}

fn resolved<'a>(root: &'a Value, schema: &'a Value) -> &'a Value {
    let pointer = schema.get("$ref").and_then(Value::as_str).and_then(|reference| reference.strip_prefix('#'));
    pointer.and_then(|pointer| root.pointer(pointer)).unwrap_or(schema)
}

impl Entry<'_> {
    /// As a refusal names it.
    pub fn name(&self) -> String {
        [&["settings"], self.path.as_slice()].concat().join(".")
    }

    pub fn get<'v>(&self, settings: &'v Value) -> Option<&'v Value> {
        self.path.iter().try_fold(settings, |value, name| value.get(name))
    }

    pub fn set(&self, settings: &mut Value, value: Option<Value>) {
        let empty = || Value::Object(Map::new());
        let Some((last, parents)) = self.path.split_last() else {
            *settings = value.unwrap_or_else(empty);
            return;
        };
        if value.is_none() && self.get(settings).is_none() {
            return;
        }
        let parent = parents
            .iter()
            .try_fold(settings, |value, name| Some(value.as_object_mut()?.entry(*name).or_insert_with(empty)));
        match (parent.and_then(Value::as_object_mut), value) {
            (Some(parent), Some(value)) => drop(parent.insert((*last).to_owned(), value)),
            (Some(parent), None) => drop(parent.remove(*last)),
            (None, _) => {}
        }
    }
}
