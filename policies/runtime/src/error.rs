use cba_policy_sdk::{ABI_VERSION, Fault, Message};
use wasmtime::Trap;

use crate::{MAX_ANSWER_BYTES, MAX_MEMORY_BYTES, MAX_MODULE_BYTES};

/// Why a module cannot be a policy.
#[derive(Clone, Debug, thiserror::Error)]
pub enum Rejected {
    #[error("the wasm engine cannot start: {0}")]
    Engine(String),
    #[error("the module is {0} bytes, and the limit is {limit} MiB", limit = MAX_MODULE_BYTES >> 20)]
    TooLarge(usize),
    #[error("this is not a binary WebAssembly module")]
    NotWasm,
    #[error("the module is not valid WebAssembly: {0}")]
    Invalid(String),
    #[error("the module imports {0}, and a policy may have no imports")]
    Import(String),
    #[error("the module does not export `{0}`")]
    MissingExport(&'static str),
    #[error("the export `{name}` must be {expected}")]
    ExportType { name: &'static str, expected: &'static str },
    #[error("the module has ABI version {0}, and this gateway runs version {ABI_VERSION}")]
    AbiVersion(i32),
    #[error("the module failed to start: {0}")]
    Start(Failure),
    #[error("the module's settings schema cannot be used: {0}")]
    Schema(String),
    #[error("the settings were refused: {}", listed(.0))]
    Settings(Vec<Fault>),
    #[error("the module failed on its settings: {0}")]
    Configuration(Failure),
    #[error("the module failed on a sample input ({sample}): {failure}")]
    Trial { sample: String, failure: Failure },
}

/// Why one call gave no decision.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Failure {
    #[error("the policy ran out of fuel")]
    Fuel,
    #[error("the policy asked for more than {} MiB of memory", MAX_MEMORY_BYTES >> 20)]
    Memory,
    #[error("the policy asked for a table of more than {0} elements")]
    Table(usize),
    #[error("the policy exhausted its call stack")]
    Stack,
    #[error("the policy trapped: {0}")]
    Trap(String),
    #[error("`{0}` returned a pointer that is out of range of the policy's memory")]
    Pointer(&'static str),
    #[error("the answer is {0} bytes, and the limit is {limit} KiB", limit = MAX_ANSWER_BYTES >> 10)]
    AnswerTooLarge(usize),
    #[error("the answer is not a decision in JSON: {0}")]
    Malformed(String),
    #[error("the policy could not be instantiated: {0}")]
    Instantiation(String),
}

impl Failure {
    /// One of a fixed set of words, for a metric label.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Fuel => "fuel",
            Self::Memory | Self::Table(_) => "memory",
            Self::Stack => "stack",
            Self::Trap(_) => "trap",
            Self::Pointer(_) => "pointer",
            Self::AnswerTooLarge(_) => "answer_size",
            Self::Malformed(_) => "malformed_answer",
            Self::Instantiation(_) => "instantiation",
        }
    }

    pub(crate) fn from_wasmtime(error: wasmtime::Error) -> Self {
        match (error.downcast_ref::<Self>(), error.downcast_ref::<Trap>()) {
            (Some(failure), _) => failure.clone(),
            (_, Some(Trap::OutOfFuel)) => Self::Fuel,
            (_, Some(Trap::StackOverflow)) => Self::Stack,
            (_, Some(trap)) => Self::Trap(trap.to_string().trim_start_matches("wasm trap: ").to_owned()),
            _ => Self::Instantiation(clipped(format!("{error:#}"))),
        }
    }
}

fn listed(faults: &[Fault]) -> String {
    let line = |Fault { place, message }: &Fault| match place.as_str() {
        "" => message.english().to_owned(),
        place => format!("{place}: {}", message.english()),
    };
    faults.iter().map(line).collect::<Vec<_>>().join("; ")
}

pub(crate) fn clipped_message(Message { sr, en }: Message) -> Message {
    Message { sr: clipped(sr), en: clipped(en) }
}

/// Bounds text that a module chose, before it reaches a log, the database or an error.
pub(crate) fn clipped(mut text: String) -> String {
    const MAX_BYTES: usize = 1024;
    if text.len() > MAX_BYTES {
        text.truncate(text.floor_char_boundary(MAX_BYTES));
        text.push('…');
        text.shrink_to_fit();
    }
    // PostgreSQL cannot store NUL, and a line break or an escape could forge a line in a log or a terminal.
    if text.contains(char::is_control) { text.replace(char::is_control, " ") } else { text }
}
