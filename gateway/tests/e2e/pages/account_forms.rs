//! The console's forms for accounts, groups, firms and mapping.

use super::scene::Scene;
use crate::harness::*;

both_engines!(a_new_customer_is_set_up, accounts_are_mapped);

async fn a_new_customer_is_set_up(engine: Engine) {
    let scene = Scene::start(engine).await;
    let (mut admin, api) = (scene.console("admin").await, &scene.world.admin);
    let firm =
        |upstreams| [("id", "300"), ("name", "Istok"), ("timeZone", "Europe/Belgrade"), ("upstreams", upstreams)];
    admin.submit("/firms/new", &firm("no address")).await.expect(422).shows("value=\"Istok\"").shows("class=\"fault\"");
    admin.submit("/firms/new", &firm("")).await.expect(303);
    admin.submit("/groups/new", &[("id", "30"), ("name", "Istok"), ("usernamePrefix", "ist")]).await.expect(303);
    admin.submit("/groups/30/firms/add", &[("firmIds", "300"), ("firmIds", "101")]).await.expect(303);

    let north = scene.north.to_string();
    let user = [
        ("username", "Blagajna"),
        ("email", "b@example.com"),
        ("groupIds", &north),
        ("groupIds", "30"),
        ("prefixGroupId", "30"),
    ];
    admin.submit("/users/new", &[&user[..], &[("_refresh", "on")]].concat()).await.expect(200).shows("ist.blagajna");
    assert_eq!(api.get("/v1/users?q=blagajna").await["total"], 0);
    let password = admin.submit("/users/new", &user).await.expect(200).secret();
    let login = scene.world.login("ist.blagajna", &password).await.expect(200);
    admin.submit("/users/new", &user).await.expect(409).shows("already");

    let page = format!("/users/{}", login.string("/user/id"));
    for later in [&page, "/audit", "/audit/export"] {
        admin.open(later).await.expect(200).shows("ist.blagajna").lacks(&password);
    }
    admin.submit(&format!("{page}/deactivate"), &[("status", "suspended")]).await.expect(303);
    scene.world.login("ist.blagajna", &password).await.refused(403, "account_suspended");
    admin.submit(&format!("{page}/activate"), &[]).await.expect(303);
    let again = admin.submit(&format!("{page}/reset-password"), &[]).await.secret();
    scene.world.login("ist.blagajna", &again).await.expect(200);

    admin.submit("/groups/30/delete", &[]).await.expect(409).shows("still has members");
    admin.submit(&format!("/groups/30/members/{}/remove", login.string("/user/id")), &[]).await.expect(303);
    admin.submit("/groups/30/firms/101/remove", &[]).await.expect(303);
    admin.submit("/groups/30/delete", &[]).await.expect(303);
    admin.submit("/firms/300/activity", &[("active", "false")]).await.expect(303);
    assert_eq!(api.get("/v1/firms/300").await["active"], false);
}

async fn accounts_are_mapped(engine: Engine) {
    let scene = Scene::start(engine).await;
    let mut admin = scene.console("sev.admin").await;
    let korids = async || scene.world.admin.get("/v1/firms/101/mappings").await.column("korid");
    admin.open("/firms/101/mapping").await.shows("sev.menadzer").shows("magacioner2").lacks("sev.magacioner");
    admin.open("/firms/101/mapping/automatic").await.shows("Will be mapped");
    assert_eq!(korids().await, [1]);
    admin.submit("/firms/101/mapping/automatic", &[]).await.expect(303);
    assert_eq!(korids().await, [1, 6]);

    let new = scene.world.user("novi", &[scene.north]).await;
    admin.submit("/firms/101/mapping", &[("userId", &new.id), ("korid", "1")]).await.expect(409);
    admin.submit("/firms/101/mapping", &[("userId", &new.id), ("korid", "2"), ("profileId", "3")]).await.expect(303);
    admin.submit("/firms/101/mapping/profiles", &[("profile.0", "3"), ("role.0", "magacioner")]).await.expect(303);
    scene.pages("sev.novi").await.open("/").await.expect(200);
    admin.submit(&format!("/firms/101/mapping/{}", new.id), &[]).await.expect(303);
    assert_eq!(korids().await, [1, 6]);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn widening_an_account_shows_who_set_its_password_and_offers_a_reset() {
    let scene = Scene::start(Engine::Sqlite).await;
    let (page, id) = (format!("/users/{}", scene.worker.id), scene.worker.id.as_str());
    let known = scene.console("sev.admin").await.submit(&format!("{page}/reset-password"), &[]).await.secret();
    let mut admin = scene.console("admin").await;
    let add = format!("/groups/{}/members/add", scene.south);
    let reviews = [
        admin.open(&format!("{page}/type")).await,
        admin.open(&format!("{page}/groups")).await,
        admin.submit(&add, &[("userIds", id)]).await,
    ];
    for review in reviews {
        review.expect(200).shows(">sev.admin<").shows("Reset the password first");
    }
    assert_eq!(scene.world.admin.get(&format!("/v1{page}")).await["groupIds"], json!([scene.north]));

    let fresh = admin.submit(&add, &[("userIds", id), ("reviewed", "on"), ("resetIds", id)]).await.secret();
    scene.world.login("sev.magacioner", &known).await.expect(401);
    assert_eq!(scene.world.login("sev.magacioner", &fresh).await["firms"].as_array().unwrap().len(), 2);
    admin.submit(&format!("{page}/type"), &[("roleType", "CGA")]).await.expect(303);
    assert_eq!(scene.world.admin.get(&format!("/v1{page}")).await["roleType"], "CGA");
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_picker_lists_a_few_and_keeps_what_is_ticked() {
    let scene = Scene::start(Engine::Sqlite).await;
    let users: Vec<_> =
        (10..70).map(|n| json!({"username": format!("radnik{n}"), "email": format!("r{n}@example.com")})).collect();
    scene.world.admin.post("/v1/users/bulk", json!({"users": users})).await.expect(200);
    let (mut admin, add) = (scene.console("admin").await, format!("/groups/{}/members/add", scene.south));
    let listed = |page: &Answer| page.text().matches("name=\"userIds\"").count();
    assert_eq!(listed(&admin.open(&add).await.shows("57 more")), 8);
    let search = [("userIds", scene.worker.id.as_str()), ("userIds.q", "radnik69"), ("_refresh", "on")];
    let found = admin.submit(&add, &search).await.shows("radnik69").shows(&format!("{}\" checked", scene.worker.id));
    assert_eq!(listed(&found), 2);
    assert_eq!(listed(&admin.submit(&add, &[("_refresh", "userIds")]).await), 65);
    admin.open("/users?q=radnik&page=3").await.shows("51–60 of 60").shows("radnik69").lacks("radnik59");
}
