//! A hostile module fails one upload or one call, and nothing else.

use cba_policy_runtime::{MAX_ANSWER_BYTES, MAX_MODULE_BYTES, Runtime};

use crate::modules::{ORDINARY, TRIGGER, answering, compile, guest, returning};

fn misbehaving() -> Vec<(String, &'static str)> {
    vec![
        (guest("(loop (br 0))", ""), "fuel"),
        (guest("(loop (memory.fill (i32.const 65536) (i32.const 1) (i32.const 400000)) (br 0))", ""), "fuel"),
        (guest("(loop (drop (memory.grow (i32.const 0))) (br 0))", ""), "fuel"),
        (guest("(call $again)", "(func $again (return_call $again))"), "fuel"),
        (guest("(call $deeper)", "(func $deeper (call $deeper))"), "stack"),
        (guest("(loop (drop (memory.grow (i32.const 16))) (br 0))", ""), "memory"),
        (guest("(drop (table.grow (ref.null func) (i32.const 200000)))", "(table 1 funcref)"), "memory"),
        (guest("unreachable", ""), "trap"),
        (guest("(drop (i32.load (i32.const -4)))", ""), "trap"),
        (guest(&returning(0xffff_fff0, 32), ""), "pointer"),
        (guest(&returning(8 * 65536 - 1, 2), ""), "pointer"),
        (guest(&returning(0, MAX_ANSWER_BYTES as u64 + 1), ""), "answer_size"),
        (answering(b""), "malformed_answer"),
        (answering(b"yes"), "malformed_answer"),
        (answering(b"[true]"), "malformed_answer"),
        (answering(b"{}"), "malformed_answer"),
        (answering(br#"{"allow":"true"}"#), "malformed_answer"),
        (answering(br#"{"allow":false,"allow":true}"#), "malformed_answer"),
        (answering(b"{\"allow\":true,\"reason\":\"\xff\"}"), "malformed_answer"),
        (answering(br#"{"allow":true,"obligation":{"anyOf":[{"owner":1}]}}"#), "malformed_answer"),
        (answering(br#"{"allow":true,"obligations":{"anyOf":[{"owner":null}]}}"#), "malformed_answer"),
    ]
}

#[test]
fn a_misbehaving_call_fails_alone_on_a_small_stack() {
    let run = || {
        for (module, kind) in misbehaving() {
            let policy = compile(&module).unwrap();
            assert_eq!(policy.decide(TRIGGER).unwrap_err().kind(), kind, "{module}");
            assert!(policy.decide(ORDINARY).unwrap().allow, "{module}");
        }
    };
    std::thread::Builder::new().stack_size(1 << 20).spawn(run).unwrap().join().unwrap();
}

#[test]
fn a_module_that_always_misbehaves_is_rejected() {
    for (module, _) in misbehaving() {
        let cause = compile(&module).unwrap().decide(TRIGGER).unwrap_err();
        let rejected = compile(&module.replace("i32.eq", "i32.ne")).unwrap_err();
        assert_eq!(
            rejected.to_string(),
            format!("the module failed on a sample input (a member with no grants): {cause}")
        );
    }
}

#[test]
fn a_rejection_names_its_cause() {
    let plain = guest("", "");
    for (module, cause) in [
        (plain.replace("(module", r#"(module (import "wasi" "fd_write" (func))"#), "imports `wasi.fd_write`"),
        (guest("", "(func $spin (loop (br 0))) (start $spin)"), "failed to start: the policy ran out of fuel"),
        (plain.replace("(result i32) (i32.const 1)", "(result i32) (loop (br 0)) (i32.const 1)"), "ran out of fuel"),
        (plain.replace("(result i32) (i32.const 1)", "(result i32) (i32.const 2)"), "has ABI version 2"),
        (plain.replace("\"memory\") 8", "\"memory\") 513"), "more than 32 MiB of memory"),
        (plain.replace("(i32.const 4096)", "(i32.const -1)"), "`cba_alloc` returned a pointer that is out of range"),
        (plain.replace("\"cba_decide\"", "\"decide\""), "does not export `cba_decide`"),
        (plain.replace("\"memory\"", "\"heap\""), "does not export `memory`"),
        (plain.replace("\"cba_alloc\") (param $len i32)", "\"cba_alloc\")"), "must be a function (i32) -> i32"),
        (guest("", "(memory 1)"), "not valid WebAssembly"),
        (guest("", "(table 1000000 funcref)"), "a table of more than"),
    ] {
        let rejected = compile(&module).unwrap_err().to_string();
        assert!(rejected.contains(cause), "{rejected}");
    }
}

#[test]
fn only_binary_wasm_up_to_the_size_limit_is_accepted() {
    let runtime = Runtime::new().unwrap();
    let rejection = |bytes: &[u8]| runtime.compile(bytes).unwrap_err().to_string();
    let mut wasm = wat::parse_str(guest("", "")).unwrap();
    for other in [guest("", "").as_bytes(), b"", b"\x7fELF\x02\x01\x01\0", b"\0asm\x0d\0\x01\0"] {
        assert_eq!(rejection(other), "this is not a binary WebAssembly module");
    }
    assert!(rejection(&wasm[..wasm.len() / 2]).contains("not valid WebAssembly"));

    // A custom section fills the module to the limit: its id, then its length in four LEB128 bytes.
    let len = MAX_MODULE_BYTES - wasm.len() - 5;
    wasm.extend([0, len as u8 | 0x80, (len >> 7) as u8 | 0x80, (len >> 14) as u8 | 0x80, (len >> 21) as u8]);
    wasm.resize(MAX_MODULE_BYTES, 0);
    runtime.compile(&wasm).unwrap();
    wasm.push(0);
    assert!(rejection(&wasm).contains("the limit is 8 MiB"));
}

#[test]
fn an_answer_at_the_size_limit_is_read_and_its_reason_is_tamed() {
    let start = r#"{"allow":false,"reason":"a\nb\u0000"#;
    let answer = format!("{start}{}\"}}", "x".repeat(MAX_ANSWER_BYTES - start.len() - 2));
    let reason = compile(&answering(answer.as_bytes())).unwrap().decide(TRIGGER).unwrap().reason.unwrap();
    assert_eq!(reason, format!("a b {}…", "x".repeat(1020)));
}

#[test]
fn obligations_that_no_row_can_meet_are_a_denial() {
    let policy = compile(&answering(br#"{"allow":true,"obligations":{"anyOf":[]}}"#)).unwrap();
    assert!(!policy.decide(TRIGGER).unwrap().allow);
}
