//! What a condition can say.

use cba_policy_runtime::{Failure, MAX_MEMORY_BYTES, fuel_for};
use serde_json::{Value, json};

use super::{NOW, decide, posting, requiring};

#[track_caller]
fn check(changes: &Value, cases: &[(&str, bool)]) {
    let wrong = |(condition, expected): &(&str, bool)| {
        let decision = decide(condition, changes);
        let is_decided = !decision.reason.as_ref().unwrap().contains("cannot be decided");
        (decision.allow != *expected || !is_decided).then(|| format!("{condition}: {decision:?}"))
    };
    assert_eq!(cases.iter().filter_map(wrong).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn the_variables_are_the_inputs_fields() {
    let told = json!({"context": {"device": {"managed": true}}, "subject": {"properties": {"team": ["a", "b"]}}});
    check(
        &told,
        &[
            ("request.localTime.weekday <= 5 && firm.id in [101, 102]", true),
            ("request['localTime'].hour > 11", false),
            ("request.path.startsWith('/api/') && size(subject.teams) == 1 && subject.roleType == 'USER'", true),
            ("context.device.managed && 'b' in subject.properties.team && !has(action.properties.x)", true),
            ("has(subject.korid)", false),
            ("subject.grants.all(g, size(g.capabilities) == 0 && 'clerk' in g.roles)", true),
            ("subject.grants.filter(g, has(g.limit)).map(g, g.limit.currency) == ['EUR']", true),
            ("[1].all(request, request == 1) && subject.roles['clerk'].capabilities[0] == 'ledger:*'", true),
            ("type(firm.id) == int ? subject.teams.exists_one(t, t == 'a1') : false", true),
        ],
    );
}

#[test]
fn amounts_compare_exactly_from_either_side() {
    check(
        &json!({}),
        &[
            ("amount <= decimal('5000.10')", true),
            ("amount <= decimal('5000.0999999999999999999')", false),
            ("amount == decimal('5000.1') && resource.amount.value == amount", true),
            ("amount > 5000 && 5001 > amount && -amount < 0", true),
            (
                "amount - decimal('0.10') == 5000 && 5000 == amount - decimal('0.1') && 2 * amount == decimal('10000.2')",
                true,
            ),
            ("5000 != amount - decimal('0.1')", false),
            ("amount - decimal('0.1') in [1, 5000] && 5000 in [amount - decimal('0.1')]", true),
            ("subject.grants.exists(g, amount <= g.limit.max)", false),
        ],
    );
    let beyond_a_double =
        json!({"resource": {"amount": {"value": "9007199254740993"}}, "context": {"most": "9007199254740992"}});
    check(&beyond_a_double, &[("amount <= 9007199254740992", false), ("amount <= context.most", false)]);
}

#[test]
fn addresses_and_hours() {
    check(
        &json!({}),
        &[
            ("inNetwork(request.clientAddress, '192.0.2.0/24')", true),
            ("inNetwork(request.clientAddress, ['2001:db8::/32', '192.0.2.8'])", false),
            (
                "inNetwork('::ffff:192.0.2.7', ['10.0.0.0/8', '192.0.2.7']) && inNetwork('2001:db8::1', '2001:db8::/32')",
                true,
            ),
            ("timeBetween('11:10', '11:11') && timeBetween('22:00', '11:11') && timeBetween('7:00', '24:00')", true),
            ("timeBetween('07:00', '11:10') || timeBetween('11:11', '11:10')", false),
        ],
    );
}

#[test]
fn a_role_or_a_capability_is_held_only_while_a_grant_gives_it() {
    let both = "hasRole('buyer') || hasCapability('orders:create')";
    check(
        &json!({}),
        &[("hasRole('clerk') && hasCapability('ledger:close') && hasCapability('auth:me')", true), (both, false)],
    );
    for (grant, holds) in [
        (json!({"roles": ["buyer"], "from": NOW, "scope": {"kind": "team", "key": "a1"}}), true),
        (json!({"roles": ["buyer"], "from": NOW + 1}), false),
        (json!({"roles": ["buyer"], "until": NOW}), false),
        (json!({"roles": ["buyer"], "source": {"capabilities": ["orders:*"]}}), true),
        (json!({"roles": ["buyer"], "source": {"roles": ["clerk"]}}), false),
    ] {
        check(&json!({"subject": {"grants": [grant]}}), &[(both, holds), (&both.replace("||", "&&"), holds)]);
    }
}

#[test]
fn an_error_a_missing_value_or_another_type_refuses() {
    let lacking =
        json!({"resource": {"amount": {"value": null}}, "request": {"clientAddress": ""}, "context": {"most": 0.1}});
    for (condition, cause) in [
        ("1 / (firm.id - 101) == 1", "Division by zero"),
        ("subject.korid != 7", "`korid` is missing"),
        ("!(amount > 5)", "`amount` is missing"),
        ("context.other != 1", "`other` is missing"),
        ("!inNetwork(request.clientAddress, '10.0.0.0/8')", "the address is not known"),
        ("decimal('1') > context.most", "not an exact number"),
        ("request.path", "not a boolean"),
    ] {
        let decision = decide(condition, &lacking);
        assert!(!decision.allow && decision.reason.as_ref().unwrap().contains(cause), "{condition}: {decision:?}");
    }
}

fn with_grants(count: usize) -> Vec<u8> {
    let grant = |n: usize| json!({"id": format!("{n:036}"), "roles": ["clerk"], "scope": {"kind": "project", "key": n.to_string()}});
    posting(&json!({"subject": {"grants": (0..count).map(grant).collect::<Vec<_>>()}}))
}

#[test]
fn a_condition_that_costs_too_much_fails_only_its_own_request() {
    let policy = requiring("subject.grants.all(a, subject.grants.all(b, subject.grants.all(c, a.id != 'x')))").unwrap();
    assert_eq!(policy.decide(&with_grants(100)), Err(Failure::Fuel));
    assert!(policy.decide(&with_grants(2)).unwrap().allow);
}

#[test]
fn five_thousand_grants_fit_the_limits() {
    let input = with_grants(5000);
    for condition in ["!hasRole('buyer') && !hasCapability('orders:create')", "subject.grants.all(g, has(g.scope))"] {
        let (decision, usage) = requiring(condition).unwrap().measure(&input).unwrap();
        println!("{condition}: {} fuel allowed: {usage:?}", fuel_for(input.len()));
        assert!(decision.allow && usage.memory_bytes < MAX_MEMORY_BYTES / 2, "{usage:?}");
    }
}
