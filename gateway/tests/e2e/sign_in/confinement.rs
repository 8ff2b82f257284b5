//! A provider speaks for its own group and no further. `accounts::route_rules` also walks every admin route this way.

use super::{
    Cluster, catch_up,
    mock::{Mock, person},
};
use crate::{
    harness::*,
    hosts::{FIRST, Profile, SECOND, SIGN_IN},
    pages::visitor::Visitor,
};

both_engines!(
    no_way_leads_from_a_providers_session_to_another_customers_firm,
    an_administrator_of_two_customers_has_one_in_a_providers_session,
    a_firms_own_administrator_stays_in_the_providers_group,
    a_required_provider_closes_its_firms_to_passwords,
);

const KEPT_OUT: &str = "firm_not_allowed";

fn select(api: &Api, firm: i64) -> Call {
    api.post("/api/auth/select-firm", json!({ "firmId": firm }))
}

async fn no_way_leads_from_a_providers_session_to_another_customers_firm(engine: Engine) {
    let Cluster { world, ours, theirs } = Cluster::start(engine).await;
    let (mock, second) = (Mock::of_group(&world, ours.group, json!({})).await, world.second_gateway().await);
    let both = world.user("both", &[ours.group, theirs.group]).await;
    // Warms every cache for this account in the other firm.
    let by_password = world.sign_in(&both, 102).await;
    by_password.api.get("/").await.expect(200);
    mock.link(&world.public, "both", &person("both")).await.expect(200);
    let (mut browser, page) = mock.sign_in(&world.public, &person("both")).await;
    assert_eq!(page["service"], "firm 101");
    let session = world.node.admin.bearer(&mock.token(&mut browser, "cluster").unwrap());

    assert_eq!(claims(session.token())["firms"], json!([101]));
    assert_eq!(pluck(&session.get("/api/auth/me").await["firms"], "id"), json!([101]));
    assert_eq!(session.get("/api/auth/firms").await.column("id"), [101]);
    select(&session, 102).await.refused(403, KEPT_OUT);
    select(&session.at(&second.public), 102).await.refused(403, KEPT_OUT);
    let refresh = json!({ "refreshToken": mock.token(&mut browser, "refresh"), "firmId": 102 });
    let refreshed = world.public.post("/api/auth/refresh", refresh).await.expect(200);
    assert_eq!((&refreshed["firmToken"], pluck(&refreshed["firms"], "id")), (&Value::Null, json!([101])));
    for url in [format!("{SECOND}/"), format!("{SECOND}/api/archive/2020"), format!("{SIGN_IN}/auth/firms/102")] {
        browser.go(&url).await.expect(403).shows("opens only its own firms");
    }
    browser.go(&format!("{SIGN_IN}/auth/firms")).await.shows("firm 101").lacks("firm 102");
    browser.fill_in(&[("firmId", "102")]).await.expect(403);
    let own = world.public.bearer(&select(&session, 101).await.expect(200).string("/firmToken"));
    own.header("host", "f102.erp.test").get("/").await.refused(409, "firm_mismatch");
    let question = json!({
        "subject": { "type": "user", "id": both.id }, "action": { "name": "firm:access" }, "resource": { "type": "firm", "id": "102" },
    });
    session.post("/access/v1/evaluation", question).await.expect(403);

    // Nor can it make itself a way in that would reach further, or touch the account's other sessions.
    let change = json!({ "oldPassword": PASSWORD, "newPassword": "Druga-Lozinka1" });
    session.post("/api/auth/change-password", change).await.refused(403, "provider_session");
    session.post("/api/auth/totp", json!({ "password": PASSWORD })).await.refused(403, "provider_session");
    session.request("POST", "/api/auth/recovery-codes").await.refused(403, "provider_session");
    session.patch(&format!("/v1/users/{}", both.id), json!({ "email": "mine@example.com" })).await.expect(403);
    for page in ["password", "factors", "factors/app", "factors/passkey", &format!("company/{}/link", mock.id())] {
        browser.go(&format!("{SIGN_IN}/auth/{page}")).await.expect(403);
    }
    assert_eq!(session.get("/api/auth/sessions").await["total"], 1);
    let other_session = by_password.admin.get("/api/auth/me").await.string("/sessionId");
    session.delete(&format!("/api/auth/sessions/{other_session}")).await.expect(404);

    // A firm that moves to the other customer is lost to tokens and cookies that are warm, though the account keeps it.
    own.at(&second.public).get("/").await.expect(200);
    world.admin.post(&format!("/v1/groups/{}/firms", theirs.group), json!({ "firmIds": [101] })).await.expect(200);
    world.admin.delete(&format!("/v1/groups/{}/firms/101", ours.group)).await.expect(204);
    catch_up(&second).await;
    for path in ["/", "/api/archive/2020", "/api/auth/me"] {
        own.at(&second.public).get(path).await.refused(403, KEPT_OUT);
    }
    browser.on(FIRST).cookies.remove("cba_firm");
    browser.fetch(&format!("{FIRST}/")).await.refused(403, KEPT_OUT);
    select(&by_password.admin, 101).await.expect(200);
    assert_eq!(theirs.echo.seen().len(), 1);
}

async fn a_firms_own_administrator_stays_in_the_providers_group(engine: Engine) {
    let Cluster { world, ours, .. } = Cluster::start(engine).await;
    let (mock, sharing) = (Mock::of_group(&world, ours.group, json!({})).await, world.group("sharing", &[101]).await);
    let boss = world.user("boss", &[ours.group]).await;
    mock.link(&world.public, "boss", &person("boss")).await.expect(200);
    world.grant(101, &boss.id, json!({ "capabilities": ["admin:accounts_manage"] })).await;
    let (mut browser, _) = mock.sign_in(&world.public, &person("boss")).await;
    let session = world.node.admin.bearer(&mock.token(&mut browser, "cluster").unwrap());
    for (name, group, reset, created) in [("ours", ours.group, 200, 201), ("theirs", sharing, 403, 422)] {
        let colleague = world.user(name, &[group]).await;
        session.request("POST", &format!("/v1/users/{}/reset-password", colleague.id)).await.expect(reset);
        let new = json!({ "username": format!("{name}2"), "email": format!("{name}2@example.com"), "groupId": group });
        session.post("/v1/firms/101/users", new).await.expect(created);
    }
}

async fn an_administrator_of_two_customers_has_one_in_a_providers_session(engine: Engine) {
    let Cluster { world, ours, theirs } = Cluster::start(engine).await;
    let mock = Mock::of_group(&world, ours.group, json!({})).await;
    let (worker, neighbour) = (world.user("worker", &[ours.group]).await, world.member(&theirs, "neighbour").await);
    neighbour.api.get("/").await.expect(200);
    let shared = world.user("shared", &[ours.group, theirs.group]).await;
    let (cga, by_password) = world.cga("cga", &[ours.group, theirs.group]).await;
    let session = mock.as_admin(&world, &cga).await;
    assert_eq!(session.get("/v1/groups").await.column("id"), [ours.group]);
    let reset = |api: &Api, id: &str| api.request("POST", &format!("/v1/users/{id}/reset-password"));
    reset(&session, &worker.id).await.expect(200);
    reset(&session, &neighbour.id).await.expect(404);
    reset(&session, &shared.id).await.refused(403, "shared_account");
    reset(&session, &cga.id).await.expect(403);
    reset(&by_password, &shared.id).await.expect(200);

    let mut console = Visitor::new(&world.node.admin.header("host", "erp.test:8081"));
    let departure = console.submit("/login?next=%2Fusers", &[("username", "cga@example.com")]).await;
    let passed_on = Profile::of(&world.public).step(&mock.answer(&departure, &person("cga"))).await.header("location");
    console.open(passed_on.strip_prefix("http://erp.test:8081").unwrap()).await.leads_to("/users");
    let pages = console.crawl("/").await;
    assert!(pages["/users"].text().contains("worker"));
    for page in pages.into_values() {
        page.lacks("neighbour").lacks("firm 102").lacks("group 102");
    }
    for page in ["/firms/102".to_owned(), format!("/users/{}", neighbour.id), format!("/groups/{}", theirs.group)] {
        console.open(&page).await.expect(404);
    }
    // The code is never passed on to a host that the request has named.
    for host in ["elsewhere.test:8081", "f102.erp.test:8081", "erp.test"] {
        let mut console = Visitor::new(&world.node.admin.header("host", host));
        console.submit("/login", &[("username", "cga@example.com")]).await.expect(409).shows("console_url");
    }
}

async fn a_required_provider_closes_its_firms_to_passwords(engine: Engine) {
    let Cluster { world, ours, theirs } = Cluster::start(engine).await;
    let (mock, second) = (Mock::of_group(&world, ours.group, json!({})).await, world.second_gateway().await);
    let accountants = world.group("accountants", &[101]).await;
    let both = world.sign_in(&world.user("both", &[ours.group, theirs.group, accountants]).await, 101).await;
    let outside = world.sign_in(&world.user("outside", &[accountants]).await, 101).await;
    let (cga, by_password) = world.cga("cga", &[ours.group]).await;
    world.user("worker", &[ours.group]).await;
    both.api.at(&second.public).get("/").await.expect(200);
    world.admin.patch(&mock.path(), json!({ "required": true })).await.expect(200);
    catch_up(&second).await;

    both.api.at(&second.public).get("/").await.refused(403, KEPT_OUT);
    select(&both.admin, 101).await.refused(403, KEPT_OUT);
    select(&both.admin, 102).await.expect(200);
    outside.api.get("/").await.expect(200);
    select(&world.admin, 101).await.expect(200);
    let login = world.login("worker", PASSWORD).await.expect(200);
    assert_eq!((&login["firms"], &login["firmToken"]), (&json!([]), &Value::Null));
    Profile::of(&world.public).sign_in(&format!("{FIRST}/"), "worker").await.shows("open only this way");
    assert_eq!(mock.sign_in(&world.public, &person("worker")).await.1["service"], "firm 101");

    let key = json!({ "name": "way round", "firmId": 101 });
    by_password.post("/v1/service-keys", key.clone()).await.invalid(&["firmId"]);
    mock.as_admin(&world, &cga).await.post("/v1/service-keys", key).await.expect(201);
}

/// Reach that is read by the actor's id ignores the session, and so whatever confines it.
#[test]
fn no_query_reads_an_actors_reach_by_their_id() {
    let mut waiting = vec![std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../directory/src")];
    let mut read = 0;
    while let Some(path) = waiting.pop() {
        if path.is_dir() {
            waiting.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
            continue;
        }
        let source = std::fs::read_to_string(&path).unwrap();
        for statement in source.split(';').filter(|part| part.contains("cba_reach") || part.contains("cba_memberships"))
        {
            read += 1;
            let by_id = ["actor.id()", "actor.account_id()", "self.id()"].iter().any(|id| statement.contains(id));
            assert!(!by_id, "{} must use `Actor::own`: {statement}", path.display());
        }
    }
    assert!(read > 5);
}
