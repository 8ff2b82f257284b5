//! The same reasons as codes with values, which the console says in the reader's language and with names.

use cba_policy_sdk::{Cause, Grant, Input, UnitRef};

use crate::{grant::Miss, limit, reason::clip};

pub fn about_capability(input: &Input, code: &str) -> Cause {
    Cause::new(code).with("capability", Some(clip(&input.capability.key)))
}

/// With the first of the grant's roles that gives the capability, and its scope.
pub fn about_grant(input: &Input, code: &str, grant: Option<&Grant>) -> Cause {
    let cause = about_capability(input, code);
    let Some(grant) = grant else { return cause };
    let gives = |key: &&String| {
        let role = input.subject.roles.get(*key);
        role.is_some_and(|role| {
            input.capability.default || crate::grant::lists(&role.capabilities, &input.capability.key)
        })
    };
    cause
        .with("grant", Some(clip(&grant.id)))
        .with("role", grant.roles.iter().find(gives).map(|key| clip(key)))
        .with("scope", grant.scope.as_ref().map(|UnitRef { kind, key }| unit(kind, key)))
}

pub fn for_miss(input: &Input, miss: Miss, grant: Option<&Grant>) -> Cause {
    let about = |code| about_grant(input, code, grant);
    let (asked, amount) = (input.resource.unit.as_ref(), input.resource.amount.as_ref());
    let about_unit = |code| about(code).with("unit", asked.map(|asked| unit(&asked.kind, &asked.key)));
    let limit = grant.and_then(|grant| limit::in_force(grant).ok().flatten());
    let about_limit = |code| {
        about(code)
            .with("min", limit.as_ref().and_then(|limit| limit.min))
            .with("max", limit.as_ref().and_then(|limit| limit.max))
            .with("currency", limit.as_ref().map(|limit| clip(&limit.currency)))
            .with("amount", amount.and_then(|amount| amount.value))
            .with("amountCurrency", amount.and_then(|amount| amount.currency.as_deref()).map(clip))
    };
    match miss {
        Miss::Capability => about("no_grant"),
        Miss::Source => about("source_narrowed"),
        Miss::Level => about("wrong_level"),
        Miss::Scope if asked.is_some_and(|unit| unit.covered_by.is_empty()) => about_unit("unknown_unit"),
        Miss::Scope => about_unit("outside_scope"),
        Miss::Ended => about("ended").with("until", grant.and_then(|grant| grant.until)),
        Miss::NotStarted => about("not_started").with("from", grant.and_then(|grant| grant.from)),
        Miss::NoAmount => about_limit("no_amount"),
        Miss::Currency => about_limit("other_currency"),
        Miss::BelowLimit => about_limit("below_limit"),
        Miss::AboveLimit => about_limit("above_limit"),
        Miss::Rows if input.subject.korid.is_none() => about("no_korid"),
        Miss::Rows => about("other_rows"),
    }
}

fn unit(kind: &str, key: &str) -> String {
    [clip(kind), ":", clip(key)].concat()
}
