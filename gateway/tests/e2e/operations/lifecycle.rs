//! Draining, and replacing a running gateway.

use nix::sys::signal::Signal;
use tokio::{
    io::AsyncReadExt,
    net::{UnixDatagram, UnixStream},
};

use super::traffic::Traffic;
use crate::harness::*;

both_engines!(an_upgrade_drops_no_connection);

#[tokio::test]
async fn sigterm_finishes_what_is_under_way_and_then_exits() {
    // Far beyond the test's patience, so only exiting when idle passes.
    let mut world =
        World::real_process(Engine::Sqlite, "shutdown.drain_seconds = 3600\nhttp.keepalive_seconds = 3600").await;
    let service = Held::start().await;
    let api = world.member_at(101, &service.url).await.api;
    let slow = tokio::spawn(api.get("/report").into_future());
    service.holds(1).await;
    let mut idle = api.wire().await;
    idle.send(api.head("GET /quick", "")).await;
    idle.answer().await.expect(200);
    let (mut admin, body) = (world.admin.wire().await, r#"{"name": "last"}"#);
    admin
        .send(
            world.admin.head("POST /v1/groups", &format!("Content-Length: {}\r\nExpect: 100-continue\r\n", body.len())),
        )
        .await;
    admin.answer().await.expect(100);

    world.node.process().signal(Signal::SIGHUP);
    world.node.process().signal(Signal::SIGTERM);
    assert_eq!(idle.closed().await, "");
    eventually("the port closes", async || api.get("/quick").try_send().await.is_err()).await;
    admin.send(body).await;
    admin.answer().await.expect(201);
    assert!(world.node.process().is_running());

    service.release();
    assert_eq!(slow.await.unwrap().expect(200).text(), "released");
    world.node.process().finished().await.succeeded();
}

#[tokio::test]
async fn draining_ends_at_its_limit_or_at_a_second_signal() {
    for (seconds, signals) in [(1, 1), (3600, 2)] {
        let mut world = World::real_process(Engine::Sqlite, &format!("shutdown.drain_seconds = {seconds}")).await;
        let service = Held::start().await;
        let stuck = tokio::spawn(world.member_at(101, &service.url).await.api.get("/report").try_send());
        service.holds(1).await;

        let process = world.node.process();
        for _ in 0..signals {
            process.signal(Signal::SIGINT);
            process.prints("draining").await;
        }
        process.finished().await.succeeded();
        assert!(stuck.await.unwrap().is_err());
    }
}

async fn an_upgrade_drops_no_connection(engine: Engine) {
    let mut world = World::real_process(engine, "").await;
    let service = Held::start().await;
    let api = world.member_at(101, &service.url).await.api;
    let slow = tokio::spawn(api.get("/report").into_future());
    service.holds(1).await;
    // Writes, which no client would repeat by itself, on new connections and on a kept one.
    let kept = api.at(&Api::with_client(&api.url, reqwest::Client::builder()));
    let (admin, ops) = (world.admin.clone(), world.node.ops.clone());
    let traffic = [
        Traffic::start(move |_| api.post("/quick", json!({}))),
        Traffic::start(move |_| kept.post("/quick", json!({}))),
        Traffic::start(move |_| admin.get("/v1/firms")),
        Traffic::start(move |_| ops.get("/readyz")),
    ];
    let all_flow =
        async || drop(futures_util::future::join_all(traffic.iter().map(|calls| calls.sees(10, Some(200)))).await);
    all_flow().await;

    let upgrade = |world: &World| Process::spawn(world.node.serve_command(&world.site).arg("--upgrade"));
    let mut second = upgrade(&world);
    world.node.process().prints("an upgrade").await;
    all_flow().await;
    service.release();
    slow.await.unwrap().expect(200);
    world.node.process().finished().await.succeeded();

    let _third = upgrade(&world);
    second.finished().await.succeeded();
    all_flow().await;
    let failed: Vec<_> = traffic.iter().flat_map(Traffic::outcomes).filter(|call| call.status != Some(200)).collect();
    assert!(failed.is_empty(), "{failed:?}");
}

#[tokio::test]
async fn a_failed_upgrade_leaves_the_old_process_serving() {
    let mut world = World::real_process(Engine::Sqlite, "").await;
    let api = world.member(&world.firm(101).await, "worker").await.api;
    let upgrade = |world: &World| {
        let mut command = world.node.serve_command(&world.site);
        command.arg("--upgrade");
        command
    };
    run(upgrade(&world).env("CBA_SECRET", "not the secret of this database")).await.failed("another secret");
    run(world.site.cba(&["serve", "--upgrade"]).env("CBA_LISTEN", "127.0.0.1:0")).await.failed("no running gateway");

    // A successor that takes the sockets and then dies.
    let door = world.site.data_dir().join(format!("upgrade-{}.sock", world.node.addresses.public.port()));
    UnixStream::connect(door).await.unwrap().read_u8().await.unwrap();
    world.node.process().prints("goes on serving").await;
    api.get("/").await.expect(200);

    // A service manager hears of the successor before the old process ends.
    let manager = world.site.folder().join("notify.sock");
    let (notices, mut notice) = (UnixDatagram::bind(&manager).unwrap(), Vec::with_capacity(100));
    let successor = Process::spawn(upgrade(&world).env("NOTIFY_SOCKET", manager));
    world.node.process().finished().await.succeeded();
    soon("the notice arrives", notices.recv_buf(&mut notice)).await.unwrap();
    assert_eq!(String::from_utf8(notice).unwrap(), format!("MAINPID={}\nREADY=1", successor.id()));
    api.get("/").await.expect(200);
}
