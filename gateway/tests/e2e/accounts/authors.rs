//! A record names its author by id too, which a rename does not change.

use crate::harness::{Engine, Value, World, both_engines, json};

both_engines!(an_author_is_known_by_id_after_their_name_has_changed_hands);

async fn an_author_is_known_by_id_after_their_name_has_changed_hands(engine: Engine) {
    let world = World::start(engine).await;
    let (ours, theirs) = (world.firm(101).await.group, world.group("theirs", &[101]).await);
    let (manager, cga) = world.cga("manager", &[ours]).await;
    let (rival_account, rival) = world.cga("rival", &[theirs]).await;
    let new = json!({ "username": "shared", "email": "shared@example.com", "groupIds": [theirs] });
    let shared = rival.post("/v1/users", new).await.expect(201).string("/id");
    world.admin.post(&format!("/v1/groups/{ours}/users"), json!({ "userIds": [shared] })).await.expect(200);
    let members = format!("/v1/units/{}/members", world.unit(101, "team", "a1", &[]).await);
    rival.post(&members, json!({ "userIds": [shared] })).await.expect(200);
    rival.post("/v1/service-keys", json!({ "name": "service", "firmId": 101 })).await.expect(201);
    let grant = json!({ "firmId": 101, "assignedTo": { "userId": shared }, "capabilities": ["admin:users_read"] });
    rival.post("/v1/grant-assignments", grant).await.expect(201);
    for (id, name) in [(&rival_account.id, "renamed"), (&manager.id, "rival")] {
        world.admin.patch(&format!("/v1/users/{id}"), json!({ "username": name })).await.expect(200);
    }

    let lists = [
        ("/v1/users?q=shared", "createdBy"),
        ("/v1/service-keys", "createdBy"),
        ("/v1/grant-assignments", "createdBy"),
        (members.as_str(), "assignedBy"),
    ];
    for (list, field) in lists {
        let known = [json!("rival"), json!(rival_account.id)];
        for (reader, expected) in
            [(&world.admin, known.clone()), (&rival, known), (&cga, [json!("(hidden)"), Value::Null])]
        {
            let page = reader.get(list).await.expect(200);
            assert_eq!([page.column(field), page.column(&format!("{field}Id"))].concat(), expected, "{list}");
        }
    }
    assert!(!cga.get("/v1/audit?pageSize=1000").await.expect(200).text().contains(&rival_account.id));

    let admin = world.admin.get("/v1/users?username=admin").await;
    assert_eq!(admin.column("createdById"), [Value::Null]);
    for list in ["firms", "users?q=shared"] {
        assert_eq!(cga.get(&format!("/v1/groups/{ours}/{list}")).await.column("assignedById"), admin.column("id"));
    }
    let module = crate::policies::modules::always(&json!({ "allow": false }));
    let version = world.admin.request("POST", "/v1/policies/extra/versions").body(module).await.expect(201);
    assert_eq!(version["createdById"], admin.string("/items/0/id"));
}
