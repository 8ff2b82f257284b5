//! A module built against the SDK of release 0.1.0, which is never rebuilt.

use cba_policy_runtime::Runtime;
use cba_policy_sdk::cases;
use serde_json::json;

#[test]
fn it_decides_as_it_did_whatever_the_input_has_gained() {
    let module = Runtime::new().unwrap().load(include_bytes!("rbac-0.1.0.wasm")).unwrap();
    assert_eq!(module.settings_schema(), None);
    let policy = module.with_settings(None).unwrap();
    cases::check(include_str!("cases-0.1.0.json"), |input| {
        let mut input = json!(input);
        input["context"] = json!({"device": {"managed": true}});
        for part in ["subject", "action", "resource"] {
            input[part]["properties"] = json!({"team": ["a", "b"]});
        }
        policy.decide(input.to_string().as_bytes()).unwrap()
    })
    .unwrap();
    assert!(policy.may_read_path("tasks:read") && policy.may_read_client_address("tasks:read"));
}
