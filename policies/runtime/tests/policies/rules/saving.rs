//! What is found when rules are saved.

use cba_policy_runtime::Rejected;
use serde_json::json;

use super::{MODULE, posting, requiring};

#[test]
fn a_mistake_is_named_with_its_position() {
    let cases = [
        ("request.localTime.weekday <= ", "Line 1, column 30: Syntax error"),
        ("'đ' == 'ž' &&\n  firm.id = 1", "Line 2, column 11: Syntax error"),
        ("", "Line 1, column 1: Syntax error"),
        ("request.localtime.weekday <= 5", "Line 1, column 9: There is no field `localtime`"),
        ("firm.name == 'name' && subject.name == 'č'", "column 32: There is no field `name`"),
        ("'č' != '' && reqest.method == 'GET'", "column 14: There is no field `reqest`"),
        ("has(subject.koird)", "column 13: There is no field `koird`"),
        ("subject.grants.filter(g, true).exists(g, g.rols == [])", "column 44: There is no field `rols`"),
        ("request['pth'] == ''", "There is no field `pth`"),
        ("request.path.length > 1", "column 14: There is no field `length`"),
        ("true && isWeekend(request)", "column 9: There is no function `isWeekend`"),
        ("request.path.matches('a')", "column 14: There is no function `matches`"),
        ("hasRole('a', 'b')", "This function is called like this"),
        ("amount <= 5000.10", "Amounts compare exactly"),
        ("double(amount) < 1.0", "Amounts compare exactly"),
        ("amount <= decimal('5.000,10')", "`5.000,10` is not a number"),
        ("request.localTime.weekday != '7'", "never equal"),
        ("inNetwork(request.clientAddress, ['10.0.0.0/33'])", "`10.0.0.0/33` is neither"),
        ("timeBetween('07:00', '25:00')", "`25:00` is not a time"),
        ("hasCapability('ledger')", "`ledger` is not a capability"),
        ("!hasCapability('ledger:*')", "name one capability"),
        ("request.localTime.date < '31.12.2020'", "column 19: `request.localTime.date` never has such a value"),
        ("'2027-1-1' >= request.localTime.date", "never has such a value"),
        ("request.localTime.date != '2027-01'", "never has such a value"),
        ("!(request.localTime.weekday in [6, 0])", "1, 2, …, 7"),
        ("request.method != 'delete'", "never has such a value"),
        ("resource.amount.currency != 'eur'", "never has such a value"),
        ("subject.roleType != 'user'", "never has such a value"),
        ("subject.kind != 'service'", "serviceKey"),
        (&format!("firm.name == '{}'", "x".repeat(4000)), "longer than 4000 characters"),
        (&format!("{}true{}", "[".repeat(1500), "]".repeat(1500)), "Syntax error"),
        (&format!("1{} > 0", " + 1".repeat(100)), "levels deep"),
        (&format!("1{} > 0", "+1".repeat(1990)), "Line 1"),
        (&format!("firm{}", ".a".repeat(1990)), "Line 1"),
    ];
    let unexpected = |(condition, expected): &(&str, &str)| match requiring(condition) {
        Err(Rejected::Settings(faults))
            if faults[0].place == "rules[0].require" && faults[0].message.en.contains(expected) =>
        {
            None
        }
        other => Some(format!("{condition:.60}: {other:?}")),
    };
    assert_eq!(cases.iter().filter_map(unexpected).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn a_rule_that_would_restrict_nothing_is_refused() {
    for (rule, place) in [
        (json!({"capabilities": [], "require": "false"}), "rules[0].capabilities"),
        (json!({"capabilities": ["a:b", "ledger*"], "require": "false"}), "rules[0].capabilities[1]"),
        (json!({"capabilities": ["a:b"]}), "rules[0].require"),
        (json!({"capabilities": ["a:b"], "require": "false", "mesage": {}}), "rules[0].mesage"),
    ] {
        let refusal = MODULE.with_settings(Some(&json!({"rules": [rule]}))).unwrap_err();
        assert!(matches!(&refusal, Rejected::Settings(faults) if faults[0].place == place), "{refusal}");
    }
}

#[test]
fn the_most_rules_and_the_deepest_condition_still_run() {
    let condition = "request.localTime.weekday in [1, 2, 3, 4, 5] && timeBetween('07:00', '17:00') && amount < 9000";
    let rules = ["ledger:*", "orders:*"].repeat(100);
    let rules: Vec<_> = rules.iter().map(|pattern| json!({"capabilities": [pattern], "require": condition})).collect();
    let (decision, usage) =
        MODULE.with_settings(Some(&json!({"rules": rules}))).unwrap().measure(&posting(&json!({}))).unwrap();
    println!("100 of 200 rules: {usage:?}");
    assert!(decision.allow);
    assert!(requiring(&format!("1{} > 0", " + 1".repeat(45))).unwrap().decide(&posting(&json!({}))).unwrap().allow);
}
