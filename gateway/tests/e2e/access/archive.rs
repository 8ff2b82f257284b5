//! Every USER reads their own firms' archive, whatever the table.

use super::SHIPPED;
use crate::harness::{Engine, World, both_engines, json};

both_engines!(a_user_reads_their_own_archive_under_any_table, only_a_rule_for_the_archive_narrows_it);

async fn a_user_reads_their_own_archive_under_any_table(engine: Engine) {
    let world = World::start(engine).await;
    for catalog in SHIPPED {
        world.apply_catalog(catalog).await;
    }
    world.route_table("empty", json!([])).await;
    world.route_table("guarded", json!([{ "method": "*", "path": "/api/{*rest}", "capability": "erp:use" }])).await;
    let (firm, other) = (world.firm(101).await, world.firm(102).await);
    let user = world.member(&firm, "worker").await;
    let cga = world.sign_in(&world.cga("manager", &[firm.group]).await.0, 101).await;
    let service = world.public.bearer(&world.service_key(101).await.1);
    for table in SHIPPED.into_iter().chain(["empty", "guarded"]) {
        world.change_firm(101, json!({ "routeTable": table })).await;
        for (api, method, path, status) in [
            (&user.api, "GET", "/api/archive", 200),
            (&user.api, "HEAD", "/API/%41rchive/2019/", 200),
            (&user.api, "POST", "/api/archive", 403),
            (&user.api, "GET", "/api/archives", 403),
            (&user.api, "GET", "/api/archive/..%2Funruled", 400),
            (&cga.api, "GET", "/api/archive", 403),
            (&service, "GET", "/api/archive", 403),
        ] {
            assert_eq!(api.request(method, path).await.status, status, "{table}: {method} {path}");
        }
        let named = user.api.get("/api/archive/102?firmId=102").header("x-cba-firm", "102").await.expect(200);
        assert_eq!((&named["service"], &named.context()["firmId"]), (&json!("firm 101"), &json!(101)));
    }
    let account = world.public.bearer(&user.login.string("/clusterToken"));
    account.post("/api/auth/select-firm", json!({ "firmId": 102 })).await.expect(403);
    assert_eq!(other.echo.seen().len(), 0);
}

async fn only_a_rule_for_the_archive_narrows_it(engine: Engine) {
    let world = World::start(engine).await;
    let rules = json!([{ "method": "GET", "path": "/api/archive/payroll/{*rest}", "capability": "payroll:read" }]);
    world.route_table("narrowed", rules).await;
    let firm = world.firm_with(101, json!({ "routeTable": "narrowed" })).await;
    let user = world.member(&firm, "worker").await;
    user.api.get("/api/archive/invoices").await.expect(200);
    user.api.get("/api/archive/payroll/2019").await.expect(403);
    world.grant(101, &user.id, json!({ "capabilities": ["payroll:read"] })).await;
    user.api.get("/api/archive/payroll/2019").await.expect(200);
}
