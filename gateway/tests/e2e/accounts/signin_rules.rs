//! Which wrong passwords count, and the optional rules for a new one.

use crate::{
    harness::{Engine, PASSWORD, World, both_engines, json},
    pages::visitor::Visitor,
};

both_engines!(
    an_empty_password_is_refused_without_counting,
    only_the_wrong_passwords_within_the_window_lock,
    a_special_character_is_asked_of_every_new_password,
);

async fn an_empty_password_is_refused_without_counting(engine: Engine) {
    let world = World::start(engine).await;
    let worker = world.user("worker", &[]).await;
    world.user_with("blank", json!({ "password": null, "passwordHash": bcrypt::hash("", 4).unwrap() })).await;
    let session = world.as_admin(&worker).await;
    world.login("worker", "Pogresna123").await.expect(401);
    for _ in 0..6 {
        for name in ["worker", "blank", "nobody"] {
            world.login(name, "").await.refused(401, "invalid_credentials");
        }
        let change = json!({ "oldPassword": "", "newPassword": "Druga12345" });
        session.post("/api/auth/change-password", change).await.invalid(&["oldPassword"]);
    }
    assert_eq!(world.admin.get(&format!("/v1/users/{}", worker.id)).await["failedAttempts"], 1);
    world.login("worker", PASSWORD).await.expect(200);
}

async fn only_the_wrong_passwords_within_the_window_lock(engine: Engine) {
    let world = World::with(engine, "login = { max_attempts = 3, attempt_window_seconds = 60 }").await;
    let worker = world.user("worker", &[]).await;
    for name in ["worker", "nobody"] {
        // Only the last three fall within a minute of each other.
        for pause in [0, 30, 30, 30, 29] {
            world.advance(pause);
            world.login(name, "Pogresna123").await.refused(401, "invalid_credentials");
        }
        world.advance(3600);
        world.login(name, PASSWORD).await.refused(403, "account_locked");
    }
    world.admin.request("POST", &format!("/v1/users/{}/unlock", worker.id)).await.expect(200);
    for _ in 0..2 {
        world.login("worker", "Pogresna123").await.expect(401);
    }
    world.login("worker", PASSWORD).await.expect(200);
}

async fn a_special_character_is_asked_of_every_new_password(engine: Engine) {
    let mut world = World::start(engine).await;
    let worker = world.user("worker", &[]).await;
    world.site.configure("login.require_special_character = true");
    world.restart().await;
    let session = world.as_admin(&worker).await;
    let change =
        |new: &str| session.post("/api/auth/change-password", json!({ "oldPassword": PASSWORD, "newPassword": new }));
    for plain in ["Druga12345", "Druga 12345", "Druž12345", "Drugq\u{30c}12345", "druga-12345"] {
        let new = json!({ "username": "new", "email": "new@example.com", "password": plain });
        world.admin.post("/v1/users", new).await.invalid(&["password"]);
        world
            .admin
            .patch(&format!("/v1/users/{}", worker.id), json!({ "password": plain }))
            .await
            .invalid(&["password"]);
        change(plain).await.invalid(&["newPassword"]).shows("specijalni znak");
    }
    change("Druga-12345").await.expect(204);

    let mut browser = Visitor::new(&world.node.admin);
    browser.submit("/login", &[("username", "worker"), ("password", "Druga-12345")]).await.expect(303);
    browser.open("/password").await.expect(200).shows("a special character");
}
