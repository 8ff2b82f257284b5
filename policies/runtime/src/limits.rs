//! The bounds on a module and on each call into it.

use wasmtime::ResourceLimiter;

use crate::Failure;

pub const MAX_MODULE_BYTES: usize = 8 << 20;
pub const MAX_MEMORY_BYTES: usize = 32 << 20;
pub const MAX_ANSWER_BYTES: usize = 256 << 10;
pub const MAX_SETTINGS_BYTES: usize = 128 << 10;

/// Guest frames live on the calling thread's stack, which may be as small as 2 MiB.
pub(crate) const MAX_STACK_BYTES: usize = 256 << 10;
const MAX_TABLE_ELEMENTS: usize = 100_000;

/// One unit of fuel is about one wasm instruction. An endless loop burns this in a few milliseconds.
const BASE_FUEL: u64 = 5_000_000;
const FUEL_PER_INPUT_BYTE: u64 = 750;
/// For reading the settings, which an instance does once.
pub const SETTINGS_FUEL: u64 = 200_000_000;

/// The fuel for one decision, which grows with the input so that a subject with many grants can be read.
pub const fn fuel_for(input_bytes: usize) -> u64 {
    BASE_FUEL.saturating_add(FUEL_PER_INPUT_BYTE.saturating_mul(input_bytes as u64))
}

/// Ends the call when a guest asks for too much, so that the failure names the limit.
pub(crate) struct Limiter;

impl ResourceLimiter for Limiter {
    fn memory_growing(&mut self, _current: usize, desired: usize, _max: Option<usize>) -> wasmtime::Result<bool> {
        if desired > MAX_MEMORY_BYTES { Err(Failure::Memory.into()) } else { Ok(true) }
    }

    fn table_growing(&mut self, _current: usize, desired: usize, _max: Option<usize>) -> wasmtime::Result<bool> {
        if desired > MAX_TABLE_ELEMENTS { Err(Failure::Table(MAX_TABLE_ELEMENTS).into()) } else { Ok(true) }
    }

    fn instances(&self) -> usize {
        1
    }

    fn memories(&self) -> usize {
        1
    }

    fn tables(&self) -> usize {
        4
    }
}
