//! Compiles a module, and checks everything about it that can be checked before it sees traffic.

use cba_policy_sdk::ABI_VERSION;
use wasmtime::{Config, Engine, ExternType, FuncType, Module, OperatorCost, ValType};

use crate::error::clipped;
use crate::instance::{ALLOC, CONFIGURE, DECIDE, Instance, MEMORY, SCHEMA, VERSION};
use crate::limits::MAX_STACK_BYTES;
use crate::schema::Schema;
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

    /// [`Self::load`], for a module that needs no settings.
    pub fn compile(&self, wasm: &[u8]) -> Result<Policy, Rejected> {
        self.load(wasm)?.with_settings(None)
    }

    /// Blocks while it compiles: keep it off the request threads.
    pub fn load(&self, wasm: &[u8]) -> Result<crate::Module, Rejected> {
        if wasm.len() > MAX_MODULE_BYTES {
            return Err(Rejected::TooLarge(wasm.len()));
        }
        if !wasm.starts_with(WASM_HEADER) {
            return Err(Rejected::NotWasm);
        }
        let module = Module::from_binary(&self.engine, wasm)
            .map_err(|error| Rejected::Invalid(clipped(format!("{error:#}"))))?;
        check_interface(&module)?;
        Ok(crate::Module { wasm_bytes: wasm.len(), schema: introduce(&module)?, code: module })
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
    let required = [
        (VERSION, vec![], I32, "a function () -> i32"),
        (ALLOC, vec![I32], I32, "a function (i32) -> i32"),
        (DECIDE, vec![I32, I32], I64, "a function (i32, i32) -> i64"),
    ];
    let for_settings = [
        (SCHEMA, vec![], I64, "a function () -> i64"),
        (CONFIGURE, vec![I32, I32], I64, "a function (i32, i32) -> i64"),
    ];
    let for_settings = for_settings.into_iter().filter(|_| takes_settings(module));
    for (name, params, result, expected) in required.into_iter().chain(for_settings) {
        let wanted = FuncType::new(module.engine(), params, [result]);
        if !export(name)?.func().is_some_and(|found| found.matches(&wanted)) {
            return Err(Rejected::ExportType { name, expected });
        }
    }
    Ok(())
}

fn takes_settings(module: &Module) -> bool {
    [SCHEMA, CONFIGURE].iter().any(|name| module.get_export(name).is_some())
}

/// Starts the module, and asks for its ABI version and the schema of its settings.
fn introduce(module: &Module) -> Result<Option<Schema>, Rejected> {
    let mut instance = Instance::start(module).map_err(Rejected::Start)?;
    match instance.abi_version().map_err(Rejected::Start)? {
        ABI_VERSION if takes_settings(module) => {
            let schema = Schema::read(instance.settings_schema().map_err(Rejected::Start)?);
            schema.map(Some).map_err(|cause| Rejected::Schema(clipped(cause)))
        }
        ABI_VERSION => Ok(None),
        other => Err(Rejected::AbiVersion(other)),
    }
}
