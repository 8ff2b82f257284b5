//! What a name with a dot of its own, and a missing email, mean to groups and to mapping.

use crate::{
    harness::{Engine, PASSWORD, World, both_engines, json, pluck},
    pages::scene::Scene,
};

both_engines!(a_prefix_cannot_claim_an_existing_name, mapping_matches_the_whole_name_and_no_missing_email);

async fn a_prefix_cannot_claim_an_existing_name(engine: Engine) {
    let world = World::start(engine).await;
    world.user("ime.prezime", &[]).await;
    let group = world.group("plain", &[]).await;
    let set = |prefix: &str| world.admin.patch(&format!("/v1/groups/{group}"), json!({ "usernamePrefix": prefix }));
    let claim = world.admin.post("/v1/groups", json!({ "name": "new", "usernamePrefix": "ime" }));
    assert!(claim.await.invalid(&["usernamePrefix"]).text().contains("ime.prezime"));
    set("ime").await.invalid(&["usernamePrefix"]);

    set("im").await.expect(200);
    world.user("magacin", &[group]).await;
    set("other").await.expect(200);
    set("im").await.expect(200);
}

async fn mapping_matches_the_whole_name_and_no_missing_email(engine: Engine) {
    let scene = Scene::start(engine).await;
    let (world, hash) = (&scene.world, bcrypt::hash(PASSWORD, 4).unwrap());
    let plain = world.group("plain", &[101]).await;
    for name in ["magacioner2", "stari.menadzer"] {
        world
            .user_with(name, json!({ "email": null, "password": null, "passwordHash": hash, "groupIds": [plain] }))
            .await;
    }
    let mut rows =
        world.admin.post("/v1/firms/101/mappings/auto?dryRun=true", json!({})).await.expect(200)["rows"].clone();
    rows.as_array_mut().unwrap().retain(|row| row["email"] == "");
    assert_eq!(pluck(&rows, "status"), json!(["matched", "unmatched"]));
    assert_eq!(pluck(&rows, "matchedBy"), json!(["username", null]));
}
