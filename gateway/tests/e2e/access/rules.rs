//! Route rules: what they read from a request, what is refused when they are saved, and the archive.

use super::{Office, up_to};
use crate::harness::{Engine, World, both_engines, json};

both_engines!(
    a_rule_reads_the_unit_and_the_amount_from_the_query_or_the_body,
    a_faulty_table_is_refused_and_the_old_one_stays,
    the_archive_is_read_only_and_for_users_alone_under_every_table,
);

async fn a_rule_reads_the_unit_and_the_amount_from_the_query_or_the_body(engine: Engine) {
    let office = Office::open(engine).await;
    let rule = |path: &str, unit: &str, amount: &str| {
        json!({ "method": "POST", "path": path, "capability": "orders:approve",
                "unit": { "kind": "department", "from": unit }, "amount": { "from": amount, "currency": "EUR" } })
    };
    let rules =
        json!([rule("/query", "query:unit", "query:total"), rule("/body", "body:/lines/0/unit", "body:/sum~1eur")]);
    office.world.route_table("office", rules).await;
    let grant = json!({ "roles": ["approver"], "scopeUnitId": office.finance, "limit": up_to("100") });
    let worker = office.person("worker", &[grant]).await;
    for (query, status) in [
        ("unit=%66inance&total=100&x=1&x=2", 200),
        ("unit=sales&total=100", 403),
        ("unit=finance&total=101", 403),
        ("total=100", 403),
        ("unit=finance&total=1&total=999", 400),
        ("unit=finance&Unit=sales&total=1", 400),
        ("unit=finance&%75nit=sales&total=1", 400),
    ] {
        worker.api.request("POST", &format!("/query?{query}")).await.expect(status);
    }

    let within = r#"{"lines": [{"unit": "finance"}], "sum/eur": 100}"#;
    let padded = |size: usize| format!("{within}{}", " ".repeat(size - within.len()));
    for (content_type, body, status) in [
        ("application/json; charset=UTF-8", padded(64 << 10), 200),
        ("application/json", padded((64 << 10) + 1), 413),
        ("application/json", within.replace("finance", "sales"), 403),
        ("application/json", within.replace("100", r#"1, "sum/eur": 999"#), 400),
        ("application/json", within.replace('}', ""), 403),
        // A service would read these same bytes as a form, and could find another amount in them.
        ("application/x-www-form-urlencoded", within.to_owned(), 403),
    ] {
        let answer = worker
            .api
            .request("POST", "/body")
            .header("content-type", content_type)
            .body(body.clone())
            .await
            .expect(status);
        assert!(status != 200 || answer["body"] == body);
    }
    assert_eq!(office.firm.echo.seen().len(), 2);
}

async fn a_faulty_table_is_refused_and_the_old_one_stays(engine: Engine) {
    let office = Office::open(engine).await;
    let worker = office.person("worker", &[json!({ "roles": ["approver"] })]).await;
    let good = json!({ "method": "GET", "path": "/a/{id}", "capability": "orders:read" });
    for (field, name, value) in [
        ("path", "path", json!("/A/{other}/")),
        ("path", "path", json!("/b/{*rest}/c")),
        ("method", "method", json!("GET POST")),
        ("capability", "capability", json!("orders:*")),
        ("unit.from", "unit", json!({ "kind": "team", "from": "path:missing" })),
        ("unit.kind", "unit", json!({ "kind": "planet", "from": "query:unit" })),
        ("amount.currency", "amount", json!({ "from": "query:total" })),
        ("obligation", "obligation", json!(true)),
    ] {
        let mut faulty = json!({ "method": "GET", "path": "/b", "capability": "orders:read" });
        faulty[name] = value;
        office
            .world
            .admin
            .put("/v1/route-tables/office", json!({ "rules": [good, faulty] }))
            .await
            .invalid(&[&format!("rules[1].{field}")]);
    }
    worker.api.get("/orders").await.expect(200);
    assert_eq!(worker.api.get("/a/1").await.refused(403, "forbidden")["detail"], "Nemate pristup ovom resursu");
}

async fn the_archive_is_read_only_and_for_users_alone_under_every_table(engine: Engine) {
    let world = World::start(engine).await;
    let rules = json!([
        { "method": "*", "path": "/{*rest}", "capability": "firm:access", "allowEncodedSlash": true },
        { "method": "*", "path": "/old/{*rest}", "capability": "firm:access", "archive": true },
    ]);
    world.route_table("marked", rules).await;
    let firm = world.firm(101).await;
    let user = world.member(&firm, "worker").await;
    let cga = world.sign_in(&world.cga("manager", &[firm.group]).await.0, 101).await;
    let csa = world.sign_in(&world.user_with("operator", json!({ "roleType": "CSA" })).await, 101).await;
    for (table, paths) in
        [("members", ["/api/archive", "/API/%41rchive/2019/"]), ("marked", ["/old/2019", "/api%2Farchive/x"])]
    {
        world.admin.patch("/v1/firms/101", json!({ "routeTable": table })).await.expect(200);
        for person in [&user, &cga, &csa] {
            person.api.request("POST", "/api/archives").await.expect(200);
        }
        for path in paths {
            for (person, method, status) in [
                (&user, "GET", 200),
                (&user, "HEAD", 200),
                (&user, "POST", 403),
                (&cga, "GET", 403),
                (&csa, "GET", 403),
            ] {
                person.api.request(method, path).await.expect(status);
            }
        }
    }
}
