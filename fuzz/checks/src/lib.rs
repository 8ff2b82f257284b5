//! What must hold of the hand-written parsers for any input. `make fuzz` and `tests/properties.rs` both run these.
//!
//! Each `check` panics on a violation, and returns whether the parser accepted the input. The parsers' files
//! are included directly, which keeps pingora, wasmtime and sqlx out of the instrumented build.

pub mod cookies;
pub mod import;
pub mod path;
pub mod templates;

mod parsers;
