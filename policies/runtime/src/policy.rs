use std::cell::Cell;
use std::fmt;

use cba_policy_sdk::{Decision, Reads};
use thread_local::ThreadLocal;
use wasmtime::Module;

use crate::Failure;
use crate::instance::Instance;
use crate::reach::Reach;

/// A validated module with its settings. Dropping it frees its instances on every thread.
pub struct Policy {
    module: Module,
    settings: Option<String>,
    reads_path: Reach,
    reads_client_address: Reach,
    /// A new thread takes over the slot of one that has ended, so there are never more instances
    /// than there have been threads at one time.
    kept: ThreadLocal<Cell<Option<Box<Instance>>>>,
}

/// What one decision cost.
#[derive(Clone, Copy, Debug)]
pub struct Usage {
    pub fuel: u64,
    /// The size of the instance's memory after the call.
    pub memory_bytes: usize,
}

impl Policy {
    pub(crate) fn new(module: Module, settings: Option<String>, reads: Option<Reads>) -> Self {
        let (reads_path, reads_client_address) = match reads {
            Some(reads) => (Reach::of(&reads.path), Reach::of(&reads.client_address)),
            None => (Reach::Everything, Reach::Everything),
        };
        Self { module, settings, reads_path, reads_client_address, kept: ThreadLocal::new() }
    }

    /// False only where the module has promised so.
    pub fn may_read_path(&self, capability: &str) -> bool {
        self.reads_path.covers(capability)
    }

    pub fn may_read_client_address(&self, capability: &str) -> bool {
        self.reads_client_address.covers(capability)
    }

    /// Decides in this thread's kept instance. After a failure, the next call gets a new one.
    pub fn decide(&self, input_json: &[u8]) -> Result<Decision, Failure> {
        self.with_instance(|instance| instance.decide(input_json))
    }

    /// Like [`Policy::decide`], and says what it cost.
    pub fn measure(&self, input_json: &[u8]) -> Result<(Decision, Usage), Failure> {
        self.with_instance(|instance| Ok((instance.decide(input_json)?, instance.usage(input_json.len()))))
    }

    fn start(&self) -> Result<Instance, Failure> {
        let mut instance = Instance::start(&self.module)?;
        if let Some(settings) = &self.settings
            && !instance.configure(settings)?.faults.is_empty()
        {
            return Err(Failure::Instantiation("it refuses the settings that it accepted before".to_owned()));
        }
        Ok(instance)
    }

    fn with_instance<T>(&self, call: impl FnOnce(&mut Instance) -> Result<T, Failure>) -> Result<T, Failure> {
        let slot = self.kept.get_or_default();
        let mut instance = match slot.take() {
            Some(instance) => instance,
            None => Box::new(self.start()?),
        };
        let outcome = call(&mut instance)?;
        if instance.is_worth_keeping() {
            slot.set(Some(instance));
        }
        Ok(outcome)
    }
}

impl fmt::Debug for Policy {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Policy").finish_non_exhaustive()
    }
}
