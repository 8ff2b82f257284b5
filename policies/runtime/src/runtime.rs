//! Compiles a module, and checks everything about it that can be checked before it sees traffic.

use cba_policy_sdk::ABI_VERSION;
use wasmtime::{Config, Engine, ExternType, FuncType, Module, OperatorCost, ValType};

use crate::error::clipped;
use crate::instance::{ALLOC, DECIDE, Instance, MEMORY, VERSION};
use crate::limits::MAX_STACK_BYTES;
use crate::samples::samples;
use crate::{MAX_MODULE_BYTES, Policy, Rejected};

/// The magic number, and the version of a core module as opposed to a component.
const WASM_HEADER: &[u8] = b"\0asm\x01\0\0\0";

#[derive(Clone, Debug)]
pub struct Runtime {
    engine: Engine,
}

impl Runtime {
    pub fn new() -> Result<Self, Rejected> {
        // These call into the host, which takes far longer than an instruction.
        let costs = OperatorCost { MemoryGrow: u8::MAX, TableGrow: u8::MAX, ..OperatorCost::default() };
        let mut config = Config::new();
        config
            .consume_fuel(true)
            .operator_cost(costs)
            .max_wasm_stack(MAX_STACK_BYTES)
            .wasm_multi_memory(false)
            .wasm_memory64(false)
            .relaxed_simd_deterministic(true)
            .wasm_backtrace_max_frames(None)
            .generate_address_map(false)
            // The alternative holds a file descriptor for every module.
            .memory_init_cow(false);
        let engine = Engine::new(&config).map_err(|error| Rejected::Engine(format!("{error:#}")))?;
        Ok(Self { engine })
    }

    /// Blocks while it compiles: keep it off the request threads.
    pub fn compile(&self, wasm: &[u8]) -> Result<Policy, Rejected> {
        if wasm.len() > MAX_MODULE_BYTES {
            return Err(Rejected::TooLarge(wasm.len()));
        }
        if !wasm.starts_with(WASM_HEADER) {
            return Err(Rejected::NotWasm);
        }
        let module = Module::from_binary(&self.engine, wasm)
            .map_err(|error| Rejected::Invalid(clipped(format!("{error:#}"))))?;
        check_interface(&module)?;
        try_out(&module)?;
        Ok(Policy::new(module))
    }
}

fn check_interface(module: &Module) -> Result<(), Rejected> {
    use ValType::{I32, I64};

    if let Some(import) = module.imports().next() {
        return Err(Rejected::Import(clipped(format!("`{}.{}`", import.module(), import.name()))));
    }
    let export = |name| module.get_export(name).ok_or(Rejected::MissingExport(name));
    if !matches!(export(MEMORY)?, ExternType::Memory(_)) {
        return Err(Rejected::ExportType { name: MEMORY, expected: "a memory" });
    }
    for (name, params, result, expected) in [
        (VERSION, vec![], I32, "a function () -> i32"),
        (ALLOC, vec![I32], I32, "a function (i32) -> i32"),
        (DECIDE, vec![I32, I32], I64, "a function (i32, i32) -> i64"),
    ] {
        let wanted = FuncType::new(module.engine(), params, [result]);
        if !export(name)?.func().is_some_and(|found| found.matches(&wanted)) {
            return Err(Rejected::ExportType { name, expected });
        }
    }
    Ok(())
}

fn try_out(module: &Module) -> Result<(), Rejected> {
    let mut instance = Instance::start(module).map_err(Rejected::Start)?;
    match instance.abi_version().map_err(Rejected::Start)? {
        ABI_VERSION => {}
        other => return Err(Rejected::AbiVersion(other)),
    }
    for (sample, input) in samples().map_err(Rejected::Engine)? {
        instance.decide(&input).map_err(|failure| Rejected::Trial { sample, failure })?;
    }
    Ok(())
}
