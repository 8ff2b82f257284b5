//! The guest's side of the ABI, called by [`export_policy!`](crate::export_policy).

use std::cell::RefCell;

use crate::{Decision, Input};

thread_local! {
    /// Holds the input and then the answer, so a kept instance allocates nothing that outlives a call.
    static BUFFER: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

/// Exports a `fn(&Input) -> Decision` as the module's policy. On other targets than wasm it only checks the type.
#[macro_export]
macro_rules! export_policy {
    ($decide:path) => {
        const _: fn(&$crate::Input) -> $crate::Decision = $decide;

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
                $crate::guest::answer($decide)
            }
        };
    };
}

/// Where the host may write `len` bytes of input.
pub fn reserve(len: usize) -> *mut u8 {
    BUFFER.with_borrow_mut(|buffer| {
        buffer.resize(len, 0);
        buffer.as_mut_ptr()
    })
}

/// Decides on the reserved input. Returns the answer's address in the high 32 bits and its length in the low.
pub fn answer(decide: fn(&Input) -> Decision) -> u64 {
    BUFFER.with_borrow_mut(|buffer| {
        // Checking the whole text once is quicker than letting the parser check each string.
        let decision = match str::from_utf8(buffer).map(serde_json::from_str) {
            Ok(Ok(input)) => decide(&input),
            Ok(Err(error)) => Decision::deny(format!("the policy cannot read its input: {error}")),
            Err(_) => Decision::deny("the policy cannot read its input: it is not UTF-8"),
        };
        buffer.clear();
        if serde_json::to_writer(&mut *buffer, &decision).is_err() {
            // The host refuses an empty answer.
            buffer.clear();
        }
        ((buffer.as_ptr() as u64) << 32) | buffer.len() as u64
    })
}
