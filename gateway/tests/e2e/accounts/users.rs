//! Creating, naming, changing and listing accounts.

use futures_util::future::join;

use crate::harness::{Engine, PASSWORD, World, both_engines, json};

both_engines!(
    the_prefix_comes_from_the_chosen_group_or_the_first_that_has_one,
    every_fault_is_named_and_a_duplicate_is_a_conflict,
    deleting_deactivates_and_a_change_of_type_ends_the_sessions,
    the_last_active_csa_stays,
    two_csas_cannot_remove_each_other_at_once,
    lists_page_filter_and_search,
);

async fn the_prefix_comes_from_the_chosen_group_or_the_first_that_has_one(engine: Engine) {
    let world = World::start(engine).await;
    let plain = world.group("plain", &[]).await;
    let group = async |prefix: &str| {
        world.admin.post("/v1/groups", json!({ "name": prefix, "usernamePrefix": prefix })).await.expect(201)["id"]
            .clone()
    };
    let (bjn, kpr) = (group("bjn").await, group("kpr").await);
    for (index, (typed, groups, chosen, expected)) in [
        ("Magacin1", json!([plain, kpr, bjn]), json!(null), "kpr.magacin1"),
        ("magacin1", json!([kpr, bjn]), bjn.clone(), "bjn.magacin1"),
        ("bjn.Магацин", json!([bjn]), json!(null), "bjn.магацин"),
        ("magacin1", json!([plain]), json!(null), "magacin1"),
    ]
    .into_iter()
    .enumerate()
    {
        let fields = json!({ "email": format!("{index}@example.com"), "groupIds": groups, "prefixGroupId": chosen });
        assert_eq!(world.user_with(typed, fields).await.username, expected);
    }
    let create = |name: &str, groups, chosen| {
        world.admin.post(
            "/v1/users",
            json!({ "username": name, "email": "x@example.com", "groupIds": groups, "prefixGroupId": chosen }),
        )
    };
    create("bjn.lažni", json!([plain]), json!(null)).await.invalid(&["username"]);
    create("prodaja", json!([kpr]), bjn).await.invalid(&["prefixGroupId"]);

    let path = format!("/v1/users/{}", world.admin.get("/v1/users?username=bjn.magacin1").await.string("/items/0/id"));
    assert_eq!(world.admin.patch(&path, json!({ "groupIds": [kpr] })).await.expect(200)["username"], "bjn.magacin1");
    assert_eq!(world.admin.patch(&path, json!({ "username": "kpr.sef" })).await.expect(200)["username"], "bjn.kpr.sef");
}

async fn every_fault_is_named_and_a_duplicate_is_a_conflict(engine: Engine) {
    let world = World::start(engine).await;
    world.user_with("worker", json!({ "phone": "064/123-456" })).await;
    let other = format!("/v1/users/{}", world.user("other", &[]).await.id);
    let broken = json!({
        "username": "a", "email": format!("{}@example.com", "a".repeat(89)), "phone": "pozovi", "password": "x",
        "firstName": "dva\nreda", "groupIds": [1, 99],
    });
    let fields = ["groupIds", "groupIds", "password", "username", "email", "phone", "firstName"];
    world.admin.post("/v1/users", broken).await.invalid(&fields);
    world
        .admin
        .post("/v1/users", json!({ "username": "third", "email": "t@example.com", "roleTyp": "CSA" }))
        .await
        .invalid(&["roleTyp"]);
    world.admin.patch(&other, json!({ "status": "locked" })).await.invalid(&["status"]);

    for (field, value) in [("username", "WORKER"), ("email", "Worker@Example.com"), ("phone", "064 123456")] {
        let mut user = json!({ "username": "third", "email": "third@example.com" });
        user[field] = json!(value);
        for call in [world.admin.post("/v1/users", user), world.admin.patch(&other, json!({ field: value }))] {
            assert_eq!(call.await.refused(409, "duplicate")["errors"][0]["field"], field);
        }
    }
    assert_eq!(world.admin.get("/v1/users").await["total"], 3);
}

async fn deleting_deactivates_and_a_change_of_type_ends_the_sessions(engine: Engine) {
    let world = World::start(engine).await;
    let firm = world.firm(101).await;
    let worker = world.member(&firm, "worker").await;
    let path = format!("/v1/users/{}", worker.id);
    world.admin.patch(&path, json!({ "firstName": "Prva", "roleType": "USER" })).await.expect(200);
    worker.api.get("/x").await.expect(200);
    world.admin.patch(&path, json!({ "roleType": "CGA" })).await.expect(200);
    worker.api.get("/x").await.refused(401, "session_ended");

    world.admin.delete(&path).await.expect(204);
    let account = world.admin.get(&path).await.expect(200);
    assert_eq!((&account["status"], &account["firstName"]), (&json!("inactive"), &json!("Prva")));
    assert_eq!(world.admin.get(&format!("/v1/logins?userId={}", worker.id)).await["total"], 1);
}

async fn the_last_active_csa_stays(engine: Engine) {
    let world = World::start(engine).await;
    let own = format!("/v1/users/{}", world.admin.get("/api/auth/me").await.string("/user/id"));
    let second = format!("/v1/users/{}", world.user_with("second", json!({ "roleType": "CSA" })).await.id);
    world.admin.patch(&second, json!({ "status": "suspended" })).await.expect(200);
    for change in [json!({ "roleType": "CGA" }), json!({ "status": "inactive" }), json!({ "status": "suspended" })] {
        world.admin.patch(&own, change).await.refused(409, "last_csa");
    }
    world.admin.delete(&own).await.refused(409, "last_csa");
    world.admin.patch(&second, json!({ "status": "active" })).await.expect(200);
    world.admin.delete(&own).await.expect(204);
}

async fn two_csas_cannot_remove_each_other_at_once(engine: Engine) {
    let world = World::start(engine).await;
    let other_gateway = world.second_gateway().await;
    let mut survivor = (world.admin.get("/api/auth/me").await.string("/user/id"), world.admin.clone());
    for round in 0..8 {
        let rival = json!({ "username": format!("rival{round}"), "email": format!("{round}@example.com"), "password": PASSWORD, "roleType": "CSA" });
        let rival_id = survivor.1.post("/v1/users", rival).await.expect(201).string("/id");
        let token = world.login(&format!("rival{round}"), PASSWORD).await.string("/clusterToken");
        let rival = (rival_id, other_gateway.admin.bearer(&token));
        // In even rounds each removes the other, and in odd rounds themselves.
        let (first, second) = if round % 2 == 0 { (&rival.0, &survivor.0) } else { (&survivor.0, &rival.0) };
        let (first, second) = (
            survivor.1.at(&world.admin).delete(&format!("/v1/users/{first}")),
            rival.1.delete(&format!("/v1/users/{second}")),
        );
        let (first, second) = join(first.into_future(), second.into_future()).await;
        assert!((first.status == 204) != (second.status == 204), "{} and {}", first.status, second.status);
        if rival.1.get("/v1/users").await.status == 200 {
            survivor = rival;
        }
        assert_eq!(survivor.1.get("/v1/users?roleType=CSA&status=active").await.expect(200)["total"], 1);
    }
}

async fn lists_page_filter_and_search(engine: Engine) {
    let world = World::start(engine).await;
    let firm = world.firm(101).await;
    world
        .user_with("blagajna", json!({ "firstName": "Blagajna", "lastName": "Đerdap", "groupIds": [firm.group] }))
        .await;
    world.user_with("magacin_a", json!({ "lastName": "Čačak" })).await;
    world.user("magacinxa", &[]).await;
    for (query, names) in [
        ("pageSize=2&page=1", json!(["admin", "blagajna"])),
        ("q=DJERDAP+blag", json!(["blagajna"])),
        ("q=%C4%8Ca%C4%8Dak", json!(["magacin_a"])),
        ("q=n_a", json!(["magacin_a"])),
        ("q=%25", json!([])),
        ("q=%27+OR+1%3D1", json!([])),
        ("firmId=101&status=", json!(["blagajna"])),
        ("roleType=CSA", json!(["admin"])),
        ("page=9", json!([])),
    ] {
        assert_eq!(
            json!(world.admin.get(&format!("/v1/users?{query}")).await.expect(200).column("username")),
            names,
            "{query}"
        );
    }
    assert_eq!(world.admin.get("/v1/users?pageSize=1&page=2").await["total"], 4);
    for (query, field) in
        [("page=0", "page"), ("pageSize=1001", "pageSize"), ("status=asleep", "status"), ("groupId=x", "groupId")]
    {
        world.admin.get(&format!("/v1/users?{query}")).await.invalid(&[field]);
    }
    world.admin.get("/v1/users?q=%00").await.expect(422);
}
