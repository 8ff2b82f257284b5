//! Five wrong passwords lock an account.

use futures_util::future::join_all;

use crate::harness::{Engine, PASSWORD, World, both_engines, json};

both_engines!(
    five_wrong_passwords_lock_until_an_administrator_acts,
    a_success_resets_the_count,
    a_name_that_cannot_sign_in_locks_like_any_other,
    fifty_parallel_wrong_passwords_get_five_guesses,
    parallel_right_passwords_lock_nobody,
    a_timed_lock_lifts_by_itself,
    the_old_password_cannot_be_guessed_through_a_session,
);

async fn guess(world: &World, name: &str, times: usize) {
    for _ in 0..times {
        world.login(name, "Pogresna123").await.refused(401, "invalid_credentials");
    }
}

async fn five_wrong_passwords_lock_until_an_administrator_acts(engine: Engine) {
    let mut world = World::start(engine).await;
    let firm = world.firm(101).await;
    let worker = world.member(&firm, "worker").await;
    let path = format!("/v1/users/{}", worker.id);
    guess(&world, "worker", 5).await;
    let right = world.login("worker", PASSWORD).await.refused(403, "account_locked");
    assert_eq!(world.login("worker", "Pogresna123").await.json, right.json);
    let account = world.admin.get(&path).await;
    assert_eq!((&account["status"], &account["failedAttempts"]), (&json!("locked"), &json!(5)));

    worker.api.get("/x").await.expect(200);
    world.refresh(&worker.login.string("/refreshToken")).await.expect(200);

    world.advance(40 * 86_400);
    world.restart().await;
    world.renew_admin().await;
    world.login("worker", PASSWORD).await.refused(403, "account_locked");
    assert_eq!(world.admin.request("POST", &format!("{path}/unlock")).await.expect(200)["status"], "active");
    guess(&world, "worker", 5).await;
    let reset = world.admin.request("POST", &format!("{path}/reset-password")).await.expect(200);
    world.login("worker", &reset.string("/temporaryPassword")).await.expect(200);
    assert_eq!(world.admin.get("/v1/audit?action=USER_LOCKED").await["total"], 2);
}

async fn a_success_resets_the_count(engine: Engine) {
    let world = World::start(engine).await;
    world.user("worker", &[]).await;
    for _ in 0..2 {
        guess(&world, "worker", 4).await;
        world.login("worker", PASSWORD).await.expect(200);
    }
}

async fn a_name_that_cannot_sign_in_locks_like_any_other(engine: Engine) {
    let world = World::start(engine).await;
    let path = format!("/v1/users/{}", world.user("suspended", &[]).await.id);
    world.admin.patch(&path, json!({ "status": "suspended" })).await.expect(200);
    for name in ["nobody", "suspended"] {
        guess(&world, name, 5).await;
        world.login(name, PASSWORD).await.refused(403, "account_locked");
    }
    assert_eq!(world.admin.get(&path).await["status"], "suspended");
    assert_eq!(world.admin.request("POST", &format!("{path}/unlock")).await["status"], "suspended");
}

async fn fifty_parallel_wrong_passwords_get_five_guesses(engine: Engine) {
    let world = World::with(engine, "login.failures_per_minute = 1000").await;
    let second = world.second_gateway().await;
    world.user("worker", &[]).await;
    for name in ["worker", "nobody"] {
        let attempts = (0..50).map(|attempt| {
            let gateway = if attempt % 2 == 0 { &world.public } else { &second.public };
            gateway
                .post("/api/auth/login", json!({ "username": name, "password": format!("Guess{attempt}") }))
                .into_future()
        });
        let answers = join_all(attempts).await;
        let count = |code| answers.iter().filter(|answer| answer["code"] == code).count();
        assert_eq!((count("invalid_credentials"), count("account_locked")), (5, 45), "{name}");
    }
}

async fn parallel_right_passwords_lock_nobody(engine: Engine) {
    let world = World::start(engine).await;
    // The first of them upgrades the hash while the others are still checking the old one.
    world.user_with("worker", json!({ "password": null, "passwordHash": bcrypt::hash(PASSWORD, 4).unwrap() })).await;
    for answer in join_all((0..20).map(|_| world.login("worker", PASSWORD))).await {
        answer.expect(200);
    }
}

async fn a_timed_lock_lifts_by_itself(engine: Engine) {
    let world = World::with(engine, "login.unlock_after_seconds = 900").await;
    world.user("worker", &[]).await;
    for name in ["nobody", "worker"] {
        for _ in 0..2 {
            guess(&world, name, 5).await;
            world.advance(899);
            world.login(name, PASSWORD).await.refused(403, "account_locked");
            world.advance(1);
        }
    }
    assert_eq!(world.login("worker", PASSWORD).await.expect(200)["user"]["status"], "active");
    let trail = world.admin.get("/v1/audit?q=locked").await.expect(200);
    assert_eq!(trail.column("action"), ["USER_UNLOCKED", "USER_LOCKED", "USER_UNLOCKED", "USER_LOCKED"]);
}

async fn the_old_password_cannot_be_guessed_through_a_session(engine: Engine) {
    let world = World::start(engine).await;
    let session = world.as_admin(&world.user("worker", &[]).await).await;
    let change = |old: &str| {
        session.post("/api/auth/change-password", json!({ "oldPassword": old, "newPassword": "Druga1234" }))
    };
    for _ in 0..5 {
        change("Pogresna123").await.invalid(&["oldPassword"]);
    }
    change(PASSWORD).await.refused(403, "account_locked");
}
