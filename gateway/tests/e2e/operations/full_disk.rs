//! A database that cannot be written: the gateway says so, starts, and serves the sessions that exist.

use std::process::Command;

use nix::sys::signal::Signal;

use crate::harness::*;

/// As the limit on a file's size, this leaves room for the log and none for SQLite.
const NO_ROOM: &str = "--fsize=60000:";
const ROOM: &str = "--fsize=unlimited:";

async fn assert_serves_and_refuses_writes(world: &World, worker: &Member) {
    // The last few bytes may take a write or two.
    eventually("a sign-in is refused", async || world.login("worker", PASSWORD).await.status == 503).await;
    let refusal = world.admin.post("/v1/groups", json!({ "name": "unsaved" })).await;
    assert!(!refusal.refused(503, "database_unavailable").header("retry-after").is_empty());
    assert!(world.node.metric("cba_database_write_failures_total", &[]).await >= 2.0);
    worker.api.get("/").await.expect(200);
    assert_eq!(world.admin.get("/v1/groups?q=unsaved").await.expect(200)["total"], 0);
    world.node.ops.get("/readyz").await.expect(200);
}

async fn assert_recovers(world: &World) {
    eventually("a sign-in works", async || world.login("worker", PASSWORD).await.status == 200).await;
}

async fn limit(process: u32, size: &str) {
    run(Command::new("prlimit").args(["--pid", &process.to_string(), size])).await.succeeded();
}

#[tokio::test]
async fn sqlite_with_no_room() {
    let mut world = World::real_process(Engine::Sqlite, "").await;
    let firm = world.firm(101).await;
    let worker = world.member(&firm, "worker").await;
    limit(world.node.process().id(), NO_ROOM).await;
    assert_serves_and_refuses_writes(&world, &worker).await;
    limit(world.node.process().id(), ROOM).await;
    assert_recovers(&world).await;

    // After an orderly stop, not even the index of the write-ahead log is left.
    world.node.process().signal(Signal::SIGTERM);
    world.node.process().finished().await.succeeded();
    world.execute("PRAGMA wal_checkpoint").await;
    let (serve, mut limited) = (world.node.serve_command(&world.site), Command::new("prlimit"));
    limited.arg(NO_ROOM).arg(serve.get_program()).args(serve.get_args()).env("CBA_CONFIG", world.site.config_file());
    let mut gateway = Process::spawn(&mut limited);
    gateway.prints("accepting connections").await;
    assert!(gateway.stderr().contains("the disk is full"));
    assert_serves_and_refuses_writes(&world, &worker).await;
    limit(gateway.id(), ROOM).await;
    assert_recovers(&world).await;

    drop(gateway);
    world.restart().await;
    assert_recovers(&world).await;
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn postgres_that_is_read_only() {
    let mut world = World::start(Engine::Postgres).await;
    let firm = world.firm(101).await;
    let (worker, name) = (world.member(&firm, "worker").await, world.site.database.clone().unwrap());
    let set_read_only = async |state: &str| {
        let alter = format!("ALTER DATABASE {name} SET default_transaction_read_only TO {state}");
        Postgres::shared().execute("postgres", &alter).await;
    };
    set_read_only("on").await;
    world.restart().await;
    assert_serves_and_refuses_writes(&world, &worker).await;
    set_read_only("off").await;
    assert_recovers(&world).await;
}

#[tokio::test]
async fn a_log_that_cannot_be_written_fails_no_request() {
    let mut world = World::real_process(Engine::Sqlite, "log.access = true").await;
    let firm = world.firm(101).await;
    let worker = world.member(&firm, "worker").await;
    worker.api.get("/").await.expect(200);
    limit(world.node.process().id(), "--fsize=1:").await;
    assert_serves_and_refuses_writes(&world, &worker).await;
}
