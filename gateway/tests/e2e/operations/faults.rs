//! Real processes that stop, hang and die. No acknowledged write is lost, no revoked token outlives its bound,
//! and the gateway recovers by itself.

use std::time::{Duration, Instant};

use futures_util::future::join_all;
use nix::sys::signal::Signal;
use tokio::{
    net::{TcpListener, TcpStream},
    sync::watch,
};

use super::{
    cluster::delay_until,
    pooler::database_with_own_role,
    rig::{Rig, Setup, every_setup},
    traffic::Traffic,
};
use crate::harness::*;

every_setup!(
    postgres_stops_and_starts_again_under_traffic,
    a_logout_arrives_though_the_listening_connection_is_killed,
    a_gateway_that_is_cut_off_in_silence_stops_trusting_what_it_knows,
    acknowledged_writes_survive_a_kill,
    a_killed_import_leaves_all_of_it_or_none,
);

fn create_groups(admin: &Api, prefix: &'static str) -> Traffic {
    let admin = admin.clone();
    Traffic::start(move |number| admin.post("/v1/groups", json!({ "name": format!("{prefix}-{number}-end") })))
}

async fn assert_acknowledged_groups_exist(admin: &Api, prefix: &str, writes: Traffic) {
    let outcomes = writes.outcomes();
    drop(writes);
    for write in outcomes.iter().filter(|write| write.status == Some(201)) {
        let found = admin.get(&format!("/v1/groups?q={prefix}-{}-end", write.number)).await.expect(200);
        assert_eq!(found["total"], 1, "{write:?} was acknowledged");
    }
}

async fn postgres_stops_and_starts_again_under_traffic(setup: Setup) {
    const STALENESS: Duration = Duration::from_secs(2);
    let server = Postgres::private();
    let url = database_with_own_role(&server).await.1;
    let (mut rig, mut world) = Rig::on(setup, &url, "max_staleness_seconds = 600").await;
    let firm = world.firm(101).await;
    let (worker, leaver) = (world.member(&firm, "worker").await, world.member(&firm, "leaver").await);
    leaver.api.get("/").await.expect(200);
    leaver.api.request("POST", "/api/auth/logout").await.expect(204);
    // A second gateway, whose patience the test can outwait.
    world.site.configure(&format!("max_staleness_seconds = {}", STALENESS.as_secs()));
    let strict = rig.another_gateway(&world).await;
    rig.start_jumping(&world);

    let reading = |api: Api| Traffic::start(move |_| api.get("/"));
    let (reads, strict_reads) = (reading(worker.api.clone()), reading(worker.api.at(&strict.public)));
    // A gateway that loses the database in the middle of its own commit stops trusting its memory at once, so the
    // one that must go on reading takes no writes.
    let admin = world.admin.at(&strict.admin);
    let (revoked, writes) = (reading(leaver.api.clone()), create_groups(&admin, "outage"));
    tokio::join!(reads.sees(3, Some(200)), strict_reads.sees(3, Some(200)), writes.sees(3, Some(201)));

    server.stop();
    let stopped = Instant::now();
    tokio::time::sleep(STALENESS).await;
    tokio::join!(reads.sees(10, Some(200)), strict_reads.sees(10, Some(503)), writes.sees(1, Some(503)));
    let too_late =
        |outcome: &super::traffic::Outcome| outcome.sent > stopped + STALENESS && outcome.status != Some(503);
    assert!(!strict_reads.outcomes().iter().any(too_late));
    assert!(!worker.api.at(&strict.public).get("/").await.refused(503, "state_stale").header("retry-after").is_empty());
    strict.ops.get("/readyz").await.expect(503);
    strict.ops.get("/healthz").await.expect(200);
    assert!(strict.metric("cba_state_age_seconds", &[]).await >= STALENESS.as_secs_f64());

    server.start();
    tokio::join!(strict_reads.sees(3, Some(200)), writes.sees(3, Some(201)), revoked.sees(1, Some(401)));
    assert!(revoked.outcomes().iter().all(|outcome| matches!(outcome.status, Some(401 | 503))));
    assert_acknowledged_groups_exist(&admin, "outage", writes).await;
}

async fn a_logout_arrives_though_the_listening_connection_is_killed(setup: Setup) {
    let (mut rig, world) = Rig::postgres(setup).await;
    let second = rig.another_gateway(&world).await;
    let firm = world.firm(101).await;
    let listeners = "FROM pg_stat_activity WHERE datname = current_database() AND query ILIKE 'LISTEN%'";
    let sql = async |start| {
        Postgres::shared().execute(world.site.database.as_ref().unwrap(), &format!("{start} {listeners}")).await
    };

    let mut delays = Vec::new();
    let leavers = join_all(["leaver0", "leaver1", "leaver2"].map(|name| world.member(&firm, name))).await;
    rig.start_jumping(&world);
    for Member { api: leaver, .. } in leavers {
        let there = leaver.at(&second.public);
        there.get("/").await.expect(200);
        eventually("both gateways listen", async || sql("SELECT 1").await == 2).await;

        let (killed, logout) =
            tokio::join!(sql("SELECT pg_terminate_backend(pid)"), leaver.request("POST", "/api/auth/logout"));
        assert_eq!((killed, logout.status), (2, 204));
        leaver.get("/").await.expect(401);
        delays.push(delay_until(401, || there.get("/")).await);
    }
    assert_within_a_second("a logout without LISTEN", delays);
}

/// Passes connections on to `target`, and passes nothing, without closing anything, while `is_cut` holds.
/// Gives its port.
async fn relay(target: String, is_cut: watch::Receiver<bool>) -> u16 {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let port = listener.local_addr().unwrap().port();
    tokio::spawn(async move {
        while let Ok((mut near, _)) = listener.accept().await {
            let (mut far, mut is_cut) = (TcpStream::connect(&target).await.unwrap(), is_cut.clone());
            tokio::spawn(async move {
                let mut copying = std::pin::pin!(tokio::io::copy_bidirectional(&mut near, &mut far));
                while is_cut.wait_for(|cut| !cut).await.is_ok() {
                    tokio::select! {
                        biased;
                        _ = is_cut.changed() => {}
                        _ = &mut copying => return,
                    }
                }
            });
        }
    });
    port
}

async fn a_gateway_that_is_cut_off_in_silence_stops_trusting_what_it_knows(setup: Setup) {
    const STALENESS: Duration = Duration::from_secs(3);
    let (mut rig, mut world) = Rig::postgres(setup).await;
    let firm = world.firm(101).await;
    let (leaver, stayer) = (world.member(&firm, "leaver").await.api, world.member(&firm, "stayer").await.api);
    let (cut, is_cut) = watch::channel(false);
    let mut url = url::Url::parse(&world.site.config().database_url.unwrap()).unwrap();
    url.set_port(Some(relay(format!("127.0.0.1:{}", url.port().unwrap()), is_cut).await)).unwrap();
    let staleness = STALENESS.as_secs();
    world.site.configure(&format!(
        "database_url = '{url}'\ndirect_database_url = '{url}'\nmax_staleness_seconds = {staleness}"
    ));
    let isolated = rig.another_gateway(&world).await;
    rig.start_jumping(&world);
    let there = leaver.at(&isolated.public);
    let calls = Traffic::start(move |_| there.get("/"));
    calls.sees(3, Some(200)).await;

    cut.send(true).unwrap();
    leaver.request("POST", "/api/auth/logout").await.expect(204);
    let revoked = Instant::now();
    tokio::time::sleep(STALENESS).await;
    calls.sees(3, Some(503)).await;
    cut.send(false).unwrap();
    calls.sees(3, Some(401)).await;

    assert!(!calls.outcomes().iter().any(|call| call.sent > revoked + STALENESS && call.status == Some(200)));
    delay_until(200, || stayer.at(&isolated.public).get("/")).await;
}

async fn acknowledged_writes_survive_a_kill(setup: Setup) {
    kill_under_writes(Rig::postgres(setup).await).await;
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn acknowledged_writes_survive_a_kill_on_sqlite() {
    kill_under_writes(Rig::sqlite().await).await;
}

async fn kill_under_writes((mut rig, mut world): (Rig, World)) {
    let leaver = world.member(&world.firm(101).await, "leaver").await.api;
    rig.start_jumping(&world);
    let writers = ["first", "second", "third"].map(|prefix| (prefix, create_groups(&world.admin, prefix)));
    join_all(writers.iter().map(|(_, writes)| writes.sees(10, Some(201)))).await;

    leaver.request("POST", "/api/auth/logout").await.expect(204);
    if rig.has_real_processes() {
        world.node.process().signal(Signal::SIGKILL);
        writers[0].1.sees(1, None).await;
    }
    world.restart().await;

    leaver.get("/").await.expect(401);
    writers[0].1.sees(1, Some(201)).await;
    for (prefix, writes) in writers {
        assert_acknowledged_groups_exist(&world.admin, prefix, writes).await;
    }
}

async fn a_killed_import_leaves_all_of_it_or_none(setup: Setup) {
    kill_under_imports(Rig::postgres(setup).await).await;
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_killed_import_leaves_all_of_it_or_none_on_sqlite() {
    kill_under_imports(Rig::sqlite().await).await;
}

async fn kill_under_imports((mut rig, mut world): (Rig, World)) {
    let (admin, group) = (world.admin.clone(), world.firm(101).await.group);
    rig.start_jumping(&world);
    let import = |round: u32| {
        let rows: String = (0..100).map(|row| format!("r{round}n{row}@example.com,r{round}n{row},{group}\n")).collect();
        admin.request("POST", "/v1/users/import").body(format!("Email,Username,GroupId\n{rows}"))
    };
    let count = async |path: String| admin.get(&path).await.expect(200)["total"].as_u64().unwrap();
    let started = Instant::now();
    import(0).await.expect(200);
    let takes = started.elapsed();

    let mut interrupted = 0;
    for (round, percent) in (1..).zip([10, 50, 75, 95]) {
        let importing = tokio::spawn(import(round).try_send());
        tokio::time::sleep(takes * percent / 100).await;
        world.restart().await;
        let was_acknowledged = importing.await.unwrap().is_ok_and(|answer| answer.status == 200);
        interrupted += u32::from(!was_acknowledged);

        match count(format!("/v1/users?q=r{round}n")).await {
            100 => {}
            0 if !was_acknowledged => drop(import(round).await.expect(200)),
            created => panic!("{created} accounts of round {round} exist; acknowledged: {was_acknowledged}"),
        }
    }
    assert!(interrupted > 0, "every import finished before its kill");
    assert_eq!(count("/v1/audit?action=USER_CREATED".into()).await, count("/v1/users".into()).await);
}

#[tokio::test]
async fn clients_that_trickle_their_headers_are_closed_and_hold_nobody_up() {
    let world = World::real_process(Engine::Sqlite, "http.header_timeout_seconds = 3").await;
    let api = world.member(&world.firm(101).await, "worker").await.api;
    let trickle = async |mut wire: Wire| {
        let started = Instant::now();
        wire.send("GET / HTTP/1.1\r\nX-Slow: ").await;
        // Every pause is far shorter than the limit, so only a deadline on the whole ends this.
        while wire.send("x").await {
            assert!(started.elapsed() < PATIENCE, "the connection was never closed");
            tokio::time::sleep(Duration::from_millis(200)).await;
        }
    };
    let mut wires = Vec::new();
    for listener in [&world.public, &world.admin, &world.node.ops].into_iter().cycle().take(90) {
        wires.push(listener.wire().await);
    }
    let mut kept_alive = api.wire().await;
    kept_alive.send(api.head("GET /", "")).await;
    kept_alive.answer().await.expect(200);
    wires.push(kept_alive);

    let others = Traffic::start(move |_| api.get("/"));
    join_all(wires.into_iter().map(trickle)).await;
    let outcomes = others.outcomes();
    assert!(!outcomes.is_empty() && outcomes.iter().all(|call| call.status == Some(200)));
}
