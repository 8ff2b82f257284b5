//! Reads a guest's answer. Whatever is ambiguous fails or denies; nothing becomes a wider allow.

use cba_policy_sdk::{Cause, Condition, Decision};

use crate::Failure;
use crate::error::{clipped, clipped_message};

const MAX_NAMED_GRANTS: usize = 64;
const MAX_CAUSE_VALUES: usize = 16;

pub(crate) fn parse(bytes: &[u8]) -> Result<Decision, Failure> {
    let mut decision: Decision =
        serde_json::from_slice(bytes).map_err(|error| Failure::Malformed(clipped(error.to_string())))?;
    // serde would also read a struct from a list of its fields.
    if !bytes.trim_ascii_start().starts_with(b"{") {
        return Err(Failure::Malformed("it is not an object".into()));
    }
    if let Some(obligations) = decision.obligations.take().filter(|_| decision.allow) {
        // `{"owner": null}` must not come to mean every row.
        if obligations.any_of.contains(&Condition::default()) {
            return Err(Failure::Malformed("a condition in its obligations is empty".into()));
        }
        decision.allow = !obligations.any_of.is_empty();
        decision.obligations = decision.allow.then_some(obligations);
    }
    decision.message = decision.message.filter(|message| !decision.allow && !message.is_empty()).map(clipped_message);
    decision.reason = decision.reason.map(clipped);
    decision.grants = decision.grants.into_iter().take(MAX_NAMED_GRANTS).map(clipped).collect();
    decision.cause = decision.cause.map(|Cause { code, values }| Cause {
        code: clipped(code),
        values: values
            .into_iter()
            .take(MAX_CAUSE_VALUES)
            .map(|(name, value)| (clipped(name), clipped(value)))
            .collect(),
    });
    Ok(decision)
}
