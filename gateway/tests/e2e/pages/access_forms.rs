//! The console's forms for roles, units, grants, keys, route tables and catalogues.

use super::{scene::Scene, visitor::between};
use crate::harness::*;

both_engines!(an_approval_is_modelled_from_nothing, a_worker_delegates_to_a_colleague);

async fn an_approval_is_modelled_from_nothing(engine: Engine) {
    let scene = Scene::start(engine).await;
    let mut admin = scene.console("admin").await;
    admin.submit("/capabilities/new", &[("key", "orders:approve"), ("monetary", "on")]).await.expect(303);
    admin.submit("/route-tables/+", &[("name", "warehouse")]).await.expect(409);
    admin.submit("/route-tables/+", &[("name", "orders"), ("copy", "warehouse")]).await.expect(303);
    let rule = |from| {
        let request = [("method", "get"), ("path", "/api/orders/{place}"), ("capability", "orders:approve")];
        [
            &request[..],
            &[
                ("unit.kind", "location"),
                ("unit.from", from),
                ("amount.from", "query:total"),
                ("amount.currency", "EUR"),
            ],
        ]
        .concat()
    };
    admin.submit("/route-tables/orders/rule", &rule("path:other")).await.expect(422).shows("class=\"fault\"");
    admin.submit("/route-tables/orders/rule", &rule("path:place")).await.expect(303);
    scene.world.admin.patch("/v1/firms/101", json!({"routeTable": "orders"})).await.expect(200);
    let role = [("key", "approver"), ("labels.en", "Approver"), ("capabilities", "orders:approve"), ("active", "on")];
    admin.submit("/firms/101/roles/new", &role).await.expect(303);
    let unit = [("kind", "location"), ("key", "zone-a"), ("parentIds", &scene.location)];
    admin.submit("/firms/101/units/new", &unit).await.expect(303);
    admin.open("/firms/101/units").await.shows("<details open>").shows("zone-a");

    let grant = |max| {
        [
            ("assignedTo", scene.worker.id.as_str()),
            ("roles", "approver"),
            ("scopeUnitId", &scene.location),
            ("limit.max", max),
            ("limit.currency", "eur"),
        ]
    };
    admin.submit("/firms/101/grants/new", &grant("5.000")).await.expect(422).shows("thousands");
    admin.submit("/firms/101/grants/new", &grant("5000,50")).await.expect(303);
    let mut why = async |path| {
        admin.submit("/firms/101/explain", &[("userId", &scene.worker.id), ("method", "GET"), ("path", path)]).await
    };
    why("/api/orders/zone-a?total=5000.50").await.shows("This request is allowed").shows("Approver");
    why("/api/orders/zone-a?total=5000.51").await.shows("This request is refused").shows("holds for amounts up to");

    let rule = "/route-tables/orders/rule/delete?rule=GET%20%2Fapi%2Forders%2F%7Bplace%7D";
    admin.submit(rule, &[]).await.expect(303);
    admin.open(rule).await.expect(404);
    admin.open("/catalogs/vendors/apply").await.shows("What applying Vendors would change").lacks("vendors:view");
    admin.submit("/catalogs/vendors/apply", &[]).await.expect(303);
    admin.open("/catalogs/vendors/apply").await.shows("Nothing would change");
}

async fn a_worker_delegates_to_a_colleague(engine: Engine) {
    let scene = Scene::start(engine).await;
    scene.world.user("zamena", &[scene.north]).await;
    let (mut worker, mut substitute) = (scene.console("sev.magacioner").await, scene.pages("sev.zamena").await);
    let grants = |page: Answer| between(&page.text(), "href=\"/firms/101/grants/", "\"");
    let own = grants(worker.open("/firms/101/grants").await).remove(0);
    let delegate = format!("/firms/101/grants/{own}/delegate");
    let fields = |colleague, role| [("colleague", colleague), ("roles", role), ("expiryDate", "2100-01-01")];
    let elsewhere = worker.submit(&delegate, &fields("jug.magacioner", "magacioner")).await.expect(422).text();
    let nowhere = worker.submit(&delegate, &fields("jug.nobody", "magacioner")).await.expect(422).text();
    assert_eq!(elsewhere.replace("jug.magacioner", "jug.nobody"), nowhere);
    worker.submit(&delegate, &fields("sev.zamena", "admin")).await.expect(422);
    substitute.open("/api/zaduznice").await.expect(403);

    worker.submit(&delegate, &fields("Sev.Zamena", "magacioner")).await.expect(303);
    scene
        .world
        .admin
        .post(
            &format!("/v1/units/{}/members", scene.team),
            json!({"userIds": [claims(&substitute.cookies["cba_firm"])["sub"]]}),
        )
        .await
        .expect(200);
    substitute.open("/api/zaduznice").await.expect(200);
    let lent = grants(worker.open("/firms/101/grants").await).into_iter().find(|id| *id != own).unwrap();
    worker.submit(&format!("/firms/101/grants/{lent}/revoke"), &[]).await.expect(303);
    substitute.open("/api/zaduznice").await.expect(403);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_service_key_is_shown_once_and_revoked() {
    let scene = Scene::start(Engine::Sqlite).await;
    let mut admin = scene.console("sev.admin").await;
    let key = admin.submit("/firms/101/keys/new", &[("name", "Scanner")]).await.secret();
    let id = scene.world.admin.get("/v1/service-keys").await.string("/items/0/id");
    let grant = [("holder", "serviceKeyId"), ("assignedTo", &id), ("roles", "menadzer")];
    admin.submit("/firms/101/grants/new", &grant).await.expect(303);
    let program = scene.world.public.bearer(&key);
    program.get("/api/zaduznice").await.expect(200);
    admin.open("/firms/101/keys").await.shows("Scanner").lacks(&key);
    admin.submit(&format!("/firms/101/keys/{id}/revoke"), &[]).await.expect(303);
    program.get("/api/zaduznice").await.expect(401);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_refused_team_leaves_no_grant_behind() {
    let scene = Scene::start(Engine::Sqlite).await;
    let new = scene.world.user("novi", &[scene.north]).await;
    let elsewhere = json!({"firmId": 102, "kind": "team", "key": "b1"});
    let elsewhere = scene.world.admin.post("/v1/units", elsewhere).await.string("/id");
    let mut admin = scene.console("sev.admin").await;
    let held =
        async || scene.world.admin.get(&format!("/v1/grant-assignments?assignedTo={}", new.id)).await["total"].clone();
    let grant = |team| [("assignedTo", new.id.as_str()), ("roles", "magacioner"), ("teamId", team)];
    admin.submit("/firms/101/grants/new", &grant(&elsewhere)).await.expect(422);
    assert_eq!(held().await, 0);
    admin.submit("/firms/101/grants/new", &grant(&scene.team)).await.expect(303);
    assert_eq!(held().await, 1);
    admin.open(&format!("/users/{}", new.id)).await.shows("Tim A1");
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_year_of_two_digits_is_refused() {
    let scene = Scene::start(Engine::Sqlite).await;
    let mut admin = scene.console("admin").await;
    for end in ["from", "to"] {
        admin.open(&format!("/audit?{end}=0026-02-01")).await.expect(422);
        admin.open(&format!("/audit?{end}=2026-02-01")).await.expect(200);
    }
}
