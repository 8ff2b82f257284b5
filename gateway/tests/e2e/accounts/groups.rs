//! Groups, their links, and ALL.

use crate::harness::{Engine, PASSWORD, World, both_engines, json};

both_engines!(
    names_and_prefixes_are_checked_and_unique,
    firms_and_people_are_assigned_in_bulk_with_who_and_when,
    all_cannot_be_edited_and_gives_nothing,
    all_follows_every_change_at_once,
    all_is_repaired_every_six_hours_by_one_gateway,
);

async fn members_of_all(world: &World) -> Vec<serde_json::Value> {
    world.admin.get("/v1/groups/1/users").await.expect(200).column("username")
}

async fn names_and_prefixes_are_checked_and_unique(engine: Engine) {
    let world = World::start(engine).await;
    let create =
        |name: &str, prefix: &str| world.admin.post("/v1/groups", json!({ "name": name, "usernamePrefix": prefix }));
    let id = create("Čačak", "ca1").await.expect(201).string("/id");
    for prefix in ["c", "Veliko", "sa.tackom", "čačak", &"a".repeat(21)] {
        create("druga", prefix).await.invalid(&["usernamePrefix"]);
    }
    create(&"n".repeat(101), "ok").await.invalid(&["name"]);
    for (name, prefix) in [("ČAČAK", "ok"), ("druga", "ca1"), ("all", "ok")] {
        create(name, prefix).await.refused(409, "duplicate");
    }
    world.admin.delete(&format!("/v1/groups/{id}")).await.expect(204);
    assert_ne!(create("Čačak", "ca1").await.string("/id"), id, "an old import file must not reach the new group");
}

async fn firms_and_people_are_assigned_in_bulk_with_who_and_when(engine: Engine) {
    let world = World::start(engine).await;
    let _firms = (world.firm(101).await, world.firm(102).await);
    let (first, second) = (world.user("first", &[]).await, world.user("second", &[]).await);
    let group = format!("/v1/groups/{}", world.group("both", &[]).await);
    let (firms, users) = (format!("{group}/firms"), format!("{group}/users"));
    world.admin.post(&firms, json!({ "firmIds": [101, 999] })).await.invalid(&["firmIds"]);
    world.admin.post(&users, json!({ "userIds": [first.id, uuid::Uuid::new_v4()] })).await.invalid(&["userIds"]);
    for links in [&firms, &users] {
        assert_eq!(world.admin.get(links).await["total"], 0);
    }

    world.advance(60);
    let assigned_at = json!(world.clock.now());
    for added in [2, 0] {
        assert_eq!(world.admin.post(&firms, json!({ "firmIds": [101, 102] })).await["added"], added);
        assert_eq!(world.admin.post(&users, json!({ "userIds": [first.id, second.id] })).await["added"], added);
        world.advance(60);
    }
    for links in [&firms, &users] {
        let links = world.admin.get(links).await;
        assert_eq!(
            (links.column("assignedBy"), &links.column("assignedAt")[1]),
            (vec![json!("admin"); 2], &assigned_at)
        );
    }
    assert_eq!(world.login("second", PASSWORD).await["firms"].as_array().unwrap().len(), 2);
    world.admin.delete(&group).await.refused(409, "in_use");
}

async fn all_cannot_be_edited_and_gives_nothing(engine: Engine) {
    let world = World::start(engine).await;
    let all = world.admin.get("/v1/groups").await;
    assert_eq!((all.column("name"), all.column("usernamePrefix")), (vec![json!("ALL")], vec![json!(null)]));
    let (first, second) = (world.firm(101).await, world.firm(102).await);
    let (worker, stranger) = (world.member(&first, "worker").await, world.member(&second, "stranger").await);
    let (_, manager) = world.cga("manager", &[first.group]).await;
    for call in [
        world.admin.patch("/v1/groups/1", json!({ "name": "SVI" })),
        world.admin.delete("/v1/groups/1"),
        world.admin.post("/v1/groups/1/users", json!({ "userIds": [worker.id] })),
        world.admin.delete(&format!("/v1/groups/1/users/{}", worker.id)),
    ] {
        call.await.refused(409, "all_group_fixed");
    }
    assert_eq!(world.admin.get("/v1/groups/1/firms").await.column("id"), [101, 102]);
    assert_eq!(members_of_all(&world).await, ["manager", "stranger", "worker"]);
    worker.admin.post("/api/auth/select-firm", json!({ "firmId": 102 })).await.expect(403);
    for path in ["/v1/groups/1/users", "/v1/firms/102", &format!("/v1/users/{}", stranger.id)] {
        manager.get(path).await.expect(404);
    }
}

async fn all_follows_every_change_at_once(engine: Engine) {
    let world = World::start(engine).await;
    let firm = world.firm(101).await;
    let (mapped, _) = (world.user("mapped", &[firm.group]).await, world.user("unmapped", &[firm.group]).await);
    world.user("outsider", &[]).await;
    world.map(101, &mapped.id, json!({ "korid": 7 })).await;
    let (admin, group) = (&world.admin, format!("/v1/groups/{}", firm.group));
    let both = json!(["mapped", "unmapped"]);
    for (change, members) in [
        (admin.patch(&group, json!({ "active": false })), json!(["mapped"])),
        (admin.patch(&group, json!({ "active": true })), both.clone()),
        (admin.delete("/v1/groups/1/firms/101"), json!([])),
        (admin.post("/v1/groups/1/firms", json!({ "firmIds": [101] })), both),
        (admin.delete(&format!("{group}/firms/101")), json!(["mapped"])),
        (admin.delete(&format!("/v1/firms/101/mappings/{}", mapped.id)), json!([])),
    ] {
        assert!(change.await.status < 300);
        assert_eq!(json!(members_of_all(&world).await), members);
    }
}

async fn all_is_repaired_every_six_hours_by_one_gateway(engine: Engine) {
    let world = World::start(engine).await;
    let (firm, second) = (world.firm(101).await, world.second_gateway().await);
    world.user("worker", &[firm.group]).await;
    let repairs = async || {
        let jobs = [&world.node, &second].map(|node| node.gateway().directory().run_due_jobs());
        futures_util::future::try_join_all(jobs)
            .await
            .unwrap()
            .concat()
            .iter()
            .filter(|job| **job == "repair-all-group")
            .count()
    };
    repairs().await;
    world.execute("UPDATE cba_user_groups SET acc_id = (SELECT acc_id FROM cba_users WHERE username = 'admin') WHERE group_id = 1").await;
    world.advance(6 * 3600 - 1);
    assert_eq!((repairs().await, members_of_all(&world).await), (0, vec![json!("admin")]));
    world.advance(1);
    assert_eq!((repairs().await, members_of_all(&world).await), (1, vec![json!("worker")]));
}
