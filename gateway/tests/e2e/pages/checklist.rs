//! A firm's checklist, and the live check of its service.

use axum::{Router, routing::get};
use http::StatusCode;

use super::{draft::Draft, scene::Scene};
use crate::harness::*;

both_engines!(each_gap_is_named_and_linked);

async fn each_gap_is_named_and_linked(engine: Engine) {
    let scene = Scene::start(engine).await;
    let (world, mut admin, page) = (&scene.world, scene.console("admin").await, "/firms/300");
    world.admin.post("/v1/firms", json!({"id": 300, "name": "Istok"})).await.expect(201);
    let bare = admin.open(page).await.shows("Ready for work: 1 of 8").shows("every request to it is refused");
    bare.shows("/firms/300/edit#place-routeTable").shows("/firms/300/groups");

    world.route_table("empty", json!([])).await;
    world.change_firm(300, json!({"routeTable": "empty"})).await;
    admin.open(page).await.shows("has no rule").shows("/route-tables/empty/rule");

    let (form, south) = ("/firms/300/groups", scene.south.to_string());
    admin.submit(form, &[("name", "Sever")]).await.expect(409);
    admin.submit(form, &[("groupId", &south)]).await.expect(303);
    world.change_firm(300, json!({"routeTable": "warehouse"})).await;
    admin.open(page).await.shows("Active users: 2.").shows("Without a role: 2 of 2.").shows("Unmapped: 2 of 2.");
    world.admin.patch(&format!("/v1/groups/{south}"), json!({"active": false})).await.expect(200);
    admin.open(page).await.shows("Its group, Jug, is inactive.");

    let mut cga = scene.console("sev.admin").await;
    cga.open("/firms/101").await.shows("Everyone has a role").shows("No allowed request is on record");
    cga.open("/firms/101/groups").await.expect(403);
    world.sign_in(&scene.worker, 101).await.api.get("/api/zaduznice").await.expect(200);
    eventually("the work shows", async || cga.open("/firms/101").await.text().contains("Latest work on record")).await;
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn the_service_is_asked_when_the_page_is_opened() {
    let scene = Scene::start(Engine::Sqlite).await;
    let (world, dead) = (&scene.world, DeadPort::reserve());
    let ill = Upstream::start(Router::new().route("/health", get(async || StatusCode::SERVICE_UNAVAILABLE))).await;
    let (mut admin, mut cga) = (scene.console("admin").await, scene.console("sev.admin").await);
    for (upstreams, health_path, finding) in [
        (json!([dead.url()]), Value::Null, "The connection was refused"),
        (json!([ill.url]), json!("/health"), "with the error 503"),
        (json!([ill.url.replace("http:", "https:")]), Value::Null, "No secure connection was made"),
        (json!([ill.url, dead.url()]), Value::Null, "Addresses that answer: 1 of 2."),
    ] {
        world.change_firm(101, json!({"upstreams": upstreams, "healthPath": health_path})).await;
        admin.open("/firms/101").await.shows(finding).shows("Change the address");
        cga.open("/firms/101").await.shows(finding).shows("Ask a cluster administrator.").lacks("127.0.0.1");
    }
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_new_firm_is_offered_the_usual_table_and_never_the_open_one() {
    let scene = Scene::start(Engine::Sqlite).await;
    let (world, mut admin) = (&scene.world, scene.console("admin").await);
    world.apply_catalog("construction").await;
    world.change_firm(102, json!({"routeTable": "members"})).await;
    world.firm(103).await;
    let form = admin.open("/firms/new").await.shows("<span>Warehouse <small>Requisitions");
    Draft::of(&form).set("name", "Istok").send(&mut admin, "/firms/new").await.expect(303);
    assert_eq!(world.admin.get("/v1/firms/104").await["routeTable"], "warehouse");
}
