//! Which of a firm's addresses a request goes to.

use std::{collections::BTreeSet, fs};

use axum::{Router, routing::get};
use nix::sys::signal::Signal;

use crate::harness::*;

#[tokio::test]
async fn a_session_stays_on_one_upstream_on_every_gateway_until_that_one_is_gone() {
    let world = World::start(Engine::Sqlite).await;
    let services = [Echo::start("0").await, Echo::start("1").await, Echo::start("2").await];
    let firm = world.firm_with(101, json!({ "upstreams": services.each_ref().map(|service| &service.url) })).await;
    let (user, second) = (world.user("worker", &[firm.group]).await, world.second_gateway().await);
    let mut sessions = Vec::new();
    for _ in 0..40 {
        let api = world.sign_in(&user, 101).await.api;
        let home = api.get("/").await.string("/service");
        for api in [&api, &api.at(&second.public), &api] {
            assert_eq!(api.get("/").await["service"], home);
        }
        sessions.push((api, home));
    }
    assert_eq!(sessions.iter().map(|(_, home)| home).collect::<BTreeSet<_>>().len(), 3);

    world.change_firm(101, json!({ "upstreams": [services[1].url, services[0].url] })).await;
    for (api, home) in sessions {
        let now = api.get("/").await.expect(200).string("/service");
        assert!(now == home || home == "2");
    }
}

#[tokio::test]
async fn each_firm_has_its_own_health_path_and_a_session_leaves_an_upstream_that_fails_it() {
    let world = World::with(Engine::Sqlite, "upstream = { health_interval_seconds = 1, health_path = '/usual' }").await;
    let sickly = Upstream::start(Router::new().route("/usual", get("well")).route("/", get("sickly"))).await;
    let steady = Echo::start("steady").await;
    let firm = world.firm_with(101, json!({ "upstreams": [sickly.url, steady.url], "healthPath": "/own?full" })).await;
    let health = async || world.node.metric("cba_upstream_healthy", &[&sickly.url]).await;
    eventually("its own path is asked", async || !steady.seen().is_empty() && health().await == 0.0).await;
    assert_eq!((&steady.seen()[0]["path"], &steady.seen()[0]["query"]), (&json!("/own"), &json!("full")));
    let user = world.user("worker", &[firm.group]).await;
    for _ in 0..10 {
        assert_eq!(world.sign_in(&user, 101).await.api.get("/").await["service"], "steady");
    }
    run(&mut world.site.cba(&["check"])).await.failed("1 of the checks failed");

    world.change_firm(101, json!({ "healthPath": null })).await;
    eventually("the usual path is asked", async || steady.seen().iter().any(|seen| seen["path"] == "/usual")).await;
    assert_eq!(health().await, 1.0);
}

/// A real gateway whose names come from a file that the test rewrites.
struct Names {
    world: World,
    gateway: Process,
}

impl Names {
    async fn start(settings: &str, hosts: &str) -> Self {
        let mut world = World::real_process(Engine::Sqlite, settings).await;
        world.node.process().signal(Signal::SIGTERM);
        world.node.process().finished().await.succeeded();
        let file = world.site.folder().join("hosts");
        fs::write(&file, hosts).unwrap();
        let mut serve = world.node.serve_command(&world.site);
        let mut gateway = Process::spawn(serve.env("LD_PRELOAD", "libnss_wrapper.so").env("NSS_WRAPPER_HOSTS", file));
        gateway.prints("accepting connections").await;
        Self { world, gateway }
    }

    fn rewrite(&self, hosts: &str) {
        let (draft, file) = (self.world.site.folder().join("draft"), self.world.site.folder().join("hosts"));
        fs::write(&draft, hosts).unwrap();
        // The wrapper goes by the file's time, in whole seconds.
        fs::File::open(&draft).unwrap().set_modified(std::time::SystemTime::now() + PATIENCE).unwrap();
        fs::rename(draft, file).unwrap();
    }
}

#[tokio::test]
async fn an_old_address_is_dropped_when_another_firms_name_gets_it() {
    let names = Names::start("upstream.resolve_interval_seconds = 3600", "127.0.0.1 a.invalid\n").await;
    let service = Echo::start("whoever has the address").await;
    let first = names.world.member_at(101, &service.url.replace("127.0.0.1", "a.invalid")).await.api;
    first.get("/").await.expect(200);

    names.rewrite("127.0.0.1 b.invalid\n");
    let second = names.world.member_at(102, &service.url.replace("127.0.0.1", "b.invalid")).await.api;
    second.get("/").await.expect(200);
    eventually("the first firm has no address", async || first.get("/").await.status == 502).await;
    second.get("/").await.expect(200);
}

#[tokio::test]
async fn an_old_address_bridges_an_outage_and_then_expires() {
    let mut names = Names::start("upstream.resolve_interval_seconds = 1", "127.0.0.1 a.invalid\n").await;
    let service = Echo::start("firm 101").await;
    let api = names.world.member_at(101, &service.url.replace("127.0.0.1", "a.invalid")).await.api;
    api.get("/").await.expect(200);

    names.rewrite("127.0.0.1 other.invalid\n");
    names.gateway.prints("cannot resolve an upstream").await;
    api.get("/").await.expect(200);
    eventually("the address expires", async || api.get("/").await.status == 502).await;
}
