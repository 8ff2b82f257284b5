use std::cell::Cell;
use std::fmt;

use cba_policy_sdk::Decision;
use thread_local::ThreadLocal;
use wasmtime::Module;

use crate::Failure;
use crate::instance::Instance;

/// A validated module. Dropping it frees its code and its instances on every thread.
pub struct Policy {
    module: Module,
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
    pub(crate) fn new(module: Module) -> Self {
        Self { module, kept: ThreadLocal::new() }
    }

    /// Decides in this thread's kept instance. After a failure, the next call gets a new one.
    pub fn decide(&self, input_json: &[u8]) -> Result<Decision, Failure> {
        self.with_instance(|instance| instance.decide(input_json))
    }

    /// Like [`Policy::decide`], and says what it cost.
    pub fn measure(&self, input_json: &[u8]) -> Result<(Decision, Usage), Failure> {
        self.with_instance(|instance| Ok((instance.decide(input_json)?, instance.usage(input_json.len()))))
    }

    fn with_instance<T>(&self, call: impl FnOnce(&mut Instance) -> Result<T, Failure>) -> Result<T, Failure> {
        let slot = self.kept.get_or_default();
        let mut instance = match slot.take() {
            Some(instance) => instance,
            None => Box::new(Instance::start(&self.module)?),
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
