//! One password in its several spellings, under new hashes and old ones.

use crate::harness::{Engine, World, both_engines, json};

both_engines!(a_letter_and_its_parts_are_one_password, a_hash_of_any_spelling_keeps_working);

const COMPOSED: &str = "Čačak 2024";
const DECOMPOSED: &str = "C\u{30c}ac\u{30c}ak 2024";
const MIXED: &str = "Čac\u{30c}ak 2024";
/// Of `DECOMPOSED` as it stands, which is how 0.1.0 hashed it.
const RELEASED_HASH: &str =
    "$argon2id$v=19$m=64,t=1,p=1$c2FsdHNhbHRzYWx0c2FsdA$KTTrdzHaCNHsVmdNlJADDIzz6ScwCX4iccR5LS4lQPo";

async fn a_letter_and_its_parts_are_one_password(engine: Engine) {
    let world = World::start(engine).await;
    for (name, set) in [("composed", COMPOSED), ("decomposed", DECOMPOSED), ("mixed", MIXED)] {
        world.user_with(name, json!({ "password": set })).await;
        for typed in [COMPOSED, DECOMPOSED, MIXED] {
            world.login(name, typed).await.expect(200);
        }
        world.login(name, "Cacak 2024").await.expect(401);
    }
    let session = world.public.bearer(&world.login("mixed", MIXED).await.string("/clusterToken"));
    let same = json!({ "oldPassword": COMPOSED, "newPassword": DECOMPOSED });
    session.post("/api/auth/change-password", same).await.invalid(&["newPassword"]);
}

async fn a_hash_of_any_spelling_keeps_working(engine: Engine) {
    let world = World::start(engine).await;
    world.user("released", &[]).await;
    for typed in [DECOMPOSED, COMPOSED] {
        world
            .execute(&format!("UPDATE cba_users SET password_hash = '{RELEASED_HASH}' WHERE username = 'released'"))
            .await;
        world.login("released", typed).await.expect(200);
    }
    for (name, set, typed) in [("one", COMPOSED, DECOMPOSED), ("two", DECOMPOSED, COMPOSED), ("three", MIXED, MIXED)] {
        world.user_with(name, json!({ "password": null, "passwordHash": bcrypt::hash(set, 4).unwrap() })).await;
        world.login(name, typed).await.expect(200);
        world.login(name, set).await.expect(200);
    }
}
