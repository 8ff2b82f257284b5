//! A hostile module fails one upload or one request, and nothing else.

use cba_policy_runtime::MAX_MODULE_BYTES;

use super::{
    Shop,
    modules::{allowing, answering, reacting},
};
use crate::harness::{Engine, both_engines};

both_engines!(a_bad_upload_names_its_cause_and_changes_nothing, a_failing_call_fails_one_request);

/// Modules that misbehave on inputs with `marker`, each with the cause that the operator is told.
pub fn misbehaving(marker: &str) -> [(Vec<u8>, &'static str); 7] {
    [
        (reacting(marker, "(loop (br 0))", ""), "ran out of fuel"),
        (reacting(marker, "(call $deeper)", "(func $deeper (call $deeper))"), "call stack"),
        (reacting(marker, "(loop (drop (memory.grow (i32.const 16))) (br 0))", ""), "32 MiB"),
        (reacting(marker, "unreachable", ""), "trapped"),
        (reacting(marker, "(return (i64.const 0x7fff_0000_0000_0010))", ""), "out of range"),
        (reacting(marker, "(return (i64.const 262145))", ""), "256 KiB"),
        (answering(marker, "allow"), "JSON"),
    ]
}

async fn a_bad_upload_names_its_cause_and_changes_nothing(engine: Engine) {
    let shop = Shop::open(engine).await;
    let unfit = [
        (reacting("", "", r#"(import "env" "clock" (func))"#), "env.clock"),
        (reacting("", "", "(func $spin (loop (br 0))) (start $spin)"), "failed to start"),
        (wat::parse_str(r#"(module (memory (export "memory") 1))"#).unwrap(), "cba_abi_version"),
        (allowing()[..60].to_vec(), "not valid WebAssembly"),
        (b"(module)".to_vec(), "not a binary WebAssembly module"),
        (Vec::new(), "not a binary WebAssembly module"),
    ];
    for (module, cause) in misbehaving("").into_iter().chain(unfit) {
        let refused = shop.upload("hostile", module).await.refused(422, "policy_rejected");
        assert!(refused.string("/errors/0/message").contains(cause), "{cause}: {}", refused.text());
    }
    shop.upload("hostile", vec![0; MAX_MODULE_BYTES + 1]).await.expect(413);
    assert_eq!(shop.world.admin.get("/v1/policies").await.column("name"), ["rbac"]);
    shop.clerk.api.get("/api/orders").await.expect(200);
}

async fn a_failing_call_fails_one_request(engine: Engine) {
    let shop = Shop::open(engine).await;
    for (count, (module, cause)) in (1..).zip(misbehaving("/trigger")) {
        shop.activate("hostile", module).await;
        shop.clerk.api.get("/api/orders/7").await.expect(200);
        shop.clerk.api.get("/api/orders/trigger").await.refused(503, "policy_failed");
        shop.clerk.api.get("/api/orders/7").await.expect(200);
        let failure = shop.logged("kind=denial", count).await.string("/items/0/policies/1/failure");
        assert!(failure.contains(cause), "{failure}");
    }
    assert_eq!(shop.world.node.metric("cba_policy_failures_total", &[r#"policy="hostile""#]).await, 7.0);
    assert!(shop.firm.echo.seen().iter().all(|request| request["path"] == "/api/orders/7"));
}
