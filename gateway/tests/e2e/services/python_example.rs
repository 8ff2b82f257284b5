//! `examples/verify_context.py` as a firm's service, with PyJWT's own defaults and the system's clock.

use cba_directory::Clock;

use super::{
    manual::project_file,
    programs::{listening, local_url, python},
};
use crate::harness::*;

/// The example as firm 101's service, and the way straight to it.
async fn start_example(world: &World) -> (Process, Api) {
    let (mut command, port) = (python(), free_port());
    command.arg(project_file("examples/verify_context.py"));
    command.args(["--gateway", &world.public.url, "--firm", "101", "--port", &port.to_string()]);
    (listening(&mut command, port).await, Api::new(local_url(port)))
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn it_accepts_its_own_firms_context_and_nothing_else() {
    let world = World::start(Engine::Sqlite).await;
    let (_example, direct) = start_example(&world).await;
    let member = world.member_at(101, &direct.url).await;
    world.map(101, &member.id, json!({ "korid": 17 })).await;
    let caller = member.api.get("/").await.expect(200).json;
    assert_eq!(caller, json!({ "username": "member101", "korid": 17, "obligations": null }));

    let misdirected = world.member_at(102, &direct.url).await.api.get("/").await.expect(401);
    assert_eq!(misdirected["error"], "Audience doesn't match");
    direct.get("/").header("x-cba-username", "member101").await.expect(401);
    direct.get("/").header("x-cba-context", member.api.token()).await.expect(401);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn it_refuses_nobody_across_a_rotation_or_when_its_clock_is_slow() {
    // The gateway starts in the past, so that its new key begins to sign at the example's present.
    let site = Site::new(Engine::Sqlite, "").await;
    let clock = Clock::manual(Clock::system().now().plus_seconds(-600));
    let node = Node::in_process(&site, &clock).await;
    let mut world = World { public: node.public.clone(), admin: node.admin.clone(), clock, node, site };
    world.renew_admin().await;
    let (_example, direct) = start_example(&world).await;
    let firm = world.firm(101).await;
    let worker = world.user("worker", &[firm.group]).await;
    let new_key = world.admin.request("POST", "/v1/signing-keys/rotate").await.expect(201).string("/id");

    let mut signers = Vec::new();
    for seconds in [599, 1, 20] {
        world.advance(seconds);
        let seen = world.sign_in(&worker, 101).await.api.get("/").await.expect(200);
        let context = seen.string("/headers/x-cba-context");
        direct.get("/").header("x-cba-context", &context).await.expect(200);
        signers.push(jsonwebtoken::decode_header(&context).unwrap().kid.unwrap());
    }
    assert_eq!(signers.iter().map(|key| *key == new_key).collect::<Vec<_>>(), [false, true, true]);
}
