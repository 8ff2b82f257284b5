//! What the input holds, read from the SDK's generated schema, so that a field added there is known here.

use std::collections::BTreeMap;
use std::rc::Rc;

use serde_json::Value;

const INPUT_SCHEMA: &str = include_str!("../../sdk/schema/input.schema.json");
/// Past this, a type that contains itself is taken as free-form.
const MAX_NESTING: usize = 24;

#[derive(Clone)]
pub enum Shape {
    /// Not known until there is a request.
    Any,
    Bool,
    Int,
    Double,
    Text,
    Decimal,
    List(Rc<Shape>),
    Map(Rc<Shape>),
    Record(Rc<BTreeMap<String, Field>>),
}

pub struct Field {
    pub shape: Shape,
    /// Whether it is to be made empty where the input leaves it out. That takes time for each of thousands of
    /// grants, so it is done only for a name that some condition has in it.
    pub is_filled_in: bool,
}

impl Shape {
    pub fn of_input(conditions: &str) -> serde_json::Result<Self> {
        let schema: Value = serde_json::from_str(INPUT_SCHEMA)?;
        Ok(Self::described(&schema, &schema, conditions, 0))
    }

    pub fn fields(&self) -> Option<&BTreeMap<String, Field>> {
        if let Self::Record(fields) = self { Some(fields) } else { None }
    }

    pub fn field(&self, name: &str) -> Option<&Self> {
        self.fields()?.get(name).map(|field| &field.shape)
    }

    /// What a loop over it goes through.
    pub fn item(&self) -> Self {
        match self {
            Self::List(item) => Self::clone(item),
            Self::Map(_) | Self::Record(_) => Self::Text,
            _ => Self::Any,
        }
    }

    pub fn can_equal(&self, other: &Self) -> bool {
        let family = |shape: &Self| match shape {
            Self::Any => None,
            Self::Bool => Some("bool"),
            Self::Int | Self::Double | Self::Decimal => Some("number"),
            Self::Text => Some("text"),
            Self::List(_) => Some("list"),
            Self::Map(_) | Self::Record(_) => Some("map"),
        };
        family(self).zip(family(other)).is_none_or(|(own, other)| own == other)
    }

    fn described(node: &Value, root: &Value, conditions: &str, nesting: usize) -> Self {
        if nesting > MAX_NESTING {
            return Self::Any;
        }
        let inner =
            |node: Option<&Value>| node.map_or(Self::Any, |node| Self::described(node, root, conditions, nesting + 1));
        if let Some(reference) = node.get("$ref").and_then(Value::as_str) {
            return inner(root.pointer(reference.trim_start_matches('#')));
        }
        let choices: Vec<_> = choices(node).filter(|choice| !has_type(choice, "null")).collect();
        let is = |name| has_type(node, name);
        match (choices.as_slice(), node.get("properties").and_then(Value::as_object)) {
            ([only], _) => inner(Some(only)),
            ([_, ..], _) if choices.iter().all(|choice| has_type(choice, "string")) => Self::Text,
            ([_, ..], _) => Self::Any,
            (_, Some(properties)) => {
                let field = |(name, node): (&String, &Value)| {
                    let shape = inner(Some(node));
                    let is_collection = matches!(shape, Self::List(_) | Self::Map(_)) && !allows_null(node);
                    (name.clone(), Field { shape, is_filled_in: is_collection && conditions.contains(name.as_str()) })
                };
                Self::Record(Rc::new(properties.iter().map(field).collect()))
            }
            _ if is("object") => Self::Map(Rc::new(inner(node.get("additionalProperties")))),
            _ if is("array") => Self::List(Rc::new(inner(node.get("items")))),
            _ if node.get("format").is_some_and(|format| format == "decimal") => Self::Decimal,
            _ if is("string") => Self::Text,
            _ if is("integer") => Self::Int,
            _ if is("boolean") => Self::Bool,
            _ => Self::Any,
        }
    }
}

fn choices(node: &Value) -> impl Iterator<Item = &Value> {
    node.get("anyOf").or(node.get("oneOf")).and_then(Value::as_array).into_iter().flatten()
}

fn allows_null(node: &Value) -> bool {
    has_type(node, "null") || choices(node).any(|choice| has_type(choice, "null"))
}

fn has_type(node: &Value, name: &str) -> bool {
    match node.get("type") {
        Some(Value::Array(names)) => names.iter().any(|listed| listed == name),
        only => only.is_some_and(|only| only == name),
    }
}
