//! A project manager staffs their project, themselves or through the firm's service.

use super::{give, grant_path};
use crate::harness::{Engine, World, both_engines, claims, json};

both_engines!(a_project_manager_staffs_their_project, a_change_of_role_or_location_is_in_the_audit_trail);

async fn a_project_manager_staffs_their_project(engine: Engine) {
    let world = World::start(engine).await;
    world.apply_catalog("construction").await;
    let (firm, other) = (world.firm_with(101, json!({ "routeTable": "construction" })).await, world.firm(102).await);
    let (bridge, school) =
        (world.unit(101, "project", "bridge", &[]).await, world.unit(101, "project", "school", &[]).await);
    let (manager, worker) =
        (world.user("manager", &[firm.group, other.group]).await, world.member(&firm, "worker").await);
    world.grant(101, &manager.id, json!({ "roles": ["PROJECT_MANAGER"], "scopeUnitId": bridge })).await;
    let elsewhere = world.grant(102, &manager.id, json!({ "roles": ["OWNER"] })).await;
    let (abroad, manager) = (world.sign_in(&manager, 102).await, world.sign_in(&manager, 101).await);
    assert_eq!(
        claims(manager.api.token())["projectRoles"],
        json!([{ "projectId": "bridge", "role": "PROJECT_MANAGER" }])
    );

    let (key_id, key) = world.service_key(101).await;
    let context =
        manager.api.post("/api/projects/bridge/team", json!({})).await.expect(200).string("/headers/x-cba-context");
    let (alone, foreman) = (world.node.admin.bearer(&key), json!({ "roles": ["FOREMAN"], "scopeUnitId": bridge }));
    let service = alone.header("x-cba-context", &context);
    give(&service, &worker.id, foreman.clone()).await.expect(403);
    let to_key = json!({ "firmId": 101, "assignedTo": { "serviceKeyId": key_id }, "capabilities": ["team:add"] });
    world.admin.post("/v1/grant-assignments", to_key).await.expect(201);
    give(&alone, &worker.id, foreman.clone()).await.expect(403);
    let foreign = abroad.api.get("/").await.string("/headers/x-cba-context");
    give(&alone.header("x-cba-context", &foreign), &worker.id, foreman.clone()).await.expect(403);
    service.get(&grant_path(&elsewhere)).await.expect(404);
    assert_eq!(service.get("/v1/grant-assignments").await.column("firmId"), [101]);

    for giver in [&manager.admin, &service] {
        give(giver, &worker.id, json!({ "roles": ["FOREMAN"], "scopeUnitId": school })).await.expect(403);
        give(giver, &worker.id, json!({ "roles": ["OWNER"] })).await.expect(403);
        let given = give(giver, &worker.id, foreman.clone()).await.expect(201);
        assert_eq!(given["createdById"], manager.id);
        worker.api.get("/api/projects/bridge/logbook").await.expect(200);
        giver.delete(&grant_path(&given.string("/id"))).await.expect(204);
        worker.api.get("/api/projects/bridge/logbook").await.expect(403);
    }
    assert_eq!(
        world.admin.get("/v1/audit?action=GRANT_REVOKED").await.column("actor"),
        ["manager (key:service)", "manager"]
    );
    world.advance(3600);
    give(&service, &worker.id, foreman).await.expect(401);
}

async fn a_change_of_role_or_location_is_in_the_audit_trail(engine: Engine) {
    let world = World::start(engine).await;
    world.apply_catalog("warehouse").await;
    let worker = world.user("worker", &[world.firm(101).await.group]).await;
    let (north, south) =
        (world.unit(101, "location", "north", &[]).await, world.unit(101, "location", "south", &[]).await);
    let grant = grant_path(&world.grant(101, &worker.id, json!({ "roles": ["magacioner"] })).await);
    for change in [
        json!({ "roles": ["sef"], "scopeUnitId": north }),
        json!({ "scopeUnitId": south }),
        json!({ "basedOn": "7/27" }),
    ] {
        world.admin.patch(&grant, change).await.expect(200);
    }
    let trail = async |action: &str| {
        world.admin.get(&format!("/v1/audit?firmId=101&userId={}&action={action}", worker.id)).await
    };
    assert_eq!(
        trail("USER_ROLE_CHANGED").await.column("newValue"),
        [json!({ "roles": ["sef"] }), json!({ "roles": ["magacioner"] })]
    );
    let moves = trail("LOCATION_ASSIGNED").await;
    assert_eq!(moves["total"], 2);
    assert_eq!([moves.string("/items/0/oldValue/key"), moves.string("/items/0/newValue/key")], ["north", "south"]);
}
