//! Small policies in WebAssembly text.

use crate::harness::{Value, json};

pub fn allowing() -> Vec<u8> {
    always(&json!({ "allow": true }))
}

pub fn always(answer: &Value) -> Vec<u8> {
    answering("", &answer.to_string())
}

/// Refuses every input that contains `marker`, and allows the rest.
pub fn refusing(marker: &str) -> Vec<u8> {
    answering(marker, r#"{"allow":false,"reason":"the marker is forbidden"}"#)
}

/// Gives `answer` to every input that contains `marker`, and allows the rest.
pub fn answering(marker: &str, answer: &str) -> Vec<u8> {
    let give = format!("(return (i64.const {}))", 2048 << 32 | answer.len());
    reacting(marker, &give, &format!(r#"(data (i32.const 2048) "{}")"#, escaped(answer)))
}

/// Runs `code` on every input that contains `marker`, and then allows. `items` are added to the module.
pub fn reacting(marker: &str, code: &str, items: &str) -> Vec<u8> {
    let (text, length) = (escaped(marker), marker.len());
    let module = format!(
        r#"(module
            {items}
            (memory (export "memory") 2)
            (data (i32.const 0) "{{\"allow\":true}}")
            (data (i32.const 1024) "{text}")
            (func (export "cba_abi_version") (result i32) (i32.const 1))
            (func (export "cba_alloc") (param i32) (result i32) (i32.const 8192))
            (func $marker_is_at (param $at i32) (result i32) (local $i i32)
                (loop $next
                    (if (i32.eq (local.get $i) (i32.const {length})) (then (return (i32.const 1))))
                    (if (i32.eq (i32.load8_u offset=1024 (local.get $i)) (i32.load8_u (i32.add (local.get $at) (local.get $i))))
                        (then (local.set $i (i32.add (local.get $i) (i32.const 1))) (br $next))))
                (i32.const 0))
            (func (export "cba_decide") (param $at i32) (param $left i32) (result i64)
                (loop $next
                    (if (call $marker_is_at (local.get $at)) (then {code}))
                    (local.set $at (i32.add (local.get $at) (i32.const 1)))
                    (local.set $left (i32.sub (local.get $left) (i32.const 1)))
                    (br_if $next (i32.gt_s (local.get $left) (i32.const {length}))))
                (i64.const 14)))"#
    );
    wat::parse_str(module).unwrap()
}

/// Its settings are its answer to every input.
pub fn repeating_its_settings() -> Vec<u8> {
    let text = json!({ "type": "string" });
    let schema = json!({ "required": ["allow"], "properties": {
        "allow": { "type": "boolean", "title": "Let requests through" },
        "reason": text,
        "grants": { "type": "array", "items": text },
        "message": { "properties": { "sr": text, "en": text } },
        "reusableUntil": { "type": "integer" },
    } })
    .to_string();
    let module = format!(
        r#"(module
            (memory (export "memory") 2)
            (global $length (mut i32) (i32.const 0))
            (data (i32.const 4096) "{{}}{}")
            (func (export "cba_abi_version") (result i32) (i32.const 1))
            (func (export "cba_alloc") (param i32) (result i32) (i32.const 8192))
            (func (export "cba_settings_schema") (result i64) (i64.const {}))
            (func (export "cba_configure") (param $at i32) (param $length i32) (result i64)
                (memory.copy (i32.const 0) (local.get $at) (local.get $length))
                (global.set $length (local.get $length))
                (i64.const {}))
            (func (export "cba_decide") (param i32 i32) (result i64) (i64.extend_i32_u (global.get $length))))"#,
        escaped(&schema),
        4098 << 32 | schema.len(),
        4096_u64 << 32 | 2,
    );
    wat::parse_str(module).unwrap()
}

fn escaped(text: &str) -> String {
    text.bytes().map(|byte| format!("\\{byte:02x}")).collect()
}
