//! Makes CEL values of the input, and only of the parts that the conditions read.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use cba_policy_sdk::{Capability, Decimal, Decision, Request, Resource};
use cel::Context;
use cel::common::types::{CelBool, CelDouble, CelInt, CelList, CelMap, CelMapKey, CelNull, CelString};
use cel::common::value::Val;
use serde::Deserialize;
use serde_json::value::RawValue;
use serde_json::{Map, Result, Value};

use crate::decimal::Exact;
use crate::holdings::Holdings;
use crate::reuse::{Moment, is_within};
use crate::shape::Shape;

/// The resource's amount, without its currency.
pub const AMOUNT: &str = "amount";
pub const AMOUNT_FIELD: &str = "resource.amount.value";
/// These two are passed to helpers. No condition can spell their names.
pub const HOLDINGS: &str = "@holdings";
pub const MINUTE_OF_DAY: &str = "@minute";

type Parts<'a> = BTreeMap<&'a str, &'a RawValue>;

/// An input whose parts are still text.
pub struct Given<'a> {
    parts: Parts<'a>,
    pub capability: Capability,
}

impl<'a> Given<'a> {
    pub fn read(json: &'a str) -> Result<Self> {
        let parts: Parts = serde_json::from_str(json)?;
        let capability = serde_json::from_str(parts.get("capability").map_or("null", |part| part.get()))?;
        Ok(Self { parts, capability })
    }

    pub fn bind(&self, context: &mut Context, reads: &BTreeSet<&str>, input: &Shape) -> Result<Moment> {
        let is_read = |field: &str| reads.iter().any(|read| is_within(read, field) || is_within(field, read));
        for (name, field) in input.fields().into_iter().flatten().filter(|(name, _)| is_read(name)) {
            let value = if field.shape.fields().is_some() {
                let wanted = self.part::<Parts>(name)?.into_iter().filter(|(key, _)| is_read(&format!("{name}.{key}")));
                let parsed = wanted.map(|(key, text)| Ok((key.to_owned(), serde_json::from_str(text.get())?)));
                Value::Object(parsed.collect::<Result<_>>()?)
            } else {
                self.part(name)?
            };
            context.add_variable_as_val(name, convert(value, &field.shape));
        }
        if reads.contains(AMOUNT_FIELD)
            && let Some(value) = self.part::<Resource>("resource")?.amount.and_then(|amount| amount.value)
        {
            context.add_variable_as_val(AMOUNT, Box::new(Exact(value)));
        }

        let Request { time, local_time: local, .. } = self.part("request")?;
        let minute_of_day = i64::from(local.hour) * 60 + i64::from(local.minute);
        context.add_variable_as_val(MINUTE_OF_DAY, Box::new(CelInt::from(minute_of_day)));
        let mut grants_change = Decision::FOREVER;
        if reads.contains(HOLDINGS) {
            let holdings = Holdings::new(self.part("subject")?, &self.capability, time);
            grants_change = holdings.next_change;
            context.add_variable_as_val(HOLDINGS, Box::new(holdings));
        }
        Ok(Moment { time, local, grants_change })
    }

    fn part<T: Deserialize<'a>>(&self, name: &str) -> Result<T> {
        serde_json::from_str(self.parts.get(name).map_or("{}", |part| part.get()))
    }
}

fn convert(value: Value, shape: &Shape) -> Box<dyn Val> {
    match value {
        Value::Null => Box::new(CelNull),
        Value::Bool(truth) => Box::new(CelBool::from(truth)),
        Value::Number(number) => match number.as_i64() {
            Some(whole) => Box::new(CelInt::from(whole)),
            None => Box::new(CelDouble::from(number.as_f64().unwrap_or(f64::NAN))),
        },
        Value::String(text) => match matches!(shape, Shape::Decimal).then(|| Decimal::from_str_exact(&text)) {
            Some(Ok(exact)) => Box::new(Exact(exact)),
            _ => Box::new(CelString::from(text)),
        },
        Value::Array(items) => {
            let item = shape.item();
            Box::new(CelList::from(items.into_iter().map(|value| convert(value, &item)).collect::<Vec<_>>()))
        }
        Value::Object(mut entries) => {
            add_empty_collections(&mut entries, shape);
            let shape_of = |key: &str| match shape {
                Shape::Map(entry) => &**entry,
                _ => shape.field(key).unwrap_or(&Shape::Any),
            };
            let entry = |(key, value): (String, Value)| {
                let value = convert(value, shape_of(&key));
                (CelMapKey::from(key), value)
            };
            Box::new(CelMap::from(entries.into_iter().map(entry).collect::<HashMap<_, _>>()))
        }
    }
}

/// The gateway leaves out an empty list or map, which a condition should find empty rather than missing.
fn add_empty_collections(entries: &mut Map<String, Value>, shape: &Shape) {
    for (name, field) in shape.fields().into_iter().flatten().filter(|(_, field)| field.is_filled_in) {
        let empty = if let Shape::List(_) = field.shape { Value::Array(Vec::new()) } else { Value::Object(Map::new()) };
        entries.entry(name).or_insert(empty);
    }
}
