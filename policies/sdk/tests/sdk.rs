#![cfg(test)]

use cba_policy_sdk::{Amount, Condition, Decision, Input, Limit, cases};
use serde_json::json;

#[cfg(feature = "schema")]
#[test]
fn committed_schemas_match_the_types() {
    let schemas = [("input", schemars::schema_for!(Input)), ("decision", schemars::schema_for!(Decision))];
    for (name, schema) in schemas {
        let path = format!("{}/schema/{name}.schema.json", env!("CARGO_MANIFEST_DIR"));
        if std::env::var_os("UPDATE_SCHEMAS").is_some() {
            std::fs::write(&path, serde_json::to_string_pretty(&schema).unwrap() + "\n").unwrap();
        }
        let committed: serde_json::Value = serde_json::from_slice(&std::fs::read(&path).unwrap()).unwrap();
        assert!(&committed == schema.as_value(), "{path} is out of date: run this test with UPDATE_SCHEMAS=1");
    }
}

#[test]
fn decimals_travel_as_strings_without_loss() {
    let limit = json!({"min": "0.10", "max": "9007199254740993.01", "currency": "EUR"});
    assert_eq!(json!(serde_json::from_value::<Limit>(limit.clone()).unwrap()), limit);
    let amount = json!({"value": "5000.000000000000000001", "currency": "RSD"});
    assert_eq!(json!(serde_json::from_value::<Amount>(amount.clone()).unwrap()), amount);
}

/// What source that was written against release 0.1.0 may rely on.
#[test]
fn the_released_ways_of_writing_a_policy_still_compile() {
    fn decide(input: &Input) -> Decision {
        let Input { subject, resource, .. } = input;
        let seen = std::collections::HashSet::from([resource.clone()]);
        Decision { allow: seen.contains(resource), grants: vec![subject.id.clone()], ..Decision::default() }
    }
    cba_policy_sdk::export_policy!(decide);
    assert_eq!(cases::check(r#"[{"name": "n", "expect": {"allow": true}}]"#, decide), Ok(()));
}

#[test]
fn the_smallest_answers_stay_small() {
    assert_eq!(json!(Decision::allow()), json!({"allow": true}));
    assert_eq!(json!(Decision::default()), json!({"allow": false}));
    assert!(!Decision::allow_where(Vec::new()).allow);
}

#[test]
fn a_case_is_laid_over_the_defaults() {
    let file = json!({
        "defaults": {"subject": {"korid": 7, "teams": ["a"]}, "request": {"method": "GET", "path": "/x"}},
        "cases": [{"name": "n", "input": {"subject": {"korid": null}, "request": {"path": "/y"}},
                   "expect": {"allow": true}}],
    });
    let input = cases::parse(&file.to_string()).unwrap().remove(0).input;
    assert_eq!((input.request.method.as_str(), input.request.path.as_str()), ("GET", "/y"));
    assert_eq!((input.subject.korid, input.subject.teams), (None, vec!["a".to_owned()]));
}

#[test]
fn a_file_that_would_test_nothing_is_refused() {
    let typo = json!([{"name": "n", "input": {"subject": {"grants": [{"rols": ["a"]}]}}, "expect": {"allow": true}}]);
    let fault = cases::parse(&typo.to_string()).unwrap_err();
    assert_eq!(fault, "case \"n\": a policy's input has no field input.subject.grants[0].rols");
    assert_eq!(cases::parse("[]").unwrap_err(), "the file has no cases");
    assert!(cases::parse(r#"[{"name": "n", "expect": {"allow": true, "obligation": {}}}]"#).is_err());
}

#[test]
fn every_part_of_an_expectation_can_fail() {
    let own_rows = || vec![Condition { owner: Some(7), ..Condition::default() }];
    let run = |part: serde_json::Value| {
        let mut expect = json!({"allow": true, "obligations": {"anyOf": [{"owner": 7}]}});
        expect.as_object_mut().unwrap().extend(part.as_object().unwrap().clone());
        let file = json!([{"name": "n", "expect": expect}]).to_string();
        cases::check(&file, |_| Decision::allow_where(own_rows()).because("own rows").reusable(9))
    };
    assert_eq!(run(json!({"reasonContains": "own", "grants": [], "reusable": true, "reusableUntil": 9})), Ok(()));
    for (part, expected) in [
        (json!({"allow": false}), "a denial"),
        (json!({"obligations": null}), "no obligations"),
        (json!({"reasonContains": "team"}), "a reason that contains \"team\""),
        (json!({"grants": ["g"]}), "grants [\"g\"]"),
        (json!({"cause": {"code": "c"}}), r#"the cause {"code":"c"}"#),
        (json!({"reusable": false}), "an answer that is not reusable"),
        (json!({"reusableUntil": 8}), "reusableUntil 8"),
    ] {
        let fault = run(part).unwrap_err();
        assert!(fault.starts_with(&format!("n: expected {expected}, got ")), "{fault}");
    }
}
