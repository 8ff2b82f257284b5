//! `ETag` and `If-Match`.

use futures_util::future::join;

use crate::{harness::*, pages::scene::Scene};

both_engines!(
    every_record_refuses_a_change_to_a_version_that_is_gone,
    of_two_gateways_that_hold_one_version_only_one_saves,
    the_header_is_read_strictly_and_tells_a_stranger_nothing,
);

async fn every_record_refuses_a_change_to_a_version_that_is_gone(engine: Engine) {
    let scene = Scene::start(engine).await;
    scene.furnish().await;
    let (api, worker) = (&scene.world.admin, &scene.worker.id);
    let grant = api.get("/v1/grant-assignments?role=approver").await.string("/items/0/id");
    for (method, path, change) in [
        ("PATCH", format!("/v1/users/{worker}"), json!({"lastName": "New"})),
        ("PATCH", format!("/v1/groups/{}", scene.north), json!({"name": "New"})),
        ("PATCH", "/v1/firms/101".into(), json!({"name": "New"})),
        ("PUT", format!("/v1/firms/101/mappings/{worker}"), json!({"korid": 2})),
        ("PUT", "/v1/firms/101/profiles".into(), json!({"10": "menadzer", "9": "magacioner"})),
        ("PATCH", "/v1/capabilities/orders%3Aapprove".into(), json!({"title": "New"})),
        ("PATCH", "/v1/roles/magacioner".into(), json!({"description": "New"})),
        ("PATCH", format!("/v1/units/{}", scene.team), json!({"name": "New"})),
        ("PATCH", format!("/v1/grant-assignments/{grant}"), json!({"basedOn": "New"})),
        ("PUT", "/v1/route-tables/warehouse".into(), json!({"rules": []})),
        ("PUT", "/v1/policies/rbac".into(), json!({"shadowVersion": 2})),
        ("DELETE", format!("/v1/service-keys/{}", scene.world.service_key(101).await.0), json!({})),
    ] {
        let send = |method, tag: &str| api.request(method, &path).header("if-match", tag).json(change.clone());
        let old = api.get(&path).await.expect(200).header("etag");
        let saved = send(method, &old).await;
        assert!(saved.status < 300, "{path}: {}", saved.text());
        let new = api.get(&path).await.header("etag");
        send(method, &old).await.refused(412, "record_changed");
        if !path.ends_with("profiles") {
            send("DELETE", &old).await.refused(412, "record_changed");
        }
        assert_eq!(api.get(&path).await.header("etag"), new, "{path}");
        assert_ne!(send(method, &new).await.status, 412, "{path}");
    }
}

async fn of_two_gateways_that_hold_one_version_only_one_saves(engine: Engine) {
    let world = World::start(engine).await;
    let second = world.second_gateway().await;
    let gateways = [world.admin.clone(), world.admin.at(&second.admin)];
    world.admin.post("/v1/capabilities", json!({"key": "orders:read", "title": "Read"})).await.expect(201);
    let group = format!("/v1/groups/{}", world.group("first", &[]).await);
    // One is read from the database, and the other from each gateway's memory.
    for (path, field) in [(group.as_str(), "name"), ("/v1/capabilities/orders:read", "title")] {
        let mut tag = world.admin.get(path).await.header("etag");
        for round in 0..10 {
            let save = |n: usize| {
                gateways[n].patch(path, json!({field: format!("{round} {n}")})).header("if-match", &tag).into_future()
            };
            let (one, other) = join(save(0), save(1)).await;
            let winner = usize::from(one.status != 200);
            assert_eq!([one.status, other.status], [[200, 412], [412, 200]][winner]);
            let saved = gateways[winner].get(path).await;
            assert_eq!(saved[field], format!("{round} {winner}"));
            tag = saved.header("etag");
        }
    }
}

async fn the_header_is_read_strictly_and_tells_a_stranger_nothing(engine: Engine) {
    let world = World::start(engine).await;
    let path = format!("/v1/users/{}", world.user("worker", &[]).await.id);
    let tag = world.admin.get(&path).await.header("etag");
    world.login("worker", PASSWORD).await.expect(200);
    let save = |api: &Api, tag: &str| api.patch(&path, json!({})).header("if-match", tag);
    for matching in [tag.as_str(), "*", &format!("\"other\", {tag}")] {
        save(&world.admin, matching).await.expect(200);
    }
    for other in ["", "\"other\"", tag.trim_matches('"'), &format!("W/{tag}")] {
        save(&world.admin, other).await.refused(412, "record_changed");
    }

    let (_, stranger) = world.cga("stranger", &[world.group("elsewhere", &[]).await]).await;
    for guess in [tag.as_str(), "\"other\""] {
        save(&stranger, guess).await.refused(404, "not_found");
    }
    assert_eq!(stranger.get(&path).await.expect(404).header("etag"), "");
    world.admin.put("/v1/route-tables/gone", json!({"rules": []})).header("if-match", "*").await.expect(412);
    world.admin.post("/v1/groups", json!({"name": "new"})).header("if-match", &tag).await.expect(412);
}
