//! The shipped policy, run as wasm.

use cba_policy_runtime::{MAX_MEMORY_BYTES, fuel_for};
use cba_policy_sdk::{Decision, Input, cases};
use serde_json::{Value, json};

use crate::modules::RBAC;

pub fn decide(input: &Input) -> Decision {
    RBAC.decide(&serde_json::to_vec(input).unwrap()).unwrap()
}

#[test]
fn every_decision_case_holds() {
    let files: Vec<_> = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../rbac/cases")).unwrap().collect();
    assert!(!files.is_empty());
    for file in files {
        let path = file.unwrap().path();
        if let Err(failures) = cases::check(&std::fs::read_to_string(&path).unwrap(), decide) {
            panic!("{}:\n{failures}", path.display());
        }
    }
}

/// An upgrade activates this module on the gateways of 0.1.0 too, which fail on a field that they do not know.
#[test]
fn a_gateway_that_does_not_ask_for_a_cause_is_given_none() {
    let refusal = |wants_cause| decide(&Input { wants_cause, ..Input::default() });
    assert!(refusal(true).cause.is_some());
    assert_eq!(refusal(false), Decision { cause: None, ..refusal(true) });
}

#[test]
fn input_that_it_cannot_read_is_denied() {
    for input in [&b""[..], b"{", b"\xff", br#"{"subject":{"roleType":"ROOT"},"capability":{"key":"auth:me"}}"#] {
        let decision = RBAC.decide(input).unwrap();
        assert!(!decision.allow && decision.reason.unwrap().contains("cannot read its input"));
    }
}

/// A subject with a dated grant of two roles on each of `count` projects, asking for a list.
fn with_grants(count: usize, visibility: &str) -> Value {
    let grant = |n: usize| {
        json!({"id": format!("0190a000-0000-7000-8000-{n:012}"), "roles": ["foreman", "viewer"], "from": 1,
               "until": 2_000_000_000 + n, "scope": {"kind": "project", "key": format!("project-{}", n * 7919 % 10007)},
               "limit": {"min": "500", "max": "5000.00", "currency": "EUR"}})
    };
    json!({
        "subject": {"korid": 17, "teams": ["a1"], "grants": (0..count).map(grant).collect::<Vec<_>>(), "roles": {
            "foreman": {"capabilities": ["logbook:*", "tasks:*"], "visibility": {"tasks:*": visibility}},
            "viewer": {"capabilities": ["projects:read"]}}},
        "capability": {"key": "tasks:approve", "monetary": true},
        "resource": {"appliesObligations": true},
        "request": {"time": 1_770_000_000},
    })
}

#[test]
fn five_thousand_grants_use_under_half_of_each_limit() {
    let mut deep = with_grants(5000, "all");
    let covered_by: Vec<_> = (0..10_000).map(|n| json!({"kind": "project", "key": format!("project-{n}")})).collect();
    deep["resource"]["unit"] = json!({"kind": "project", "key": "project-0", "coveredBy": covered_by});
    for input in [with_grants(5000, "all"), with_grants(5000, "team"), deep] {
        let input = serde_json::to_vec(&input).unwrap();
        let (decision, usage) = RBAC.measure(&input).unwrap();
        println!("{} bytes of input, {} fuel allowed: {usage:?}", input.len(), fuel_for(input.len()));
        assert!(decision.allow && decision.grants.len() == 16);
        assert!(usage.fuel < fuel_for(input.len()) / 2 && usage.memory_bytes < MAX_MEMORY_BYTES / 2, "{usage:?}");
    }
}

#[test]
fn two_thousand_scopes_make_one_condition() {
    let decision = decide(&serde_json::from_value(with_grants(2000, "all")).unwrap());
    let conditions = decision.obligations.unwrap().any_of;
    assert_eq!(conditions.len(), 1);
    assert_eq!(conditions[0].units.as_ref().unwrap()["project"].len(), 2000);
}

#[test]
fn a_kept_instance_does_not_grow() {
    let inputs = [0, 1, 40, 3].map(|count| serde_json::to_vec(&with_grants(count, "team")).unwrap());
    let round = || inputs.iter().map(|input| RBAC.measure(input).unwrap().1).collect::<Vec<_>>();
    let warm = round();
    println!("{:?} bytes of input: {warm:?}", inputs.each_ref().map(Vec::len));
    for _ in 0..1000 {
        assert_eq!(round()[3].memory_bytes, warm[3].memory_bytes);
    }
}
