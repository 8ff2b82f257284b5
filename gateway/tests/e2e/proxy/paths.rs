//! The path that is authorised is the path that is forwarded.

use crate::harness::*;

async fn reader() -> (World, Firm, Api) {
    let world = World::start(Engine::Sqlite).await;
    let rules = json!([
        { "method": "GET", "path": "/api/{*rest}", "capability": "tasks:read" },
        { "method": "GET", "path": "/api/users", "capability": "users:read" },
        { "method": "GET", "path": "/files/{name}", "capability": "tasks:read", "allowEncodedSlash": true },
    ]);
    world.route_table("tasks", rules).await;
    let firm = world.firm_with(101, json!({ "routeTable": "tasks" })).await;
    let worker = world.member(&firm, "worker").await;
    world.grant(101, &worker.id, json!({ "capabilities": ["tasks:read"] })).await;
    (world, firm, worker.api)
}

#[tokio::test]
async fn the_service_gets_the_canonical_path_and_the_query_as_it_was() {
    let (_world, _firm, api) = reader().await;
    for (sent, forwarded) in [
        ("/api/%74asks/%7E1", "/api/tasks/~1"),
        ("//api///tasks/./a/../b/", "/api/tasks/b/"),
        ("/api/users/%2e%2e/Tasks", "/api/Tasks"),
        ("/api/a%20b/%252F", "/api/a%20b/%252F"),
        ("/files/a%2fb", "/files/a%2Fb"),
    ] {
        let query = "a=%2e%2E/..//;b&a=%zz+%41&";
        let answer = api.raw(api.head(&format!("GET {sent}?{query}"), "")).await.expect(200);
        assert_eq!((&answer["path"], &answer["query"]), (&json!(forwarded), &json!(query)));
    }
}

#[tokio::test]
async fn no_spelling_of_a_path_escapes_its_rule() {
    let (_world, firm, api) = reader().await;
    for path in
        ["/api/users", "/api/users/", "/API/Users", "/api/%75sers", "/api//users", "/api/x/../users", "/api/users/."]
    {
        api.raw(api.head(&format!("GET {path}"), "")).await.refused(403, "forbidden");
    }
    api.request("HEAD", "/api/users").await.expect(403);
    for path in [
        "/api/users;x",
        "/api/x/..;/users",
        "/api/x%2F..%2Fusers",
        "/api/a%2Fb",
        "/files/..%2Fapi%2Fusers",
        "/api/x\\..\\users",
        "/api/x%5Cusers",
        "/api/users%00",
        "/api/users%0A",
        "/api/%",
        "api/users",
        "*",
    ] {
        assert_eq!(api.raw(api.head(&format!("GET {path}"), "")).await.status, 400, "{path}");
    }
    let mut not_utf8 = api.head("GET /api/tasks?_", "").into_bytes();
    not_utf8["GET /api/tasks?".len()] = 0xff;
    api.raw(not_utf8).await.expect(400);
    assert!(firm.echo.seen().is_empty());

    api.request("HEAD", "/api/tasks").await.expect(200);
    assert_eq!(firm.echo.seen()[0]["method"], "HEAD");
}
