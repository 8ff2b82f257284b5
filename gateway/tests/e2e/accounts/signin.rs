//! Signing in: names, statuses, carried-over hashes, the limit on failures, and the history.

use crate::harness::{Engine, PASSWORD, World, both_engines, json};

both_engines!(
    a_username_or_an_email_signs_in_whatever_its_case_and_spaces,
    an_unknown_name_and_a_wrong_password_get_the_same_answer,
    the_answer_depends_on_how_many_firms_there_are,
    an_inactive_or_suspended_account_is_told_so_only_after_the_right_password,
    a_bcrypt_hash_is_carried_over_and_upgraded,
    an_address_with_too_many_failures_is_refused_except_for_its_own_people,
    every_attempt_is_logged_and_a_session_records_its_end,
);

async fn a_username_or_an_email_signs_in_whatever_its_case_and_spaces(engine: Engine) {
    let world = World::start(engine).await;
    let user = world.user_with("Čuvar", json!({ "email": "Cuvar@Example.com" })).await;
    for name in ["čuvar", "  ČUVAR ", "C\u{30c}uvar", " CUVAR@example.COM"] {
        assert_eq!(world.login(name, PASSWORD).await.expect(200)["user"]["id"], user.id, "{name}");
    }
    world.login("čuvar", &PASSWORD.to_lowercase()).await.refused(401, "invalid_credentials");
    world.login("ču\0var", PASSWORD).await.refused(401, "invalid_credentials");
}

async fn an_unknown_name_and_a_wrong_password_get_the_same_answer(engine: Engine) {
    let world = World::start(engine).await;
    world.user("worker", &[]).await;
    let wrong = world.login("worker", "Pogresna123").await.refused(401, "invalid_credentials");
    let unknown = world.login("nobody", "Pogresna123").await;
    assert_eq!((unknown.status, &unknown.json), (wrong.status, &wrong.json));
    assert_eq!(wrong.header("www-authenticate"), r#"Bearer realm="cba""#);
    assert_eq!(wrong["detail"], "Korisničko ime ili lozinka nisu ispravni.");
    let in_english = world.public.header("accept-language", "en-GB");
    let refusal = in_english.post("/api/auth/login", json!({ "username": "worker", "password": "x" })).await;
    assert_eq!(refusal["detail"], "The username or the password is wrong.");
    assert_eq!(refusal["title"], "Invalid credentials");
}

async fn the_answer_depends_on_how_many_firms_there_are(engine: Engine) {
    let world = World::start(engine).await;
    let (first, second) = (world.firm(101).await, world.firm(102).await);
    world.user("none", &[]).await;
    world.user("one", &[first.group]).await;
    world.user("both", &[first.group, second.group]).await;

    let none = world.login("none", PASSWORD).await.expect(200);
    assert_eq!((&none["firms"], &none["firmToken"]), (&json!([]), &json!(null)));
    let one = world.login("one", PASSWORD).await.expect(200);
    assert_eq!(one["firm"], json!({ "id": 101, "name": "firm 101" }));
    assert_eq!(world.public.bearer(&one.string("/firmToken")).get("/x").await["service"], "firm 101");
    let both = world.login("both", PASSWORD).await.expect(200);
    assert_eq!(both["firms"], json!([{ "id": 101, "name": "firm 101" }, { "id": 102, "name": "firm 102" }]));
    assert!(both["firmToken"].is_null());

    let one = world.public.bearer(&one.string("/clusterToken"));
    for other in [102, 999] {
        one.post("/api/auth/select-firm", json!({ "firmId": other })).await.refused(403, "firm_not_allowed");
    }
    assert_eq!(world.admin.get("/api/auth/firms").await.column("id"), [101, 102], "a CSA works in every firm");
}

async fn an_inactive_or_suspended_account_is_told_so_only_after_the_right_password(engine: Engine) {
    let world = World::start(engine).await;
    let firm = world.firm(101).await;
    for status in ["inactive", "suspended"] {
        let member = world.member(&firm, status).await;
        member.api.get("/x").await.expect(200);
        world.advance(5);
        let path = format!("/v1/users/{}", member.id);
        let changed = world.admin.patch(&path, json!({ "status": status })).await.expect(200);
        assert_eq!(changed["statusSince"], world.clock.now().to_string());

        member.api.get("/x").await.refused(401, "session_ended");
        world.refresh(&member.login.string("/refreshToken")).await.refused(401, "session_ended");
        world.login(status, "Pogresna123").await.refused(401, "invalid_credentials");
        world.login(status, PASSWORD).await.refused(403, &format!("account_{status}"));

        world.admin.patch(&path, json!({ "status": "active" })).await.expect(200);
        world.login(status, PASSWORD).await.expect(200);
        member.api.get("/x").await.refused(401, "session_ended");
    }
}

async fn a_bcrypt_hash_is_carried_over_and_upgraded(engine: Engine) {
    let world = World::start(engine).await;
    let hash = bcrypt::hash("stara lozinka", 4).unwrap();
    let spellings =
        [hash.clone(), hash.replacen("$2b$", "$2a$", 1), hash.replacen("$2b$", "$2y$", 1), format!("{{bcrypt}}{hash}")];
    for (index, hash) in spellings.iter().enumerate() {
        let name = format!("legacy{index}");
        world.user_with(&name, json!({ "password": null, "passwordHash": hash })).await;
        world.login(&name, "druga lozinka").await.refused(401, "invalid_credentials");
        assert_eq!(world.count("cba_users", "status", "password_hash LIKE '$2%'").await, 1);
        assert_eq!(world.login(&name, "stara lozinka").await.expect(200)["mustChangePassword"], false);
        assert_eq!(world.count("cba_users", "status", "password_hash NOT LIKE '$argon2id$%'").await, 0);
        world.login(&name, "stara lozinka").await.expect(200);
    }
    for bad in [hash.replacen("$04$", "$13$", 1), hash.replacen("$2b$", "$2x$", 1), format!("{hash}x"), "č".repeat(30)]
    {
        let user = json!({ "username": "legacy", "email": "legacy@example.com", "passwordHash": bad });
        world.admin.post("/v1/users", user).await.invalid(&["passwordHash"]);
    }
}

async fn an_address_with_too_many_failures_is_refused_except_for_its_own_people(engine: Engine) {
    let world = World::with(engine, "login.failures_per_minute = 3").await;
    world.user("regular", &[]).await;
    world.user("newcomer", &[]).await;
    for _ in 0..5 {
        world.login("regular", PASSWORD).await.expect(200);
    }
    for attempt in 0..3 {
        world.login(&format!("guess{attempt}"), PASSWORD).await.refused(401, "invalid_credentials");
    }
    world.advance(20);
    for name in ["guess3", "newcomer"] {
        assert_eq!(world.login(name, PASSWORD).await.refused(429, "too_many_attempts").header("retry-after"), "40");
    }
    world.login("regular", PASSWORD).await.expect(200);
    world.advance(40);
    world.login("newcomer", PASSWORD).await.expect(200);
    assert_eq!(world.node.metric("cba_logins_total", &["too_many_attempts"]).await, 2.0);
    assert_eq!(world.admin.get("/v1/logins?result=too_many_attempts").await["total"], 0);
}

async fn every_attempt_is_logged_and_a_session_records_its_end(engine: Engine) {
    let world = World::start(engine).await;
    let user = world.user("worker", &[]).await;
    let terminal = world.public.header("user-agent", "Terminal/1.0");
    let login = |name: &str, password: &str| {
        terminal.post("/api/auth/login", json!({ "username": name, "password": password }))
    };
    login("Tajna-Lozinka9", "x").await.expect(401);
    login("worker", "Tajna-Lozinka9").await.expect(401);
    let (token, began) = (login("worker", PASSWORD).await.string("/clusterToken"), world.clock.now());
    world.advance(90);
    world.public.bearer(&token).request("POST", "/api/auth/logout").await.expect(204);

    let history = world.admin.get(&format!("/v1/logins?userId={}", user.id)).await.expect(200);
    assert_eq!(history.column("result"), ["success", "invalid_credentials"]);
    let success = &history["items"][0];
    assert_eq!((&success["address"], &success["userAgent"]), (&json!("127.0.0.1"), &json!("Terminal/1.0")));
    assert_eq!((&success["at"], &success["endedAt"]), (&json!(began), &json!(world.clock.now())));
    assert_eq!(success["endedReason"], "logout");

    let failures = world.admin.get("/v1/logins?result=invalid_credentials").await;
    assert_eq!(failures.column("username"), [json!("worker"), json!(null)]);
    assert!(!failures.text().to_lowercase().contains("tajna"), "a password typed as a name must not be kept");
}

#[tokio::test]
async fn parallel_attempts_do_not_outrun_the_limit_and_an_ipv6_office_is_one_address() {
    let world = World::with(Engine::Sqlite, "login.failures_per_minute = 3\ntrusted_proxies = ['127.0.0.1']").await;
    world.user("regular", &[]).await;
    let login = |host: usize, name: &str| {
        let from = world.public.header("x-forwarded-for", &format!("2001:db8::{host}"));
        from.post("/api/auth/login", json!({ "username": name, "password": PASSWORD })).into_future()
    };
    login(1, "regular").await.expect(200);
    let answers = futures_util::future::join_all((2..102).map(|n| login(n, &format!("guess{n}")))).await;
    let heard = answers.iter().filter(|answer| answer.status != 429).count();
    assert!((3..3 + 16).contains(&heard), "{heard}");
    login(200, "regular").await.expect(200);
}
