//! Replacing a carried-over bcrypt hash never locks out the right password.

use crate::harness::{Engine, World, both_engines, json};

both_engines!(a_hash_is_replaced_only_when_bcrypt_has_checked_the_whole_password);

async fn a_hash_is_replaced_only_when_bcrypt_has_checked_the_whole_password(engine: Engine) {
    let world = World::start(engine).await;
    let (filled, wide) = ("a".repeat(72), "č".repeat(24));
    for (name, right, typed, replaced) in [
        ("tail", format!("{filled}right"), format!("{filled}wrong"), 0),
        ("cut", format!("{filled}right"), filled.clone(), 0),
        ("added", filled.clone(), format!("{filled}more"), 0),
        ("nul", "Lozinka1".to_owned(), "Lozinka1\0Lozinka1".to_owned(), 0),
        ("decomposed", "c\u{30c}".repeat(24) + "right", wide, 0),
        ("whole", "a".repeat(71), "a".repeat(71), 1),
    ] {
        world.user_with(name, json!({ "password": null, "passwordHash": bcrypt::hash(&right, 4).unwrap() })).await;
        world.login(name, &typed).await.expect(200);
        let argon2 = format!("username = '{name}' AND password_hash LIKE '$argon2id$%'");
        assert_eq!(world.count("cba_users", "status", &argon2).await, replaced, "{name}");
        world.login(name, &right).await.expect(200);
    }
}
