//! Accounts that keep what another system allowed: a dot, a short name, no email.

use crate::harness::{Engine, PASSWORD, World, both_engines, json};

both_engines!(
    a_dot_is_allowed_unless_it_follows_a_prefix,
    a_carried_over_account_needs_no_email_or_third_letter,
    a_file_carries_such_accounts_over,
);

fn old_hash() -> String {
    bcrypt::hash(PASSWORD, 4).unwrap()
}

async fn a_dot_is_allowed_unless_it_follows_a_prefix(engine: Engine) {
    let world = World::start(engine).await;
    world.admin.post("/v1/groups", json!({ "name": "BJN", "usernamePrefix": "bjn" })).await.expect(201);
    let dotted = world.user("Ime.Prezime", &[world.group("plain", &[]).await]).await;
    world.login("ime.prezime", PASSWORD).await.expect(200);
    for posing in ["bjn.prezime", ".bjn.prezime"] {
        world
            .admin
            .post("/v1/users", json!({ "username": posing, "email": "x@example.com" }))
            .await
            .invalid(&["username"]);
    }

    let rename = |name: &str| world.admin.patch(&format!("/v1/users/{}", dotted.id), json!({ "username": name }));
    rename("bjn.prezime").await.invalid(&["username"]);
    for name in ["novo.prezime", "prezime", "opet.prezime", "drugo.prezime"] {
        assert_eq!(rename(name).await.expect(200)["username"], name);
    }
}

async fn a_carried_over_account_needs_no_email_or_third_letter(engine: Engine) {
    let world = World::start(engine).await;
    let firm = world.firm(101).await;
    let create = |user| world.admin.post("/v1/users", user);
    create(json!({ "username": "mk", "password": PASSWORD })).await.invalid(&["username", "email"]);
    create(json!({ "username": "m", "email": "no", "passwordHash": old_hash() })).await.invalid(&["username", "email"]);
    let first = create(json!({ "username": "mk", "passwordHash": old_hash() })).await.expect(201);
    assert_eq!(first["email"], "");
    let second = world
        .user_with(
            "pk",
            json!({ "email": null, "password": null, "passwordHash": old_hash(), "groupIds": [firm.group] }),
        )
        .await;

    for blank in ["", " "] {
        world.login(blank, PASSWORD).await.refused(401, "invalid_credentials");
    }
    world.sign_in(&second, 101).await.api.get("/x").await.expect(200);
    for list in [format!("/v1/groups/{}/users", firm.group), "/v1/firms/101/users".to_owned()] {
        assert_eq!(world.admin.get(&list).await.expect(200).column("email"), [""]);
    }

    let edit = |fields| world.admin.patch(&format!("/v1/users/{}", first.string("/id")), fields);
    edit(json!({ "username": "mk", "email": "", "firstName": "Magacin" })).await.expect(200);
    world.login("", PASSWORD).await.refused(401, "invalid_credentials");
    edit(json!({ "username": "mm" })).await.invalid(&["username"]);
    edit(json!({ "email": "mk@example.com" })).await.expect(200);
    world.login("mk@example.com", PASSWORD).await.expect(200);
    edit(json!({ "email": "" })).await.invalid(&["email"]);
}

async fn a_file_carries_such_accounts_over(engine: Engine) {
    let world = World::start(engine).await;
    let (group, hash) = (world.group("plain", &[]).await, old_hash());
    let import = |file: String| world.admin.request("POST", "/v1/users/import").body(file);
    let file = format!("Email;Username;GroupId;PasswordHash\n;mk;{group};{hash}\n;ime.prezime;{group};{hash}\n");
    assert_eq!(import(format!("{file};novi;{group};\n")).await.expect(422)["failed"], 1);
    assert_eq!(import(file).await.expect(200)["created"], 2);
    for name in ["mk", "ime.prezime"] {
        assert_eq!(world.login(name, PASSWORD).await.expect(200)["user"]["email"], "");
    }
}
