//! `cba policy` against a running gateway.

use std::{fs, process::Command};

use super::{
    Shop,
    modules::{reacting, refusing},
};
use crate::harness::{DeadPort, Engine, Finished, PASSWORD, Value, both_engines, json, run};

both_engines!(from_push_to_rollback, a_long_replay_shows_progress_and_misses_nothing, a_failure_names_its_cause);

impl Shop {
    fn command(&self, line: &str) -> Command {
        self.world.admin_command(&format!("policy {line}"))
    }

    async fn cli(&self, line: &str) -> Finished {
        run(&mut self.command(line)).await
    }

    fn save(&self, file: &str, module: &[u8]) {
        fs::write(self.world.site.folder().join(file), module).unwrap();
    }
}

#[track_caller]
fn assert_has_row(output: &str, row: &str) {
    let mut rows = output.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "));
    assert!(rows.any(|line| line.contains(row)), "no `{row}` in:\n{output}");
}

async fn from_push_to_rollback(engine: Engine) {
    let shop = Shop::open(engine).await;
    let delete = || shop.clerk.api.delete("/api/orders/7");
    shop.save("guard.wasm", &refusing("orders:delete"));
    assert_has_row(&shop.cli("push guard guard.wasm").await.succeeded(), "Stored guard version 1");
    shop.cli("replay guard --fail-on lost").await.failed("nothing to replay");

    assert_has_row(&shop.cli("shadow guard 1").await.succeeded(), "guard restricts - 1 1 all");
    delete().await.expect(200);
    shop.logged("kind=shadow", 1).await;
    let disagreement = "101 clerk DELETE /api/orders/7 allowed refused the marker is forbidden";
    assert_has_row(&shop.cli("shadow guard").await.succeeded(), disagreement);
    assert_has_row(&shop.cli("list guard").await.succeeded(), "1 shadow");
    assert_has_row(&shop.cli("shadow guard --stop").await.succeeded(), "guard restricts - - 1 all");

    let report = shop.cli("replay guard 1 --fail-on gained,changed").await.succeeded();
    assert_has_row(&report, "Would lose access:");
    assert_has_row(&report, "101 clerk DELETE /api/orders/{id} 1 guard: the marker is forbidden");
    assert_eq!(shop.cli("replay guard --fail-on lost").await.failed("would be refused").stdout, report);
    assert_has_row(&shop.cli("replay guard --to 2020-01-01T00:00:00Z").await.succeeded(), "no request to replay");

    assert_has_row(&shop.cli("activate guard 1 --firms 101").await.succeeded(), "guard restricts 1 - 1 101");
    delete().await.expect(403);
    assert_has_row(&shop.cli("bind guard --all-firms --primary").await.succeeded(), "guard primary 1 - 1 all");
    shop.cli("rollback guard").await.succeeded();
    delete().await.expect(200);

    let listed: Value = serde_json::from_str(&shop.cli("list --json").await.succeeded()).unwrap();
    assert_eq!(listed["items"], shop.world.admin.get("/v1/policies").await["items"]);
    let sessions = shop.world.admin.get("/api/auth/sessions").await.expect(200);
    assert_eq!(sessions["total"], 1, "every command ends the session that it opened");
}

async fn a_long_replay_shows_progress_and_misses_nothing(engine: Engine) {
    let shop = Shop::with(engine, "decisions = { sample_one_in = 1, per_second = 1000 }").await;
    for id in 0..520 {
        shop.clerk.api.get(&format!("/api/orders/{id}")).await.expect(200);
    }
    shop.logged("", 520).await;
    shop.push("guard", refusing("/orders/51")).await;
    let finished = shop.cli("replay guard --json").await;
    assert_eq!(finished.stderr, "Replayed 500 of 520\n");
    let report: Value = serde_json::from_str(&finished.succeeded()).unwrap();
    assert_eq!(
        json!([report["replayed"], report["newlyDenied"], report["cases"][10]["path"]]),
        json!([520, 11, "/api/orders/519"])
    );

    shop.push("guard", reacting("/orders/519", "unreachable", "")).await;
    shop.cli("replay guard").await.failed("fails on 1 of the recorded requests");
}

async fn a_failure_names_its_cause(engine: Engine) {
    let shop = Shop::open(engine).await;
    shop.save("endless.wasm", &reacting("", "(loop (br 0))", ""));
    let nobody = DeadPort::reserve();
    for (line, cause) in [
        ("push guard endless.wasm", "ran out of fuel"),
        ("push guard absent.wasm", "cannot read absent.wasm"),
        ("activate absent 1", "policy absent"),
        ("activate rbac 7", "422"),
        ("bind rbac --primary=false", "no_primary_policy"),
        ("bind rbac", "give --firms"),
        ("rollback rbac", "nothing_to_roll_back"),
        ("shadow rbac", "no version in shadow"),
        ("replay rbac 7", "policy rbac version 7"),
        (&format!("list --admin-url {}", nobody.url()), "no answer from the admin API"),
        (&format!("list --admin-url {}", shop.world.node.ops.url), "is that the admin listener?"),
    ] {
        assert_eq!(shop.cli(line).await.failed(cause).stdout, "");
    }

    run(shop.command("list").env_remove("CBA_PASSWORD")).await.failed("set CBA_TOKEN");
    let wrong = run(shop.command("list").env("CBA_PASSWORD", "Wrong-secret1")).await.failed("cannot sign in as admin");
    assert!(!wrong.stderr.contains("Wrong-secret1"));
    run(shop.command("list").env("CBA_USERNAME", "clerk").env("CBA_PASSWORD", PASSWORD)).await.failed("403");
    run(shop.command("list").env_remove("CBA_PASSWORD").env("CBA_TOKEN", shop.world.admin.token())).await.succeeded();
    // A token that was given is not signed out.
    shop.world.admin.get("/v1/policies").await.expect(200);
}
