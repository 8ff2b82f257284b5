//! The wasmtime host that validates and runs policies.

mod answer;
mod error;
mod instance;
mod limits;
mod module;
mod policy;
mod reach;
mod runtime;
mod samples;
mod schema;
mod shipped;

pub use error::{Failure, Rejected};
pub use limits::{MAX_ANSWER_BYTES, MAX_MEMORY_BYTES, MAX_MODULE_BYTES, MAX_SETTINGS_BYTES, SETTINGS_FUEL, fuel_for};
pub use module::Module;
pub use policy::{Policy, Usage};
pub use runtime::Runtime;
pub use shipped::{RBAC_WASM, RULES, RULES_WASM, Shipped};
