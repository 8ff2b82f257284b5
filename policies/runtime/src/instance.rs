//! One running copy of a module, and the host's side of the ABI.

use cba_policy_sdk::{Decision, SettingsAnswer};
use wasmtime::{Memory, Module, Store, TypedFunc};

use crate::error::clipped;
use crate::limits::Limiter;
use crate::{Failure, MAX_ANSWER_BYTES, MAX_MEMORY_BYTES, SETTINGS_FUEL, Usage, answer, fuel_for};

pub(crate) const MEMORY: &str = "memory";
pub(crate) const VERSION: &str = "cba_abi_version";
pub(crate) const ALLOC: &str = "cba_alloc";
pub(crate) const DECIDE: &str = "cba_decide";
pub(crate) const SCHEMA: &str = "cba_settings_schema";
pub(crate) const CONFIGURE: &str = "cba_configure";

pub(crate) struct Instance {
    store: Store<Limiter>,
    exports: wasmtime::Instance,
    memory: Memory,
    version: TypedFunc<(), i32>,
    alloc: TypedFunc<u32, u32>,
    decide: TypedFunc<(u32, u32), u64>,
    initial_bytes: usize,
}

impl Instance {
    /// Runs the module's start function, if it has one, under the same limits as a call.
    pub(crate) fn start(module: &Module) -> Result<Self, Failure> {
        Self::instantiate(module).map_err(Failure::from_wasmtime)
    }

    fn instantiate(module: &Module) -> wasmtime::Result<Self> {
        let mut store = Store::try_new(module.engine(), Limiter)?;
        store.limiter(|limiter| limiter);
        store.set_fuel(fuel_for(0))?;
        let instance = wasmtime::Instance::new(&mut store, module, &[])?;
        let memory = instance.get_memory(&mut store, MEMORY).ok_or_else(|| wasmtime::format_err!("no memory"))?;
        Ok(Self {
            version: instance.get_typed_func(&mut store, VERSION)?,
            alloc: instance.get_typed_func(&mut store, ALLOC)?,
            decide: instance.get_typed_func(&mut store, DECIDE)?,
            initial_bytes: memory.data_size(&store),
            exports: instance,
            memory,
            store,
        })
    }

    pub(crate) fn abi_version(&mut self) -> Result<i32, Failure> {
        self.store.set_fuel(fuel_for(0)).map_err(Failure::from_wasmtime)?;
        self.version.call(&mut self.store, ()).map_err(Failure::from_wasmtime)
    }

    pub(crate) fn settings_schema(&mut self) -> Result<&[u8], Failure> {
        self.store.set_fuel(SETTINGS_FUEL).map_err(Failure::from_wasmtime)?;
        let schema = self.exports.get_typed_func::<(), u64>(&mut self.store, SCHEMA);
        let packed = schema.and_then(|schema| schema.call(&mut self.store, ())).map_err(Failure::from_wasmtime)?;
        self.read(packed, SCHEMA)
    }

    pub(crate) fn configure(&mut self, settings: &str) -> Result<SettingsAnswer, Failure> {
        let place = self.write(settings.as_bytes(), SETTINGS_FUEL)?;
        let configure = self.exports.get_typed_func::<(u32, u32), u64>(&mut self.store, CONFIGURE);
        let packed = configure.and_then(|call| call.call(&mut self.store, place)).map_err(Failure::from_wasmtime)?;
        // What the settings take up is no growth.
        self.initial_bytes = self.memory.data_size(&self.store);
        serde_json::from_slice(self.read(packed, CONFIGURE)?)
            .map_err(|error| Failure::Malformed(clipped(error.to_string())))
    }

    pub(crate) fn decide(&mut self, input: &[u8]) -> Result<Decision, Failure> {
        let place = self.write(input, fuel_for(input.len()))?;
        let packed = self.decide.call(&mut self.store, place).map_err(Failure::from_wasmtime)?;
        answer::parse(self.read(packed, DECIDE)?)
    }

    /// Begins a call that may burn `fuel`. Returns the address and the length of its argument.
    fn write(&mut self, bytes: &[u8], fuel: u64) -> Result<(u32, u32), Failure> {
        let len = u32::try_from(bytes.len()).map_err(|_| Failure::Memory)?;
        self.store.set_fuel(fuel).map_err(Failure::from_wasmtime)?;
        let address = self.alloc.call(&mut self.store, len).map_err(Failure::from_wasmtime)?;
        self.memory.write(&mut self.store, address as usize, bytes).map_err(|_| Failure::Pointer(ALLOC))?;
        Ok((address, len))
    }

    fn read(&self, packed: u64, export: &'static str) -> Result<&[u8], Failure> {
        let (start, len) = ((packed >> 32) as usize, packed as u32 as usize);
        if len > MAX_ANSWER_BYTES {
            return Err(Failure::AnswerTooLarge(len));
        }
        let from_start = self.memory.data(&self.store).get(start..);
        from_start.and_then(|bytes| bytes.get(..len)).ok_or(Failure::Pointer(export))
    }

    /// Wasm memory never shrinks. Replacing an instance that has used half of its room to grow gives that memory
    /// back, and keeps a guest that leaks a little on each call from ever reaching the limit.
    pub(crate) fn is_worth_keeping(&self) -> bool {
        self.memory.data_size(&self.store) <= self.initial_bytes.midpoint(MAX_MEMORY_BYTES)
    }

    /// What the last call, on an input of this size, used.
    pub(crate) fn usage(&self, input_bytes: usize) -> Usage {
        let fuel = fuel_for(input_bytes).saturating_sub(self.store.get_fuel().unwrap_or_default());
        Usage { fuel, memory_bytes: self.memory.data_size(&self.store) }
    }
}
