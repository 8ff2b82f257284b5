//! How far a CGA's authority goes, above all over an account that two customers share.

use crate::harness::{Api, Engine, Firm, PASSWORD, User, World, both_engines, json};

both_engines!(
    a_cga_creates_only_users_and_only_in_their_own_groups,
    a_cga_changes_only_a_user_who_is_wholly_theirs,
    for_a_shared_account_a_cga_manages_only_their_own_side,
    another_customer_is_absent_from_every_list_even_in_a_shared_firm,
    a_cga_loses_their_authority_with_their_group,
);

struct Customers {
    world: World,
    ours: Firm,
    theirs: Firm,
    cga: Api,
    own: User,
    shared: User,
    stranger: User,
}

async fn customers(engine: Engine) -> Customers {
    let world = World::start(engine).await;
    let (ours, theirs) = (world.firm(101).await, world.firm(102).await);
    let (_, cga) = world.cga("manager", &[ours.group]).await;
    let own = world.user("own", &[ours.group]).await;
    let shared = world.user("shared", &[ours.group, theirs.group]).await;
    let stranger = world.user("stranger", &[theirs.group]).await;
    Customers { world, ours, theirs, cga, own, shared, stranger }
}

async fn a_cga_creates_only_users_and_only_in_their_own_groups(engine: Engine) {
    let Customers { world, ours, theirs, cga, stranger, .. } = customers(engine).await;
    let create = |role: &str, groups: &[i64]| {
        cga.post(
            "/v1/users",
            json!({ "username": "new", "email": "new@example.com", "roleType": role, "groupIds": groups }),
        )
    };
    for role in ["CGA", "CSA"] {
        create(role, &[ours.group]).await.expect(403);
        let row = json!({ "username": "new", "email": "new@example.com", "roleType": role, "groupIds": [ours.group] });
        cga.post("/v1/users/bulk", json!({ "users": [row] })).await.invalid(&["users[0].roleType"]);
    }
    for groups in [&[][..], &[theirs.group], &[ours.group, theirs.group], &[1]] {
        create("USER", groups).await.invalid(&["groupIds"]);
    }
    assert_eq!(create("USER", &[ours.group]).await.expect(201)["createdBy"], "manager");
    cga.post(&format!("/v1/groups/{}/users", ours.group), json!({ "userIds": [stranger.id] }))
        .await
        .invalid(&["userIds"]);
    assert_eq!(world.login("stranger", PASSWORD).await["firm"]["id"], 102);
}

async fn a_cga_changes_only_a_user_who_is_wholly_theirs(engine: Engine) {
    let Customers { world, ours, theirs, cga, own, shared, stranger } = customers(engine).await;
    let (colleague, _) = world.cga("colleague", &[ours.group]).await;
    let operator = world.user_with("operator", json!({ "roleType": "CSA", "groupIds": [ours.group] })).await;
    // A group that is switched off today leads to its firms again tomorrow.
    let dormant_group = world.group("dormant", &[theirs.id]).await;
    let dormant = world.user("dormant", &[ours.group, dormant_group]).await;
    world.admin.patch(&format!("/v1/groups/{dormant_group}"), json!({ "active": false })).await.expect(200);

    for (user, status) in
        [(&shared, 403), (&dormant, 403), (&colleague, 403), (&operator, 403), (&stranger, 404), (&own, 200)]
    {
        let path = format!("/v1/users/{}", user.id);
        cga.patch(&path, json!({ "roleType": "CSA", "status": "suspended" })).await.expect(status.max(403));
        for change in [
            json!({ "password": "Preuzeta123" }),
            json!({ "passwordHash": bcrypt::hash("x", 4).unwrap() }),
            json!({ "username": "renamed" }),
            json!({ "email": "manager+x@example.com" }),
            json!({ "status": "suspended" }),
        ] {
            cga.patch(&path, change).await.expect(status);
        }
        cga.request("POST", &format!("{path}/reset-password")).await.expect(status);
        assert_eq!(cga.delete(&path).await.status, if status == 200 { 204 } else { status });
        assert_eq!(world.login(&user.username, PASSWORD).await.status == 200, status != 200);
    }
    let seen_by_csa = world.admin.get(&format!("/v1/users/{}", own.id)).await;
    assert_eq!((&seen_by_csa["passwordSetBy"], &seen_by_csa["emailSetBy"]), (&json!("manager"), &json!("manager")));
    cga.delete(&format!("/v1/groups/{}/users/{}", ours.group, colleague.id)).await.expect(403);
}

async fn for_a_shared_account_a_cga_manages_only_their_own_side(engine: Engine) {
    let Customers { world, ours, theirs, cga, shared, .. } = customers(engine).await;
    let path = format!("/v1/users/{}", shared.id);
    let seen = cga.get(&path).await.expect(200);
    assert_eq!((&seen["groupIds"], &seen["editable"]), (&json!([ours.group]), &json!(false)));
    assert_eq!(cga.get(&format!("{path}/firms")).await.column("firmId"), [101]);
    for filter in [format!("groupId={}", theirs.group), "firmId=102".to_owned()] {
        assert_eq!(cga.get(&format!("/v1/users?{filter}")).await["total"], 0);
    }
    for _ in 0..5 {
        world.login("shared", "Pogresna123").await.expect(401);
    }
    cga.request("POST", &format!("{path}/unlock")).await.expect(200);

    for (firm, mapped, granted) in [(101, 200, 201), (102, 404, 422)] {
        cga.put(&format!("/v1/firms/{firm}/mappings/{}", shared.id), json!({ "korid": 1 })).await.expect(mapped);
        let grant =
            json!({ "firmId": firm, "assignedTo": { "userId": shared.id }, "capabilities": ["admin:users_read"] });
        cga.post("/v1/grant-assignments", grant).await.expect(granted);
    }
    cga.delete(&format!("/v1/groups/{}/users/{}", theirs.group, shared.id)).await.expect(404);
    cga.patch(&path, json!({ "groupIds": [] })).await.expect(200);
    assert_eq!(world.login("shared", PASSWORD).await.expect(200)["firm"]["id"], 102);
    cga.get(&path).await.expect(404);
}

async fn another_customer_is_absent_from_every_list_even_in_a_shared_firm(engine: Engine) {
    let Customers { world, ours: _service, theirs, cga, own, shared, stranger } = customers(engine).await;
    world.admin.post(&format!("/v1/groups/{}/firms", theirs.group), json!({ "firmIds": [101] })).await.expect(200);
    let (rival_account, rival) = world.cga("rival", &[theirs.group]).await;
    let team =
        rival.post("/v1/units", json!({ "firmId": 101, "kind": "team", "key": "a1" })).await.expect(201).string("/id");
    for (korid, (user, admin)) in [(&own, &cga), (&shared, &rival), (&stranger, &rival)].into_iter().enumerate() {
        admin.put(&format!("/v1/firms/101/mappings/{}", user.id), json!({ "korid": korid })).await.expect(200);
        admin.post(&format!("/v1/units/{team}/members"), json!({ "userIds": [user.id] })).await.expect(200);
        let grant = json!({ "firmId": 101, "assignedTo": { "userId": user.id }, "capabilities": ["admin:users_read"] });
        admin.post("/v1/grant-assignments", grant).await.expect(201);
        world.sign_in(user, 101).await.api.get("/x").await.expect(200);
    }
    crate::harness::eventually("all three are logged", async || world.admin.get("/v1/decisions").await["total"] == 3)
        .await;

    let members = format!("/v1/units/{team}/members");
    let lists = [
        "/v1/users",
        "/v1/logins",
        "/v1/audit",
        "/v1/audit/export",
        "/v1/decisions",
        "/v1/grant-assignments",
        &members,
    ];
    for list in lists.into_iter().chain(["/v1/firms/101/users", "/v1/firms/101/mappings"]) {
        let seen = cga.get(&format!("{list}?pageSize=1000")).await.expect(200).text();
        assert!(seen.contains("shared"), "{list}: {seen}");
        for hidden in ["stranger", &stranger.id, "rival", &rival_account.id, "firm 102"] {
            assert!(!seen.contains(hidden), "{list} shows {hidden}: {seen}");
        }
    }
    for search in ["/v1/users?q=stranger", "/v1/audit?q=stranger", "/v1/audit?actor=rival", "/v1/audit?firmId=102"] {
        assert_eq!(cga.get(search).await.expect(200)["total"], 0, "{search}");
    }
    assert_eq!(cga.get("/v1/firms/101").await["upstreams"], json!([]));
}

async fn a_cga_loses_their_authority_with_their_group(engine: Engine) {
    let Customers { world, ours, cga, own, .. } = customers(engine).await;
    world.admin.patch(&format!("/v1/groups/{}", ours.group), json!({ "active": false })).await.expect(200);
    cga.request("POST", &format!("/v1/users/{}/reset-password", own.id)).await.expect(404);
    for list in ["/v1/users", "/v1/groups", "/v1/firms", "/v1/audit"] {
        assert_eq!(cga.get(list).await.expect(200)["total"], 0, "{list}");
    }
}
