//! An answer is reusable for as long as what its conditions read stands still.

use cba_policy_sdk::Decision;
use serde_json::json;

use super::{MODULE, NOW, decide};

#[test]
fn the_promise_ends_when_something_that_was_read_can_change() {
    let (minute, hour) = (NOW + 40, NOW + 40 + 49 * 60);
    let ending = json!({"subject": {"grants": [{"roles": ["clerk"], "until": NOW + 7}]}});
    for (condition, until) in [
        ("amount < 9000 && firm.id == 101 && request.method == 'POST'", Decision::FOREVER),
        ("request.time > 0", NOW + 1),
        ("[request].all(r, r.method == 'POST')", NOW + 1),
        ("timeBetween('07:00', '08:00')", minute),
        ("[request.localTime].all(t, t.weekday < 6)", minute),
        ("request.localTime.hour < 17", hour),
        ("request.localTime.weekday <= 5", hour + 10 * 3600),
        ("hasRole('clerk')", NOW + 7),
    ] {
        assert_eq!(decide(condition, &ending).reusable_until, Some(until), "{condition}");
    }
    let late = json!({"request": {"localTime": {"hour": 23}}});
    assert_eq!(decide("request.localTime.date < '2027'", &late).reusable_until, Some(hour));
    let elsewhere = json!({"capability": {"key": "orders:read"}});
    assert_eq!(decide("request.time < 0", &elsewhere).reusable_until, Some(Decision::FOREVER));
}

#[test]
fn only_a_rule_that_reads_the_path_or_the_address_tells_them_apart() {
    let rule = |pattern: &str, condition: &str| json!({"capabilities": [pattern], "require": condition});
    let rules = [
        rule("*:*", "request.localTime.hour < 17"),
        rule("ledger:*", "request.path != '/x'"),
        rule("*:approve", "inNetwork(request.clientAddress, '10.0.0.0/8')"),
        rule("orders:delete", "request[context.field] != ''"),
    ];
    let policy = MODULE.with_settings(Some(&json!({"rules": rules}))).unwrap();
    let reads = ["orders:read", "ledger:post", "orders:approve", "orders:delete"]
        .map(|capability| (policy.may_read_path(capability), policy.may_read_client_address(capability)));
    assert_eq!(reads, [(false, false), (true, false), (false, true), (true, true)]);
}
