//! Refreshing, listing and ending sessions.

use futures_util::future::join_all;

use crate::harness::{Engine, PASSWORD, World, both_engines, claims, json};

both_engines!(
    a_spent_refresh_token_works_for_ten_seconds_and_then_ends_the_session,
    a_refresh_never_changes_firm_by_itself,
    a_session_that_has_switched_firm_must_name_one,
    each_token_has_its_life_and_a_session_thirty_days,
    no_token_outlives_its_session,
    an_expired_refresh_cookie_says_that_the_session_has_ended,
    any_token_logs_out_and_a_restart_revives_nothing,
    people_list_and_end_their_own_sessions,
    losing_a_group_or_a_firm_stops_the_very_next_request,
);

const DAY: u64 = 86_400;

async fn a_spent_refresh_token_works_for_ten_seconds_and_then_ends_the_session(engine: Engine) {
    let world = World::start(engine).await;
    let firm = world.firm(101).await;
    let user = world.user("worker", &[firm.group]).await;
    let (worker, elsewhere) = (world.sign_in(&user, 101).await, world.sign_in(&user, 101).await);
    let first = worker.login.string("/refreshToken");
    let tabs = join_all((0..4).map(|_| world.refresh(&first))).await;
    assert!(tabs.iter().all(|tab| tab.status == 200 && tab["refreshToken"] != first));
    world.advance(10);
    let newest = world.refresh(&first).await.expect(200);
    let renewed = world.public.bearer(&newest.string("/firmToken"));
    renewed.get("/x").await.expect(200);

    world.advance(1);
    world.refresh(&first).await.refused(401, "refresh_token_reused");
    renewed.get("/x").await.refused(401, "session_ended");
    world.refresh(&newest.string("/refreshToken")).await.refused(401, "session_ended");
    elsewhere.api.get("/x").await.expect(200);
    assert_eq!(world.admin.get("/v1/audit?action=REFRESH_TOKEN_REUSED").await.column("target"), ["worker"]);
    world.refresh("made-up").await.refused(401, "invalid_token");
}

async fn a_refresh_never_changes_firm_by_itself(engine: Engine) {
    let world = World::start(engine).await;
    let (first, second) = (world.firm(101).await, world.firm(102).await);
    let user = world.user("worker", &[first.group, second.group]).await;
    let token = world.sign_in(&user, 102).await.login.string("/refreshToken");
    let renew = |firm: i64| world.public.post("/api/auth/refresh", json!({ "refreshToken": token, "firmId": firm }));
    assert_eq!(claims(&world.refresh(&token).await.string("/firmToken"))["firmId"], 102);
    assert_eq!(claims(&renew(102).await.string("/firmToken"))["firmId"], 102);

    world.admin.delete(&format!("/v1/groups/{}/users/{}", second.group, user.id)).await.expect(204);
    for lost in [renew(102).await, world.refresh(&token).await] {
        assert!(lost["firmToken"].is_null() && lost["clusterToken"].is_string(), "{}", lost.text());
        assert_eq!(lost["firms"], json!([{ "id": 101, "name": "firm 101" }]));
    }
    renew(101).await.expect(200);
    assert_eq!(world.refresh(&token).await["firm"]["id"], 101);
}

async fn a_session_that_has_switched_firm_must_name_one(engine: Engine) {
    let world = World::start(engine).await;
    let (first, second) = (world.firm(101).await, world.firm(102).await);
    let user = world.user("worker", &[first.group, second.group]).await;
    let undecided = world.login("worker", PASSWORD).await.string("/refreshToken");
    assert!(world.refresh(&undecided).await.expect(200)["firmToken"].is_null());

    for way in ["select-firm", "refresh", "an older gateway"] {
        let worker = world.sign_in(&user, 101).await;
        let token = worker.login.string("/refreshToken");
        worker.admin.post("/api/auth/select-firm", json!({ "firmId": 101 })).await.expect(200);
        assert_eq!(world.refresh(&token).await["firm"]["id"], 101, "{way}");
        for firm in [102, 101] {
            let named = json!({ "refreshToken": token, "firmId": firm });
            let older = format!("UPDATE cba_sessions SET last_firid = {firm} WHERE last_firid IS NOT NULL");
            match way {
                "select-firm" => {
                    drop(worker.admin.post("/api/auth/select-firm", json!({ "firmId": firm })).await.expect(200))
                }
                "refresh" => drop(world.public.post("/api/auth/refresh", named).await.expect(200)),
                _ => assert!(world.execute(&older).await > 0),
            }
            assert!(world.refresh(&token).await.expect(200)["firmToken"].is_null(), "{way}, to {firm}");
        }
    }
}

async fn each_token_has_its_life_and_a_session_thirty_days(engine: Engine) {
    let world = World::start(engine).await;
    let firm = world.firm(101).await;
    let user = world.user("worker", &[firm.group]).await;
    let (worker, idle) = (world.sign_in(&user, 101).await, world.sign_in(&user, 101).await);
    world.advance(8 * 3600 - 1);
    worker.api.get("/x").await.expect(200);
    world.advance(1);
    worker.api.get("/x").await.refused(401, "token_expired");
    world.advance(16 * 3600 - 1);
    worker.admin.get("/api/auth/me").await.expect(200);
    world.advance(1);
    worker.admin.get("/api/auth/me").await.refused(401, "token_expired");

    world.advance(6 * DAY - 1);
    let mut renewed = world.refresh(&worker.login.string("/refreshToken")).await.expect(200);
    world.advance(1);
    world.refresh(&idle.login.string("/refreshToken")).await.refused(401, "session_ended");
    for seconds in [6 * DAY, 6 * DAY, 6 * DAY, 5 * DAY - 60] {
        world.advance(seconds);
        renewed = world.refresh(&renewed.string("/refreshToken")).await.expect(200);
    }
    let last = world.public.bearer(&renewed.string("/firmToken"));
    last.get("/x").await.expect(200);
    world.advance(60);
    last.get("/x").await.expect(401);
    world.refresh(&renewed.string("/refreshToken")).await.expect(401);
}

async fn no_token_outlives_its_session(engine: Engine) {
    let world = World::with(engine, "tokens.refresh_seconds = 60").await;
    let firm = world.firm(101).await;
    let (worker, leaver) = (world.member(&firm, "worker").await, world.member(&firm, "leaver").await);
    let session_end = world.clock.now().seconds() + 86_400;
    world.advance(61);
    leaver.api.get("/x").await.expect(200);
    world.public.bearer(&leaver.login.string("/refreshToken")).request("POST", "/api/auth/logout").await.expect(204);
    leaver.api.get("/x").await.refused(401, "session_ended");

    world.advance(DAY - 121);
    let selected = worker.admin.post("/api/auth/select-firm", json!({ "firmId": 101 })).await.expect(200);
    let late = world.public.bearer(&selected.string("/firmToken"));
    assert_eq!(claims(late.token())["exp"], session_end);
    late.get("/x").await.expect(200);
    world.advance(60);
    late.get("/x").await.expect(401);
}

async fn an_expired_refresh_cookie_says_that_the_session_has_ended(engine: Engine) {
    let settings = "public_url = 'http://erp.test'\nfirm_hosts = 'f{id}.erp.test'\ntokens.refresh_seconds = 60";
    let world = World::with(engine, settings).await;
    let firm = world.firm(101).await;
    let user = world.user("worker", &[firm.group]).await;
    let login = world.node.admin.post("/api/auth/login", json!({ "username": user.username, "password": PASSWORD }));
    let cookie = format!("cba_refresh={}", login.await.expect(200).string("/refreshToken"));
    // As a hand-over would have left it on the firm's host.
    world
        .execute(
            "INSERT INTO cba_host_tokens SELECT token_hash, session_id, 101, expires_at, NULL FROM cba_refresh_tokens",
        )
        .await;
    let script = world.public.header("host", "f101.erp.test").header("cookie", &cookie);
    script.get("/x").await.expect(200);
    world.advance(60);
    script.get("/x").await.refused(401, "session_ended");
}

async fn any_token_logs_out_and_a_restart_revives_nothing(engine: Engine) {
    let mut world = World::start(engine).await;
    let firm = world.firm(101).await;
    let user = world.user("worker", &[firm.group]).await;
    let (staying, mut gone) = (world.sign_in(&user, 101).await, Vec::new());
    for kind in ["/clusterToken", "/firmToken", "/refreshToken"] {
        let session = world.sign_in(&user, 101).await;
        session.api.get("/x").await.expect(200);
        world.public.bearer(&session.login.string(kind)).request("POST", "/api/auth/logout").await.expect(204);
        session.api.get("/x").await.refused(401, "session_ended");
        gone.push(session);
    }
    world.restart().await;
    staying.api.get("/x").await.expect(200);
    for session in gone {
        session.api.get("/x").await.refused(401, "session_ended");
        session.admin.get("/api/auth/me").await.refused(401, "session_ended");
        world.refresh(&session.login.string("/refreshToken")).await.refused(401, "session_ended");
    }
}

async fn people_list_and_end_their_own_sessions(engine: Engine) {
    let world = World::start(engine).await;
    let firm = world.firm(101).await;
    let (user, stranger) = (world.user("worker", &[firm.group]).await, world.member(&firm, "stranger").await);
    let phone = world.sign_in(&user, 101).await;
    world.advance(60);
    let desk = world.sign_in(&user, 101).await;
    let listed = desk.api.get("/api/auth/sessions").await.expect(200);
    assert_eq!(listed.column("current"), [true, false]);

    let phones = format!("/api/auth/sessions/{}", listed.string("/items/1/id"));
    stranger.api.delete(&phones).await.expect(404);
    phone.api.get("/x").await.expect(200);
    desk.api.delete(&phones).await.expect(204);
    phone.api.get("/x").await.refused(401, "session_ended");

    let all = format!("/v1/users/{}/sessions", user.id);
    assert_eq!(world.admin.get(&all).await["total"], 1);
    world.admin.delete(&all).await.expect(204);
    desk.api.get("/x").await.refused(401, "session_ended");
    world.login("worker", PASSWORD).await.expect(200);
}

async fn losing_a_group_or_a_firm_stops_the_very_next_request(engine: Engine) {
    let world = World::start(engine).await;
    let firm = world.firm(101).await;
    let (worker, admin) = (world.member(&firm, "worker").await, &world.admin);
    let group = format!("/v1/groups/{}", firm.group);
    let losses = [
        (
            admin.delete(&format!("{group}/users/{}", worker.id)),
            admin.post(&format!("{group}/users"), json!({ "userIds": [worker.id] })),
        ),
        (
            admin.delete(&format!("{group}/firms/101")),
            admin.post(&format!("{group}/firms"), json!({ "firmIds": [101] })),
        ),
        (admin.patch(&group, json!({ "active": false })), admin.patch(&group, json!({ "active": true }))),
        (admin.delete("/v1/firms/101"), admin.patch("/v1/firms/101", json!({ "active": true }))),
    ];
    for (lose, regain) in losses {
        worker.api.get("/x").await.expect(200);
        assert!(lose.await.status < 300);
        worker.api.get("/x").await.refused(403, "firm_not_allowed");
        assert_eq!(worker.admin.get("/api/auth/firms").await["total"], 0);
        regain.await.expect(200);
    }
    assert_eq!(firm.echo.seen().len(), 4);
}
