//! Putting someone back, and many people joining many groups.

use crate::harness::{Api, Engine, PASSWORD, User, World, both_engines, json, pluck};

both_engines!(a_cga_puts_back_only_whom_they_took_out_last, many_people_join_many_groups_or_nobody_does);

async fn take_out(admin: &Api, group: i64, user: &User) {
    admin.delete(&format!("/v1/groups/{group}/users/{}", user.id)).await.expect(204);
}

async fn a_cga_puts_back_only_whom_they_took_out_last(engine: Engine) {
    let world = World::start(engine).await;
    let (ours, theirs) = (world.firm(101).await.group, world.firm(102).await.group);
    let lost = world.group("lost", &[]).await;
    let (manager, cga) = world.cga("manager", &[ours, lost]).await;
    let (_, rival) = world.cga("rival", &[theirs]).await;
    let add = |admin: &Api, group: i64, user: &User| {
        admin.post(&format!("/v1/groups/{group}/users"), json!({ "userIds": [user.id] }))
    };
    let taken_out = async |name: &str, group: i64| {
        let user = world.user(name, &[group]).await;
        take_out(&cga, group, &user).await;
        user
    };
    let mistake = taken_out("mistake", ours).await;
    let moved = taken_out("moved", ours).await;
    add(&world.admin, theirs, &moved).await.expect(200);
    let moved_on = taken_out("moved_on", ours).await;
    add(&world.admin, theirs, &moved_on).await.expect(200);
    take_out(&rival, theirs, &moved_on).await;
    let dismissed = taken_out("dismissed", ours).await;
    add(&cga, ours, &dismissed).await.expect(200);
    take_out(&world.admin, ours, &dismissed).await;
    let promoted = taken_out("promoted", ours).await;
    world.admin.patch(&format!("/v1/users/{}", promoted.id), json!({ "roleType": "CSA" })).await.expect(200);
    let shared = world.user("shared", &[ours, theirs]).await;
    take_out(&cga, ours, &shared).await;
    let elsewhere = taken_out("elsewhere", lost).await;
    take_out(&world.admin, lost, &manager).await;

    assert_eq!(cga.get("/v1/removed-users").await.expect(200).column("username"), ["mistake"]);
    for user in [&moved, &moved_on, &dismissed, &promoted, &shared, &elsewhere] {
        add(&cga, ours, user).await.invalid(&["userIds"]);
    }
    add(&rival, theirs, &mistake).await.invalid(&["userIds"]);
    cga.request("POST", &format!("/v1/users/{}/reset-password", mistake.id)).await.expect(404);
    assert_eq!(add(&cga, ours, &mistake).await.expect(200)["added"], 1);
    assert_eq!(world.login("mistake", PASSWORD).await["firm"]["id"], 101);
    assert_eq!(cga.get("/v1/removed-users").await["total"], 0);

    let operator = world.user_with("operator", json!({ "roleType": "CSA", "groupIds": [ours] })).await;
    take_out(&world.as_admin(&operator).await, ours, &mistake).await;
    world.admin.patch(&format!("/v1/users/{}", operator.id), json!({ "roleType": "CGA" })).await.expect(200);
    add(&world.as_admin(&operator).await, ours, &mistake).await.invalid(&["userIds"]);
}

async fn many_people_join_many_groups_or_nobody_does(engine: Engine) {
    let world = World::start(engine).await;
    let (home, second, theirs) =
        (world.firm(101).await.group, world.firm(102).await.group, world.firm(103).await.group);
    let (_, cga) = world.cga("manager", &[home, second]).await;
    let (first, other) = (world.user("first", &[home]).await.id, world.user("other", &[second]).await.id);
    let stranger = world.user("stranger", &[theirs]).await.id;
    let join = |users: &[&String], groups: &[i64]| {
        cga.post("/v1/memberships", json!({ "userIds": users, "groupIds": groups }))
    };

    join(&[&first, &stranger], &[home, second]).await.invalid(&["userIds"]);
    join(&[&first], &[second, theirs]).await.invalid(&["groupIds"]);
    join(&[&first; 100], &[second; 51]).await.invalid(&["groupIds"]);
    assert_eq!(cga.get(&format!("/v1/users/{first}")).await["groupIds"], json!([home]));
    assert_eq!(join(&[&first, &other], &[home, second]).await.expect(200)["added"], 2);
    for name in ["first", "other"] {
        assert_eq!(pluck(&world.login(name, PASSWORD).await["firms"], "id"), json!([101, 102]));
    }
}
