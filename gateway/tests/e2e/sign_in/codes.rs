//! An app's codes and recovery codes through the API: enrolling, using each once, the lock, and resetting.

use super::{
    Cluster,
    app::{App, login, step_up},
};
use crate::{harness::*, pages::visitor::Visitor};

both_engines!(
    an_app_is_enrolled_and_then_needed,
    a_code_works_once_also_at_two_gateways_together,
    wrong_codes_lock_and_no_right_password_forgives_them,
    changing_factors_needs_a_recent_one,
    whoever_may_reset_the_password_resets_the_factors,
    secrets_are_sealed_and_follow_a_new_secret,
);

async fn enrolled(engine: Engine) -> (Cluster, Member, App) {
    let cluster = Cluster::start(engine).await;
    let worker = cluster.world.member(&cluster.ours, "worker").await;
    let app = App::enrol(&cluster.world, &worker.admin, PASSWORD).await;
    (cluster, worker, app)
}

async fn an_app_is_enrolled_and_then_needed(engine: Engine) {
    let Cluster { world, ours, .. } = Cluster::start(engine).await;
    let worker = world.member(&ours, "worker").await;
    let begin = |api: &Api, password: &str| api.post("/api/auth/totp", json!({ "password": password }));
    let confirm = |code: &str| worker.admin.post("/api/auth/totp/confirm", json!({ "code": code }));
    confirm("123456").await.refused(409, "enrolment_not_begun");
    begin(&worker.api, PASSWORD).await.refused(401, "wrong_token_kind");
    begin(&worker.admin, "Pogresna1").await.invalid(&["password"]);
    let begun = begin(&worker.admin, PASSWORD).await.expect(200);
    let app = App::with(&begun.string("/secret"));
    assert_eq!(begun["uri"], format!("otpauth://totp/erp.test:worker?secret={}&issuer=erp.test", app.secret));
    confirm(&app.wrong_code(&world)).await.invalid(&["code"]);
    world.login("worker", PASSWORD).await.expect(200);

    let first = app.code(&world, 0);
    let codes = confirm(&first).await.expect(200)["recoveryCodes"].clone();
    assert_eq!(codes.as_array().unwrap().len(), 10);
    let halfway = world.login("worker", PASSWORD).await.refused(401, "second_factor_required");
    assert_eq!(halfway["methods"], json!(["totp", "recovery"]));
    assert!(!halfway.text().to_lowercase().contains("token") && halfway.header("set-cookie").is_empty());
    world.login("worker", "Pogresna1").await.refused(401, "invalid_credentials");
    login(&world.public, "worker", &first).await.refused(401, "invalid_code");

    world.advance(300);
    for steps in [-2, 2] {
        login(&world.public, "worker", &app.code(&world, steps)).await.refused(401, "invalid_code");
    }
    for steps in [-1, 0, 1] {
        let code = app.code(&world, steps);
        let signed_in = login(&world.public, "worker", &format!(" {} {}", &code[..3], &code[3..])).await.expect(200);
        let context = world.public.bearer(&signed_in.string("/firmToken")).get("/").await.context();
        assert_eq!(context["amr"], json!(["pwd", "otp", "mfa"]));
    }
    login(&world.public, "worker", &codes[0].as_str().unwrap().to_uppercase().replace('-', " ")).await.expect(200);
    let factors = worker.api.get("/api/auth/factors").await.expect(200);
    assert_eq!((factors.column("kind"), &factors["recoveryCodesLeft"]), (vec![json!("totp")], &json!(9)));
    assert_eq!(world.admin.get("/v1/audit?action=RECOVERY_CODE_USED").await["total"], 1);
}

async fn a_code_works_once_also_at_two_gateways_together(engine: Engine) {
    let (Cluster { world, .. }, worker, app) = enrolled(engine).await;
    let second = world.second_gateway().await;
    for round in 0..6 {
        let code = if round % 2 == 0 { app.next_code(&world) } else { app.recovery_codes[round].clone() };
        let (here, there, stepped) = tokio::join!(
            login(&world.public, "worker", &code).into_future(),
            login(&second.public, "worker", &code).into_future(),
            step_up(&worker.api.at(&second.public), &code).into_future(),
        );
        let statuses = [here.status, there.status, stepped.status];
        assert_eq!(statuses.iter().filter(|status| **status == 401).count(), 2, "{statuses:?}");
        assert!(statuses.iter().any(|status| *status < 300), "{statuses:?}");
    }
}

async fn wrong_codes_lock_and_no_right_password_forgives_them(engine: Engine) {
    let (Cluster { world, .. }, worker, app) = enrolled(engine).await;
    let failures = async || world.admin.get(&format!("/v1/users/{}", worker.id)).await["failedAttempts"].clone();
    login(&world.public, "worker", &app.wrong_code(&world)).await.refused(401, "invalid_code");
    login(&world.public, "worker", &app.next_code(&world)).await.expect(200);
    assert_eq!(failures().await, 0);

    login(&world.public, "worker", &app.wrong_code(&world)).await.refused(401, "invalid_code");
    world.login("worker", PASSWORD).await.refused(401, "second_factor_required");
    step_up(&worker.api, "aaaa-aaaa-aaaa-aaaa").await.refused(401, "invalid_code");
    step_up(&worker.api, " ").await.invalid(&["code"]);
    worker.admin.post("/api/auth/totp", json!({ "password": PASSWORD })).await.expect(200);
    let change = json!({ "oldPassword": PASSWORD, "newPassword": "Druga-Lozinka1" });
    worker.api.post("/api/auth/change-password", change).await.expect(204);
    assert_eq!(failures().await, 2);

    let token_hash = cba_directory::sha256_hex("mailed");
    let token_hash = if engine == Engine::Sqlite { format!("X'{token_hash}'") } else { format!("'\\x{token_hash}'") };
    let link = format!(
        "INSERT INTO cba_password_resets SELECT {token_hash}, acc_id, 9000000000000 FROM cba_users WHERE username = 'worker'"
    );
    assert_eq!(world.execute(&link).await, 1);
    world
        .public
        .post("/api/auth/reset-password", json!({ "token": "mailed", "newPassword": PASSWORD }))
        .await
        .expect(204);
    world.login("worker", PASSWORD).await.refused(401, "second_factor_required");
    for _ in 0..3 {
        login(&world.public, "worker", &app.wrong_code(&world)).await.refused(401, "invalid_code");
    }
    login(&world.public, "worker", &app.next_code(&world)).await.refused(403, "account_locked");
}

async fn changing_factors_needs_a_recent_one(engine: Engine) {
    let (Cluster { world, ours, .. }, worker, old) = enrolled(engine).await;
    let path = format!("/api/auth/factors/{}", worker.api.get("/api/auth/factors").await.string("/items/0/id"));
    world.member(&ours, "colleague").await.admin.delete(&path).await.expect(404);
    world.advance(300);
    worker.admin.delete(&path).await.refused(401, "step_up_required");
    worker.admin.post("/api/auth/totp", json!({ "password": PASSWORD })).await.refused(401, "step_up_required");
    worker.admin.request("POST", "/api/auth/recovery-codes").await.refused(401, "step_up_required");

    step_up(&worker.api, &old.code(&world, 0)).await.expect(204);
    worker.api.delete(&path).await.refused(401, "wrong_token_kind");
    let new = App::enrol(&world, &worker.admin, PASSWORD).await;
    worker.admin.request("POST", "/api/auth/recovery-codes").await.expect(200);
    for code in [&old.next_code(&world), &old.recovery_codes[0], &new.recovery_codes[0]] {
        login(&world.public, "worker", code).await.refused(401, "invalid_code");
    }
    let id = worker.api.get("/api/auth/factors").await.string("/items/0/id");
    worker.admin.delete(&format!("/api/auth/factors/{id}")).await.expect(204);
    world.login("worker", PASSWORD).await.expect(200);
}

async fn whoever_may_reset_the_password_resets_the_factors(engine: Engine) {
    let (Cluster { world, ours, theirs }, worker, _) = enrolled(engine).await;
    let shared = world.user("shared", &[ours.group, theirs.group]).await;
    let (cga, own_admin) = world.cga("cga", &[ours.group]).await;
    for (id, status) in [(&shared.id, 403), (&cga.id, 403), (&worker.id, 204)] {
        own_admin.delete(&format!("/v1/users/{id}/factors")).await.expect(status);
    }
    worker.api.get("/").await.refused(401, "session_ended");
    world.login("worker", PASSWORD).await.expect(200);
    assert_eq!(world.admin.get("/v1/audit?action=FACTORS_RESET").await.column("actor"), ["cga"]);

    world.apply_catalog("warehouse").await;
    world.grant(101, &world.user("steward", &[ours.group]).await.id, json!({ "roles": ["admin"] })).await;
    App::enrol(&world, &world.public.bearer(&world.login("worker", PASSWORD).await.string("/clusterToken")), PASSWORD)
        .await;
    let (mut console, page) = (Visitor::new(&world.node.admin), format!("/firms/101/people/{}", worker.id));
    console.submit("/login", &[("username", "steward"), ("password", PASSWORD)]).await.expect(303);
    console.open(&page).await.shows("Reset the second factor");
    console.submit(&format!("{page}/reset-factors"), &[]).await.expect(303);
    world.login("worker", PASSWORD).await.expect(200);

    let app = App::enrol(&world, &world.admin, ADMIN_PASSWORD).await;
    run(&mut world.admin_command("catalog list")).await.failed("CBA_CODE");
    run(world.admin_command("catalog list").env("CBA_CODE", app.next_code(&world))).await.succeeded();
    world.advance(300);
    let own = world.admin.get("/api/auth/me").await.string("/user/id");
    world.admin.delete(&format!("/v1/users/{own}/factors")).await.refused(401, "step_up_required");
    run(&mut world.site.cba(&["user", "reset-factors", "admin"])).await.succeeded();
    world.admin.get("/v1/users").await.refused(401, "session_ended");
    world.login("admin", ADMIN_PASSWORD).await.expect(200);
}

async fn secrets_are_sealed_and_follow_a_new_secret(engine: Engine) {
    let (Cluster { mut world, .. }, _, app) = enrolled(engine).await;
    // A nonce, the 20 bytes and a tag; and a digest.
    assert_eq!(world.count("cba_factors", "kind", "LENGTH(sealed_secret) = 48").await, 1);
    assert_eq!(world.count("cba_recovery_codes", "acc_id", "LENGTH(code_hash) = 32").await, 10);
    let audit = world.admin.get("/v1/audit").await.text();
    assert!(audit.contains("FACTOR_ADDED") && !audit.contains(&app.secret) && !audit.contains(&app.recovery_codes[0]));

    run(&mut world.site.cba(&["keys", "change-secret"])).await.succeeded();
    world.restart().await;
    login(&world.public, "worker", &app.next_code(&world)).await.expect(200);

    std::fs::remove_file(world.site.data_dir().join("secret")).unwrap();
    let report = run(&mut world.site.cba(&["keys", "change-secret", "--lost"])).await.succeeded();
    assert!(report.contains("authenticator apps"), "{report}");
    world.restart().await;
    assert_eq!(world.login("worker", PASSWORD).await.expect(401)["methods"], json!(["recovery"]));
    login(&world.public, "worker", &app.recovery_codes[0]).await.expect(200);
}
