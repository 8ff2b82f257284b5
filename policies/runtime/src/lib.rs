//! The wasmtime host that validates and runs policies.

mod answer;
mod error;
mod instance;
mod limits;
mod policy;
mod runtime;
mod samples;

pub use error::{Failure, Rejected};
pub use limits::{MAX_ANSWER_BYTES, MAX_MEMORY_BYTES, MAX_MODULE_BYTES, fuel_for};
pub use policy::{Policy, Usage};
pub use runtime::Runtime;

/// The primary policy that ships with the gateway, built from `policies/rbac` by `make policies`.
pub const RBAC_WASM: &[u8] = include_bytes!("../../rbac/rbac.wasm");
