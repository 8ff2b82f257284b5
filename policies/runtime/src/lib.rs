//! The wasmtime host that validates and runs policies.
