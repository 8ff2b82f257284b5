//! What each kind of account is shown. Every link that the console offers must work for whoever sees it.

use std::collections::BTreeMap;

use super::{guards::assert_sound, scene::Scene, visitor::Visitor};
use crate::harness::*;

both_engines!(a_cluster_administrator_reaches_every_page, a_group_administrator_sees_only_their_groups);

async fn crawl(mut visitor: Visitor, start: &str) -> BTreeMap<String, Answer> {
    let mut pages = visitor.crawl(start).await;
    for (address, page) in &pages {
        assert!(matches!(page.status, 200 | 303), "{address} answered {}: {}", page.status, page.text());
    }
    pages.retain(|_, page| page.header("content-type").starts_with("text/html"));
    pages.values().for_each(assert_sound);
    pages
}

#[track_caller]
fn assert_offered(pages: &BTreeMap<String, Answer>, offered: &[&str], withheld: &[&str]) {
    for end in offered.iter().chain(withheld) {
        let is_reached = pages.keys().any(|address| address.split('?').next().unwrap().ends_with(end));
        assert_eq!(is_reached, offered.contains(end), "{end} among {:#?}", pages.keys());
    }
}

async fn a_cluster_administrator_reaches_every_page(engine: Engine) {
    let scene = Scene::start(engine).await;
    scene.furnish().await;
    let pages = crawl(scene.console("admin").await, "/").await;
    let ends =
        ["/import", "/type", "/members/add", "/automatic", "/delegate", "/rule", "/replay", "/explain", "/logins"];
    assert_offered(&pages, &ends, &[]);
    pages["/firms/101"].clone().shows("Working").shows("&#60;b id=planted&#62;");
}

async fn a_group_administrator_sees_only_their_groups(engine: Engine) {
    let scene = Scene::start(engine).await;
    scene.furnish().await;
    let mut admin = scene.console("sev.admin").await;
    admin.open("/roles?language=sr").await.shows("Pregled trebovanja");
    let pages = crawl(admin.clone(), "/").await;
    let withheld = ["/policies", "/route-tables", "/catalogs", "/type", "/firms/new", "/groups/new", "/firms/102"];
    assert_offered(&pages, &["/users/new", "/import", "/keys/new", "/explain", "/audit"], &withheld);
    for page in pages.into_values() {
        page.lacks("Jug").lacks("jug.magacioner").lacks("jug@").lacks("http://127.0.0.1").shows("lang=\"sr-Latn\"");
    }

    let stranger = format!("/users/{}", scene.stranger.id);
    for hidden in
        [&stranger, &format!("/groups/{}", scene.south), "/firms/102", "/firms/102/grants", "/firms/102/roles"]
    {
        admin.open(hidden).await.expect(404).lacks("Jug");
    }
    for forbidden in ["/policies", "/route-tables", "/firms/101/edit", "/roles/new"] {
        admin.open(forbidden).await.expect(403);
    }
    let token = admin.token("/users/new").await;
    admin.post(&format!("{stranger}/reset-password"), &[("_token", &token)]).await.expect(404);
    let shared = format!("/users/{}", scene.manager.id);
    admin.open(&shared).await.expect(200).lacks("reset-password");
    admin.post(&format!("{shared}/reset-password"), &[("_token", &token)]).await.expect(403).lacks("class=\"secret\"");
    let south = scene.south.to_string();
    admin
        .post("/users/new", &[("_token", &token), ("_refresh", "on"), ("groupIds", &south)])
        .await
        .expect(200)
        .lacks("jug");
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_user_sees_what_their_grants_allow() {
    let scene = Scene::start(Engine::Sqlite).await;
    let mut worker = scene.console("sev.magacioner").await;
    let pages = crawl(worker.clone(), "/").await;
    assert_offered(
        &pages,
        &["/grants", "/delegate", "/account"],
        &["/users", "/people", "/units", "/grants/new", "/revoke"],
    );
    pages.into_values().for_each(|page| drop(page.lacks("sev.menadzer")));
    for forbidden in ["/users", "/audit", "/firms/101/people", "/firms/101/grants/new", "/firms/101/keys"] {
        worker.open(forbidden).await.expect(403);
    }

    scene.world.grant(101, &scene.worker.id, json!({"capabilities": ["admin:users_read"]})).await;
    assert_offered(
        &crawl(worker.clone(), "/").await,
        &["/people", "/units", "/roles"],
        &["/grants/new", "/members/add"],
    );

    scene.world.grant(101, &scene.manager.id, json!({"capabilities": ["admin:users_manage"]})).await;
    let pages = crawl(scene.console("sev.menadzer").await, "/").await;
    assert_offered(
        &pages,
        &["/101/grants/new", "/members/add"],
        &["/102/grants/new", "/units/new", "/keys", "/mapping"],
    );
    let form = pages["/firms/101/grants/new"].clone();
    form.shows(r#"name="roles" value="menadzer""#).lacks(r#"name="roles" value="admin""#).lacks("serviceKeyId");
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn the_public_pages_are_sound() {
    let scene = Scene::start(Engine::Sqlite).await;
    scene.furnish().await;
    assert_offered(&crawl(Visitor::new(&scene.world.public), "/auth").await, &["/login", "/forgot-password"], &[]);
    let mut manager = scene.pages("sev.menadzer").await;
    assert_offered(&crawl(manager.clone(), "/auth/account").await, &["/firms", "/password"], &[]);
    assert_sound(&manager.open("/auth/nothing").await.expect(404));
    scene.world.public.get("/auth/nothing").await.refused(404, "not_found");
}
