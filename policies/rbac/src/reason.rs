//! The sentences that explain a decision to an operator.

use cba_policy_sdk::Input;

use crate::grant::Miss;

/// A unit's key comes from the request, so its length is the client's choice.
const MAX_QUOTED_BYTES: usize = 100;

pub fn about_capability(input: &Input, what: &str) -> String {
    ["the capability ", clip(&input.capability.key), " ", what].concat()
}

pub fn about_grant(input: &Input, grant_id: &str, rest: &[&str]) -> String {
    let mut reason = ["grant ", clip(grant_id), " gives ", clip(&input.capability.key)].concat();
    reason.extend(rest.iter().copied());
    reason
}

pub fn for_miss(input: &Input, miss: Miss, grant_id: &str) -> String {
    let rest: &[&str] = match (miss, &input.resource.unit) {
        (Miss::Capability, _) => return ["no grant gives ", clip(&input.capability.key)].concat(),
        (Miss::Source, _) => &[" by a delegation that its source no longer covers"],
        (Miss::Level, _) => &[" at a level that the capability does not list"],
        (Miss::Scope, Some(unit)) if unit.covered_by.is_empty() => {
            &[" within a scope, and ", clip(&unit.kind), " ", clip(&unit.key), " is an unknown unit"]
        }
        (Miss::Scope, Some(unit)) => &[", but its scope does not cover ", clip(&unit.kind), " ", clip(&unit.key)],
        (Miss::Scope, None) => &[" in another scope"],
        (Miss::Ended, _) => &[", but it has ended"],
        (Miss::NotStarted, _) => &[", but it has not started"],
        (Miss::NoAmount, _) => &[" within a limit, and the amount is missing, negative or unreadable"],
        (Miss::Currency, _) => &[" within a limit, and the amount is not in the limit's currency"],
        (Miss::BelowLimit, _) => &[", but the amount is below its limit"],
        (Miss::AboveLimit, _) => &[", but the amount is above its limit"],
        (Miss::Rows, _) if input.subject.korid.is_none() => {
            &[" for some rows only, and without a korid the subject owns none"]
        }
        (Miss::Rows, _) => &[" for some rows only, and this is not one of them"],
    };
    about_grant(input, grant_id, rest)
}

pub fn clip(text: &str) -> &str {
    text.get(..text.floor_char_boundary(MAX_QUOTED_BYTES)).unwrap_or_default()
}
