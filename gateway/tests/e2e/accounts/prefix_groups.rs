//! Which group gives a new account its prefix.

use crate::harness::{Engine, World, both_engines, json, pluck};

both_engines!(any_group_of_a_cga_gives_its_prefix_or_its_lack_of_one);

async fn any_group_of_a_cga_gives_its_prefix_or_its_lack_of_one(engine: Engine) {
    let world = World::start(engine).await;
    for (id, prefix) in [(7, Some("bjn")), (8, Some("kpr")), (9, None), (10, Some("tudja"))] {
        let group = json!({ "id": id, "name": format!("group {id}"), "usernamePrefix": prefix });
        world.admin.post("/v1/groups", group).await.expect(201);
    }
    let (_, cga) = world.cga("manager", &[7, 8, 9]).await;
    let new = |name: &str, groups: &[i64], chosen: i64| json!({ "username": name, "email": format!("{name}@example.com"), "groupIds": groups, "prefixGroupId": chosen });
    let users = [new("prvi", &[7], 8), new("drugi", &[7], 9), new("treci", &[7, 9], 9)];
    let report = cga.post("/v1/users/bulk", json!({ "users": users })).await.expect(200);
    assert_eq!(pluck(&report["rows"], "username"), json!(["kpr.prvi", "drugi", "treci"]));
    assert_eq!(cga.get("/v1/users?username=kpr.prvi").await.column("groupIds"), [json!([7])]);
    assert_eq!(world.admin.post("/v1/users", new("peti", &[7, 9], 9)).await.expect(201)["username"], "peti");

    for not_theirs in [1, 10, 11] {
        cga.post("/v1/users", new("sesti", &[7], not_theirs)).await.invalid(&["prefixGroupId"]);
    }
    cga.post("/v1/users", new("tudja.sesti", &[7], 9)).await.invalid(&["username"]);
}
