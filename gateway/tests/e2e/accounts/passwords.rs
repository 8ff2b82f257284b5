//! Temporary passwords, changing one, and resetting one by mail or from the command line.

use crate::harness::{Answer, Engine, MailServer, PASSWORD, World, both_engines, json, run};

both_engines!(
    a_weak_password_is_refused_without_being_repeated,
    a_temporary_password_can_only_be_changed,
    a_change_ends_the_other_sessions_and_a_reset_ends_all,
    a_mailed_link_works_once_and_for_an_hour,
    a_link_dies_with_the_address_that_it_went_to,
    without_a_mail_server_people_are_sent_to_an_administrator,
    the_last_administrator_who_knew_a_password_stays_on_record,
    the_command_line_lets_a_locked_administrator_back_in,
);

const NEW: &str = "Đurđevak 7";

async fn with_mail(engine: Engine) -> (World, MailServer) {
    let mail = MailServer::start().await;
    let smtp = format!(r#"smtp = {{ url = "smtp://127.0.0.1:{}", from = "gateway@example.com" }}"#, mail.port);
    (World::with(engine, &format!("public_url = \"https://erp.example.com/\"\n{smtp}")).await, mail)
}

async fn forget(world: &World, email: &str) -> Answer {
    world.public.header("accept-language", "en").post("/api/auth/forgot-password", json!({ "email": email })).await
}

async fn reset(world: &World, token: &str, password: &str) -> Answer {
    world.public.post("/api/auth/reset-password", json!({ "token": token, "newPassword": password })).await
}

async fn a_weak_password_is_refused_without_being_repeated(engine: Engine) {
    let world = World::start(engine).await;
    for weak in [json!("Kratka1"), json!("bezvelikog1"), json!("BEZMALOG1"), json!("BezCifreeee"), json!(12_345_678)] {
        let user = json!({ "username": "worker", "email": "worker@example.com", "password": weak });
        let refusal = world.admin.post("/v1/users", user).await.invalid(&["password"]);
        assert!(!refusal.text().contains(weak.to_string().trim_matches('"')));
    }
    world.user_with("worker", json!({ "password": "Đжжжжжж1" })).await;
    world.login("worker", "Đжжжжжж1").await.expect(200);
}

async fn a_temporary_password_can_only_be_changed(engine: Engine) {
    let world = World::start(engine).await;
    let firm = world.firm(101).await;
    let user =
        json!({ "username": "manager", "email": "manager@example.com", "roleType": "CGA", "groupIds": [firm.group] });
    let created = world.admin.post("/v1/users", user).await.expect(201);
    let temporary = created.string("/temporaryPassword");
    assert!(!world.admin.get(&format!("/v1/users/{}", created.string("/id"))).await.text().contains(&temporary));

    let login = world.login("manager", &temporary).await.expect(200);
    assert_eq!((&login["mustChangePassword"], &login["firmToken"]), (&json!(true), &json!(null)));
    let renewed = json!({ "refreshToken": login["refreshToken"], "firmId": 101 });
    assert!(world.public.post("/api/auth/refresh", renewed).await.expect(200)["firmToken"].is_null());
    let session = world.node.admin.bearer(&login.string("/clusterToken"));
    let select = || session.post("/api/auth/select-firm", json!({ "firmId": 101 }));
    for call in [select(), session.get("/v1/users"), session.get("/api/auth/sessions")] {
        call.await.refused(403, "password_change_required");
    }

    let change =
        |new: &str| session.post("/api/auth/change-password", json!({ "oldPassword": temporary, "newPassword": new }));
    change(&temporary).await.invalid(&["newPassword"]);
    change("slaba").await.invalid(&["newPassword"]);
    change(NEW).await.expect(204);
    select().await.expect(200);
    world.login("manager", &temporary).await.expect(401);
    assert_eq!(world.login("manager", NEW).await["mustChangePassword"], false);
}

async fn a_change_ends_the_other_sessions_and_a_reset_ends_all(engine: Engine) {
    let world = World::start(engine).await;
    let firm = world.firm(101).await;
    let user = world.user("worker", &[firm.group]).await;
    let (desk, phone) = (world.sign_in(&user, 101).await, world.sign_in(&user, 101).await);
    phone.api.get("/x").await.expect(200);
    desk.api
        .post("/api/auth/change-password", json!({ "oldPassword": PASSWORD, "newPassword": NEW }))
        .await
        .expect(204);
    phone.api.get("/x").await.refused(401, "session_ended");
    desk.api.get("/x").await.expect(200);

    let reset = world.admin.request("POST", &format!("/v1/users/{}/reset-password", user.id)).await.expect(200);
    desk.api.get("/x").await.refused(401, "session_ended");
    assert_eq!(world.login("worker", &reset.string("/temporaryPassword")).await["mustChangePassword"], true);
}

async fn the_last_administrator_who_knew_a_password_stays_on_record(engine: Engine) {
    let world = World::start(engine).await;
    let firm = world.firm(101).await;
    let path = format!("/v1/users/{}", world.user("worker", &[firm.group]).await.id);
    let (_, manager) = world.cga("manager", &[firm.group]).await;
    let mut known = manager.post(&format!("{path}/reset-password"), json!({})).await.string("/temporaryPassword");
    let issued_at = world.admin.get(&path).await.string("/passwordSetAt");
    for new in [NEW, PASSWORD] {
        world.advance(60);
        let session = world.public.bearer(&world.login("worker", &known).await.string("/clusterToken"));
        session
            .post("/api/auth/change-password", json!({ "oldPassword": known, "newPassword": new }))
            .await
            .expect(204);
        known = new.to_owned();
        let account = world.admin.get(&path).await;
        assert_eq!(account["passwordSetBy"], "manager");
        assert_eq!(account["passwordChangedByHolder"], true);
        assert_eq!(account["passwordIssuedAt"], issued_at);
        assert_ne!(account["passwordSetAt"], issued_at);
    }
    let account = world.admin.patch(&path, json!({ "password": NEW })).await.expect(200);
    assert_eq!((&account["passwordSetBy"], &account["passwordChangedByHolder"]), (&json!("admin"), &json!(false)));
    assert_eq!(account["passwordIssuedAt"], account["passwordSetAt"]);
}

async fn a_mailed_link_works_once_and_for_an_hour(engine: Engine) {
    let (world, mut mail) = with_mail(engine).await;
    let firm = world.firm(101).await;
    let worker = world.member(&firm, "worker").await;
    let (unknown, known) = (forget(&world, "nobody@example.com").await, forget(&world, " Worker@example.com").await);
    assert_eq!((unknown.status, unknown.bytes), (204, known.expect(204).bytes));
    let late = mail.next().await;
    assert_eq!(late.recipients, ["<worker@example.com>"]);
    assert!(late.text.contains("https://erp.example.com/auth/reset-password?token="), "{}", late.text);

    world.advance(1);
    forget(&world, "worker@example.com").await.expect(204);
    let timely = mail.next().await;
    world.advance(3599);
    reset(&world, late.reset_token(), NEW).await.invalid(&["token"]);
    reset(&world, timely.reset_token(), "slaba").await.invalid(&["newPassword"]);
    worker.api.get("/x").await.expect(200);
    reset(&world, timely.reset_token(), NEW).await.expect(204);
    reset(&world, timely.reset_token(), "Treća1234").await.invalid(&["token"]);
    worker.api.get("/x").await.refused(401, "session_ended");
    assert_eq!(world.login("worker", NEW).await.expect(200)["mustChangePassword"], false);
}

async fn a_link_dies_with_the_address_that_it_went_to(engine: Engine) {
    let (world, mut mail) = with_mail(engine).await;
    let user = world.user("worker", &[]).await;
    forget(&world, "worker@example.com").await.expect(204);
    let old = mail.next().await;
    world.admin.patch(&format!("/v1/users/{}", user.id), json!({ "email": "moved@example.com" })).await.expect(200);
    reset(&world, old.reset_token(), NEW).await.invalid(&["token"]);

    for _ in 0..5 {
        world.login("worker", "Pogresna123").await.expect(401);
    }
    forget(&world, "moved@example.com").await.expect(204);
    reset(&world, mail.next().await.reset_token(), NEW).await.expect(204);
    world.login("worker", NEW).await.refused(403, "account_locked");
}

async fn without_a_mail_server_people_are_sent_to_an_administrator(engine: Engine) {
    let world = World::start(engine).await;
    let refusal = forget(&world, "admin@example.com").await.refused(409, "mail_not_configured");
    assert!(refusal.string("/detail").contains("Ask an administrator"));
}

async fn the_command_line_lets_a_locked_administrator_back_in(engine: Engine) {
    let world = World::start(engine).await;
    world.user_with("operator", json!({ "roleType": "CSA" })).await;
    for _ in 0..5 {
        world.login("operator", "Pogresna123").await.expect(401);
    }
    run(&mut world.site.cba(&["user", "unlock", "operator"])).await.succeeded();
    world.login("operator", PASSWORD).await.expect(200);

    let printed = run(&mut world.site.cba(&["user", "reset-password", "operator@example.com"])).await.succeeded();
    let temporary = printed.split_whitespace().find(|word| word.len() == 16 && word.chars().all(char::is_alphanumeric));
    assert_eq!(world.login("operator", temporary.unwrap()).await.expect(200)["mustChangePassword"], true);
    assert_eq!(world.admin.get("/v1/audit?action=PASSWORD_RESET").await.column("actor"), ["(system)"]);
    run(&mut world.site.cba(&["user", "unlock", "nobody"])).await.failed("nobody");
}

#[tokio::test]
async fn requests_for_a_link_do_not_pile_up_behind_a_silent_mail_server() {
    let silent = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let smtp = format!("smtp = {{ url = 'smtp://{}', from = 'cba@example.com' }}", silent.local_addr().unwrap());
    let world = World::with(Engine::Sqlite, &smtp).await;
    let ask =
        |n: usize| world.public.post("/api/auth/forgot-password", json!({ "email": format!("user{n}@example.com") }));
    for n in 0..16 {
        world.user(&format!("user{n}"), &[]).await;
    }
    for n in 0..32 {
        ask(n / 2).await.expect(204);
    }
    ask(0).await.refused(503, "busy");
}
