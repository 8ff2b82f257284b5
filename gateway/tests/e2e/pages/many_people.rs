//! The console's work on many people at once, and putting someone back.

use base64::{Engine as _, engine::general_purpose::STANDARD};

use super::scene::Scene;
use crate::harness::*;

both_engines!(
    a_failed_import_shows_the_fixed_sentence,
    many_accounts_are_mapped_at_once,
    people_join_several_groups_and_are_put_back,
    a_cga_takes_the_prefix_of_any_group_of_theirs,
);

async fn a_failed_import_shows_the_fixed_sentence(engine: Engine) {
    let scene = Scene::start(engine).await;
    let file = STANDARD.encode(format!("Email,Username,GroupId\nnone,<b>kasa,{}", scene.north));
    let page = scene.console("sev.admin").await.submit("/import", &[("file", &file)]).await;
    page.expect(422).shows("Greška na poziciji #1 (Korisnik ").lacks("<b>kasa");
}

async fn many_accounts_are_mapped_at_once(engine: Engine) {
    let scene = Scene::start(engine).await;
    let (mut admin, page) = (scene.console("sev.admin").await, "/firms/101/mapping/several");
    let korids = async || scene.world.admin.get("/v1/firms/101/mappings").await.column("korid");
    let new = format!("korid.{}", scene.world.user("novi", &[scene.north]).await.id);
    let manager = format!("korid.{}", scene.manager.id);
    admin.open(page).await.shows(&new).shows(&manager).lacks(&scene.worker.id);
    admin.submit(page, &[(&manager, ""), (&new, "")]).await.expect(422);
    admin.submit(page, &[(&manager, "6"), (&new, "1")]).await.expect(409).shows("class=\"fault\"");
    assert_eq!(korids().await, [1]);
    admin.submit(page, &[(&manager, "6"), (&new, "2")]).await.leads_to(&format!("{page}?done=saved"));
    assert_eq!(korids().await, [1, 6, 2]);

    let token = admin.token("/users/new").await;
    let stale = admin.post(page, &[("_token", &token), (&new, "3")]).await;
    assert!(matches!(stale.status, 409 | 412), "{}", stale.text());
    stale.shows("Someone has meanwhile mapped sev.novi to number 2");
    assert_eq!(korids().await, [1, 6, 2]);
}

async fn people_join_several_groups_and_are_put_back(engine: Engine) {
    let scene = Scene::start(engine).await;
    let (id, group) = (scene.worker.id.as_str(), format!("/groups/{}", scene.north));
    let groups = async || scene.world.admin.get(&format!("/v1/users/{id}")).await["groupIds"].clone();
    let (mut cga, put_back) = (scene.console("sev.admin").await, format!("{group}/members/put-back"));
    cga.open(&group).await.lacks(&put_back);
    cga.submit(&format!("{group}/members/{id}/remove"), &[]).await.expect(303);
    cga.open(&group).await.shows(&put_back);
    cga.open(&put_back).await.shows("sev.magacioner");
    cga.submit(&put_back, &[("userIds", id)]).await.expect(303);
    assert_eq!(groups().await, json!([scene.north]));

    let (mut admin, third) = (scene.console("admin").await, scene.world.group("Istok", &[]).await);
    let author = scene.world.admin.get("/v1/users?username=sev.admin").await.string("/items/0/id");
    admin.open(&format!("{group}?q=magacioner")).await.shows(&format!("/users/{author}"));
    let (add, also) = (format!("/groups/{}/members/add", scene.south), third.to_string());
    let chosen = [("userIds", id), ("groupIds", also.as_str())];
    admin.open(&add).await.shows("Istok");
    admin.submit(&add, &chosen).await.expect(200).shows(&format!("name=\"groupIds\" value=\"{third}\""));
    admin.submit(&add, &[&chosen[..], &[("reviewed", "on")]].concat()).await.expect(303);
    assert_eq!(groups().await, json!([scene.north, scene.south, third]));
}

async fn a_cga_takes_the_prefix_of_any_group_of_theirs(engine: Engine) {
    let scene = Scene::start(engine).await;
    let plain = scene.world.group("Istok", &[]).await;
    scene.world.cga("oba", &[scene.north, scene.south, plain]).await;
    let (mut cga, north) = (scene.console("sev.oba").await, scene.north.to_string());
    for (chosen, name) in [(scene.south, "jug.kasa"), (plain, "kasa")] {
        let (email, chosen) = (format!("{chosen}@example.com"), chosen.to_string());
        let user = [("username", "kasa"), ("email", &email), ("groupIds", &north), ("prefixGroupId", &chosen)];
        let preview = cga.submit("/users/new", &[&user[..], &[("_refresh", "on")]].concat()).await;
        preview.shows(&format!(">{name}<")).shows("No prefix (Istok)");
        let password = cga.submit("/users/new", &user).await.expect(200).secret();
        scene.world.login(name, &password).await.expect(200);
    }
}
