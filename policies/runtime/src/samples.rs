//! The inputs that an upload is tried on. Any decision passes; a failure does not.

use cba_policy_sdk::cases;

/// Each sample's name, and its input exactly as the gateway would write it.
pub(crate) fn samples() -> Result<Vec<(String, Vec<u8>)>, String> {
    let encode = |case: cases::Case| Ok((case.name, serde_json::to_vec(&case.input).map_err(|e| e.to_string())?));
    cases::parse(include_str!("../../rbac/cases/samples.json"))?.into_iter().map(encode).collect()
}
