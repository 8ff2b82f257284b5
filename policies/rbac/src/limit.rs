//! Amount limits.

use cba_policy_sdk::{Amount, Decimal, Grant, Input, Limit};

use crate::grant::Miss;

/// The limit that the service must still apply, if any, once the request's amount has been checked.
pub fn remaining(input: &Input, grant: &Grant) -> Result<Option<Limit>, Miss> {
    if !input.capability.monetary {
        return Ok(None);
    }
    let Some(limit) = in_force(grant)? else { return Ok(None) };
    match &input.resource.amount {
        Some(amount) => check(&limit, amount).map(|()| None),
        None => Ok(Some(limit)),
    }
}

/// The grant's own limit, cut to its source's.
pub fn in_force(grant: &Grant) -> Result<Option<Limit>, Miss> {
    match (&grant.limit, grant.source.as_ref().and_then(|source| source.limit.as_ref())) {
        (None, None) => Ok(None),
        (Some(only), None) | (None, Some(only)) => Ok(Some(only.clone())),
        (Some(own), Some(source)) => overlap(own, source).map(Some).ok_or(Miss::Source),
    }
}

fn overlap(a: &Limit, b: &Limit) -> Option<Limit> {
    let min = a.min.max(b.min);
    let max = a.max.into_iter().chain(b.max).min();
    let is_empty = a.currency != b.currency || min.zip(max).is_some_and(|(min, max)| min > max);
    (!is_empty).then(|| Limit { min, max, currency: a.currency.clone() })
}

fn check(limit: &Limit, amount: &Amount) -> Result<(), Miss> {
    let value = amount.value.filter(|value| *value >= Decimal::ZERO).ok_or(Miss::NoAmount)?;
    if amount.currency.as_ref() != Some(&limit.currency) {
        Err(Miss::Currency)
    } else if limit.min.is_some_and(|min| value < min) {
        Err(Miss::BelowLimit)
    } else if limit.max.is_some_and(|max| value > max) {
        Err(Miss::AboveLimit)
    } else {
        Ok(())
    }
}
