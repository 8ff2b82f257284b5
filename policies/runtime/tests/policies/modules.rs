//! The modules that the tests run.

use std::sync::LazyLock;

use cba_policy_runtime::{Policy, RBAC_WASM, Rejected, Runtime};

/// The committed module, or the one that `CBA_RBAC_MODULE` names.
pub static RBAC: LazyLock<Policy> = LazyLock::new(|| {
    let wasm = std::env::var_os("CBA_RBAC_MODULE").map_or(RBAC_WASM.to_vec(), |path| std::fs::read(path).unwrap());
    Runtime::new().unwrap().compile(&wasm).unwrap()
});

/// Makes a guest from [`guest`] misbehave. No sample input is this short.
pub const TRIGGER: &[u8] = b"!";
pub const ORDINARY: &[u8] = b"{}";

/// A guest that allows, but runs `on_trigger` first when given [`TRIGGER`]. `items` are added to the module.
pub fn guest(on_trigger: &str, items: &str) -> String {
    format!(
        r#"(module
            (memory (export "memory") 8)
            (data (i32.const 0) "{{\"allow\":true}}")
            (func (export "cba_abi_version") (result i32) (i32.const 1))
            (func (export "cba_alloc") (param $len i32) (result i32) (i32.const 4096))
            (func (export "cba_decide") (param $ptr i32) (param $len i32) (result i64)
                (if (i32.eq (local.get $len) (i32.const 1)) (then {on_trigger}))
                (i64.const 14))
            {items})"#
    )
}

/// A guest that gives `answer` to [`TRIGGER`].
pub fn answering(answer: &[u8]) -> String {
    let escaped: String = answer.iter().map(|byte| format!("\\{byte:02x}")).collect();
    guest(&returning(8192, answer.len() as u64), &format!(r#"(data (i32.const 8192) "{escaped}")"#))
}

pub fn returning(address: u64, len: u64) -> String {
    format!("(return (i64.const {}))", address << 32 | len)
}

pub fn compile(text: &str) -> Result<Policy, Rejected> {
    Runtime::new().unwrap().compile(&wat::parse_str(text).unwrap())
}
