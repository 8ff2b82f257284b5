//! The shipped module `rules`, run as wasm.

mod conditions;
mod reuse;
mod saving;

use std::sync::LazyLock;

use cba_policy_runtime::{Module, Policy, RULES, RULES_WASM, Rejected, Runtime, Shipped};
use cba_policy_sdk::{Decision, cases};
use serde_json::{Value, json};

/// Tuesday, 10 February 2026, 11:10:20 in Belgrade.
const NOW: i64 = 1_770_718_220;

/// The committed module, or the one that `CBA_RULES_MODULE` names.
static MODULE: LazyLock<Module> = LazyLock::new(|| {
    let wasm = std::env::var_os("CBA_RULES_MODULE").map_or(RULES_WASM.to_vec(), |path| std::fs::read(path).unwrap());
    Runtime::new().unwrap().load(&wasm).unwrap()
});

fn requiring(condition: &str) -> Result<Policy, Rejected> {
    MODULE.with_settings(Some(&json!({"rules": [{"capabilities": ["ledger:*"], "require": condition}]})))
}

/// A posting, with `changes` laid over it, as the gateway would write it.
fn posting(changes: &Value) -> Vec<u8> {
    let defaults = json!({
        "subject": {"username": "knjigovodja", "teams": ["a1"],
                    "roles": {"clerk": {"capabilities": ["ledger:*"]}, "buyer": {"capabilities": ["orders:create"]}},
                    "grants": [{"roles": ["clerk"], "limit": {"max": "100.50", "currency": "EUR"}}]},
        "firm": {"id": 101}, "capability": {"key": "ledger:post"},
        "resource": {"amount": {"value": "5000.10", "currency": "EUR"}},
        "request": {"method": "POST", "path": "/api/ledger", "clientAddress": "192.0.2.7", "time": NOW,
                    "localTime": {"date": "2026-02-10", "weekday": 2, "hour": 11, "minute": 10}},
    });
    let file = json!({"defaults": defaults, "cases": [{"name": "", "input": changes, "expect": {"allow": true}}]});
    serde_json::to_vec(&cases::parse(&file.to_string()).unwrap()[0].input).unwrap()
}

#[track_caller]
fn decide(condition: &str, changes: &Value) -> Decision {
    let policy = requiring(condition).unwrap_or_else(|rejected| panic!("{condition}: {rejected}"));
    policy.decide(&posting(changes)).unwrap()
}

#[test]
fn the_schema_that_is_listed_is_the_one_that_it_exports() {
    let listed: Value = serde_json::from_str(Shipped::named(RULES).unwrap().settings_schema.unwrap()).unwrap();
    assert_eq!(MODULE.settings_schema(), Some(&listed));
}

#[test]
fn every_rule_that_names_the_capability_must_hold_and_the_first_that_does_not_speaks() {
    let rule = |pattern: &str, condition: &str, message: &str| json!({"name": message, "capabilities": [pattern], "require": condition, "message": {"sr": message}});
    let rules = [
        rule("orders:*", "false", "elsewhere"),
        rule("ledger:post", "true", "holds"),
        rule("*:post", "firm.id == 102", "first"),
        rule("*:*", "capability.key != 'ledger:post' || firm.id == 103", "second"),
    ];
    let policy = MODULE.with_settings(Some(&json!({"rules": rules}))).unwrap();
    let ask = |changes: Value| policy.decide(&posting(&changes)).unwrap();
    assert_eq!(ask(json!({})).reason.unwrap(), "rule 3 (first) is false: firm.id == 102");
    assert_eq!(ask(json!({})).message.unwrap().english(), "first");
    assert_eq!(ask(json!({"firm": {"id": 102}})).message.unwrap().sr, "second");
    assert!(ask(json!({"capability": {"key": "ledger:read"}})).allow);
}
