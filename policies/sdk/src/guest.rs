//! The guest's side of the ABI, called by [`export_policy!`](crate::export_policy).

use std::cell::RefCell;

use serde::Serialize;

use crate::{Decision, Fault, Input, Reads, Settings, SettingsAnswer};

thread_local! {
    /// Holds the input and then the answer, so a kept instance allocates nothing that outlives a call.
    static BUFFER: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
    static CONFIGURED: RefCell<Option<Configured>> = const { RefCell::new(None) };
}

/// Exports a `fn(&Input) -> Decision` as the module's policy, or with the type of its [`Settings`](crate::Settings)
/// a `fn(&Input, &Settings) -> Decision`. On other targets than wasm it only checks the type.
#[macro_export]
macro_rules! export_policy {
    ($decide:path) => {
        const _: fn(&$crate::Input) -> $crate::Decision = $decide;

        $crate::export_decide!($crate::guest::answer($decide));
    };
    ($decide:path, $settings:ty) => {
        $crate::export_configurable!(<$settings as $crate::Settings>::SCHEMA, |json| {
            $crate::guest::Configured::typed::<$settings>(json, $decide)
        });
    };
}

/// For a module that reads the JSON of its settings and its input itself.
#[doc(hidden)]
#[macro_export]
macro_rules! export_configurable {
    ($schema:expr, $configure:expr) => {
        const _: (&str, $crate::guest::Configure) = ($schema, $configure);

        $crate::export_decide!($crate::guest::answer_as_configured());

        #[cfg(target_arch = "wasm32")]
        #[allow(unsafe_code)]
        const _: () = {
            #[unsafe(no_mangle)]
            extern "C" fn cba_settings_schema() -> u64 {
                $crate::guest::locate($schema.as_bytes())
            }

            #[unsafe(no_mangle)]
            extern "C" fn cba_configure(_settings: *const u8, _len: usize) -> u64 {
                $crate::guest::configure($configure)
            }
        };
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! export_decide {
    ($answer:expr) => {
        #[cfg(target_arch = "wasm32")]
        #[allow(unsafe_code)]
        const _: () = {
            #[unsafe(no_mangle)]
            extern "C" fn cba_abi_version() -> i32 {
                $crate::ABI_VERSION
            }

            #[unsafe(no_mangle)]
            extern "C" fn cba_alloc(len: usize) -> *mut u8 {
                $crate::guest::reserve(len)
            }

            #[unsafe(no_mangle)]
            extern "C" fn cba_decide(_input: *const u8, _len: usize) -> u64 {
                $answer
            }
        };
    };
}

pub type Configure = fn(&str) -> Result<Configured, Vec<Fault>>;

/// A policy that has accepted its settings.
pub struct Configured {
    /// Takes the input's JSON.
    pub decide: Box<dyn Fn(&str) -> Decision>,
    pub reads: Option<Reads>,
}

impl Configured {
    pub fn typed<S: Settings>(json: &str, decide: fn(&Input, &S) -> Decision) -> Result<Self, Vec<Fault>> {
        let settings: S = serde_json::from_str(json).map_err(|error| vec![Fault::new("", error.to_string())])?;
        let faults = settings.faults();
        if !faults.is_empty() {
            return Err(faults);
        }
        let reads = settings.reads();
        Ok(Self { decide: Box::new(move |json| with_input(json, |input| decide(input, &settings))), reads })
    }
}

/// Where the host may write `len` bytes of input.
pub fn reserve(len: usize) -> *mut u8 {
    BUFFER.with_borrow_mut(|buffer| {
        buffer.resize(len, 0);
        buffer.as_mut_ptr()
    })
}

/// The address in the high 32 bits, and the length in the low.
pub fn locate(bytes: &[u8]) -> u64 {
    ((bytes.as_ptr() as u64) << 32) | bytes.len() as u64
}

/// Decides on the reserved input.
pub fn answer(decide: fn(&Input) -> Decision) -> u64 {
    exchange(|json| json.map_or_else(not_text, |json| with_input(json, decide)))
}

/// Takes the reserved bytes as the settings.
pub fn configure(configure: Configure) -> u64 {
    exchange(|json| match configure(json.unwrap_or_default()) {
        Ok(mut configured) => {
            let reads = configured.reads.take();
            CONFIGURED.set(Some(configured));
            SettingsAnswer { faults: Vec::new(), reads }
        }
        Err(faults) => SettingsAnswer { faults, reads: None },
    })
}

pub fn answer_as_configured() -> u64 {
    CONFIGURED.with_borrow(|configured| {
        exchange(|json| match configured {
            Some(configured) => json.map_or_else(not_text, &configured.decide),
            None => Decision::deny("the policy has not been given its settings"),
        })
    })
}

pub fn unreadable(cause: impl std::fmt::Display) -> Decision {
    Decision::deny(format!("the policy cannot read its input: {cause}"))
}

fn not_text() -> Decision {
    unreadable("it is not UTF-8")
}

fn with_input(json: &str, decide: impl FnOnce(&Input) -> Decision) -> Decision {
    serde_json::from_str(json).map_or_else(unreadable, |input| decide(&input))
}

/// Replaces what the host wrote with the reply to it.
fn exchange<T: Serialize>(reply: impl FnOnce(Option<&str>) -> T) -> u64 {
    BUFFER.with_borrow_mut(|buffer| {
        // Checking the whole text once is quicker than letting the parser check each string.
        let reply = reply(str::from_utf8(buffer).ok());
        buffer.clear();
        if serde_json::to_writer(&mut *buffer, &reply).is_err() {
            // The host refuses an empty answer.
            buffer.clear();
        }
        locate(buffer)
    })
}
