//! A grant's bounds on amounts.

use cba_policy_sdk::{self as sdk, Decimal};
use serde::{Deserialize, Deserializer, Serialize, de::Error as _};
use serde_json::value::RawValue;
use utoipa::ToSchema;

use crate::{
    base::fields::Faults,
    model::money::{check_currency, parse_amount},
};

/// Both bounds are included. They are read from text or from numbers, and always written as text.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Limit {
    #[serde(default, deserialize_with = "exact_amount")]
    #[schema(value_type = Option<String>, example = "500")]
    pub min: Option<Decimal>,
    #[serde(default, deserialize_with = "exact_amount")]
    #[schema(value_type = Option<String>, example = "5000.00")]
    pub max: Option<Decimal>,
    /// Three letters, such as `EUR`.
    pub currency: String,
}

impl Limit {
    pub(crate) fn check(&mut self, faults: &mut Faults) {
        self.currency = faults.take("limit.currency", check_currency(&self.currency)).unwrap_or_default();
        for (field, bound) in [("limit.min", self.min), ("limit.max", self.max)] {
            if bound.is_some_and(|bound| bound < Decimal::ZERO) {
                faults.add(field, text!("negative-amount"));
            }
        }
        match (self.min, self.max) {
            (None, None) => faults.add("limit.max", text!("required")),
            (Some(min), Some(max)) if max < min => faults.add("limit.max", text!("max-below-min")),
            _ => {}
        }
    }

    pub(crate) fn facts(&self) -> sdk::Limit {
        sdk::Limit { min: self.min, max: self.max, currency: self.currency.clone() }
    }

    /// A grant's own limit, cut to its source's.
    pub(crate) fn in_force(grant: &sdk::Grant) -> Option<Self> {
        let limits = || grant.limit.iter().chain(grant.source.iter().flat_map(|source| &source.limit));
        Some(Self {
            min: limits().filter_map(|limit| limit.min).max(),
            max: limits().filter_map(|limit| limit.max).min(),
            currency: limits().next()?.currency.clone(),
        })
    }
}

/// Whether every amount that meets `inner` meets `outer`. No limit admits them all.
pub fn contains(outer: Option<&sdk::Limit>, inner: Option<&sdk::Limit>) -> bool {
    let Some(outer) = outer else { return true };
    inner.is_some_and(|inner| {
        inner.currency == outer.currency
            && inner.min.unwrap_or_default() >= outer.min.unwrap_or_default()
            && outer.max.is_none_or(|most| inner.max.is_some_and(|max| max <= most))
    })
}

/// Reads a JSON number from its own digits, so that it never passes through a float.
pub fn exact_amount<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Decimal>, D::Error> {
    let raw = Option::<Box<RawValue>>::deserialize(deserializer)?;
    let amount = raw.map(|raw| parse_amount(raw.get().trim_matches('"')));
    amount.map(|amount| amount.ok_or_else(|| D::Error::custom("expected a decimal such as 1250.50"))).transpose()
}
