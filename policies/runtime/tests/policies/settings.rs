//! The exports through which a module takes settings.

use cba_policy_runtime::{Failure, MAX_SETTINGS_BYTES, Module, Rejected, Runtime};
use serde_json::{Value, json};

use crate::modules::{ORDINARY, TRIGGER, guest, returning};

/// Runs `on_settings`, and answers them with `answer`. It traps on [`TRIGGER`], and on any input before its settings.
fn configurable(schema: &Value, on_settings: &str, answer: &Value) -> Result<Module, Rejected> {
    let data = |address: u64, value: &Value| {
        let text = value.to_string();
        let escaped: String = text.bytes().map(|byte| format!("\\{byte:02x}")).collect();
        (format!(r#"(data (i32.const {address}) "{escaped}")"#), returning(address, text.len() as u64))
    };
    let ((schema, give_schema), (answer, give_answer)) = (data(300_000, schema), data(400_000, answer));
    let items = format!(
        r#"{schema} {answer} (global $given (mut i32) (i32.const 0))
           (func (export "cba_settings_schema") (result i64) {give_schema})
           (func (export "cba_configure") (param i32 i32) (result i64) (local $n i32)
               {on_settings} (global.set $given (i32.const 1)) {give_answer})"#
    );
    let text = guest("unreachable", &items)
        .replace("(i64.const 14))", "(if (i32.eqz (global.get $given)) (then unreachable)) (i64.const 14))");
    Runtime::new().unwrap().load(&wat::parse_str(text).unwrap())
}

fn places(module: &Module, settings: &Value) -> Vec<String> {
    match module.with_settings(Some(settings)) {
        Err(Rejected::Settings(faults)) => faults.into_iter().map(|fault| fault.place).collect(),
        other => panic!("{settings}: {other:?}"),
    }
}

#[test]
fn every_instance_is_given_the_settings_under_more_fuel_than_a_decision() {
    let twenty_million = "(loop $again
        (local.set $n (i32.add (local.get $n) (i32.const 1))) (br_if $again (i32.lt_u (local.get $n) (i32.const 2500000))))";
    let policy = configurable(&json!({}), twenty_million, &json!({})).unwrap().with_settings(None).unwrap();
    assert!(policy.decide(ORDINARY).unwrap().allow);
    assert!(matches!(policy.decide(TRIGGER), Err(Failure::Trap(_))));
    assert!(policy.decide(ORDINARY).unwrap().allow);

    let endless = configurable(&json!({}), "(loop $again (br $again))", &json!({})).unwrap();
    assert!(matches!(endless.with_settings(None), Err(Rejected::Configuration(Failure::Fuel))));
}

#[test]
fn a_refusal_names_the_place() {
    let schema = json!({"required": ["days"], "additionalProperties": false, "$defs": {"day": {"maximum": 7}},
                        "properties": {"days": {"items": {"$ref": "#/$defs/day"}}, "note": {}}});
    let module = configurable(&schema, "", &json!({})).unwrap();
    assert_eq!(module.settings_schema(), Some(&schema));
    assert_eq!(places(&module, &json!({})), ["days"]);
    assert_eq!(places(&module, &json!({"days": [1, 8]})), ["days[1]"]);
    assert_eq!(places(&module, &json!({"days": [], "dais": []})), ["dais"]);
    assert_eq!(places(&module, &json!({"days": [], "note": "x".repeat(MAX_SETTINGS_BYTES)})), [""]);

    let refusing = json!({"faults": [{"place": "days[0]", "message": {"en": "not that day"}}]});
    assert_eq!(places(&configurable(&schema, "", &refusing).unwrap(), &json!({"days": [1]})), ["days[0]"]);
    let misspelt = configurable(&schema, "", &json!({"fault": []})).unwrap().with_settings(Some(&json!({"days": []})));
    assert!(matches!(misspelt, Err(Rejected::Configuration(Failure::Malformed(_)))));

    let plain = Runtime::new().unwrap().load(&wat::parse_str(guest("", "")).unwrap()).unwrap();
    assert_eq!(places(&plain, &json!({"days": []})), [""]);
}

#[test]
fn a_schema_names_nothing_outside_itself_and_is_bounded() {
    // A schema that would be accepted, if it were read.
    let file = concat!("file://", env!("CARGO_MANIFEST_DIR"), "/../rules/settings.schema.json");
    let doubling = |n: usize| (n.to_string(), json!({"allOf": vec![json!({"$ref": format!("#/$defs/{}", n + 1)}); 9]}));
    let definitions: Value = (0..6).map(doubling).chain([("6".to_owned(), json!({}))]).collect();
    for schema in [
        json!({"$ref": file}),
        json!({"$schema": file}),
        json!({"$id": file, "$ref": "settings.schema.json"}),
        json!({"$dynamicRef": file}),
        json!({"properties": {"again": {"$ref": "#"}}}),
        json!({"$ref": "#/$defs/0", "$defs": definitions}),
        json!({"type": "no such type"}),
    ] {
        assert!(matches!(configurable(&schema, "", &json!({})), Err(Rejected::Schema(_))), "{schema}");
    }
}

#[test]
fn one_of_the_two_exports_is_not_enough() {
    let half = guest("", r#"(func (export "cba_settings_schema") (result i64) (i64.const 0))"#);
    assert!(matches!(crate::modules::compile(&half), Err(Rejected::MissingExport("cba_configure"))));
}
