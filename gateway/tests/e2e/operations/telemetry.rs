//! Metrics and logs, and the dashboard and alerts that read them.

use std::collections::BTreeSet;

use nix::sys::signal::Signal;

use super::project_file;
use crate::harness::*;

#[tokio::test]
async fn requests_are_counted_by_firm_rule_and_status_class_only() {
    let world = World::start(Engine::Sqlite).await;
    world.route_table("tasks", json!([{ "method": "GET", "path": "/tasks/{id}", "capability": "tasks:read" }])).await;
    let worker = world.member(&world.firm_with(101, json!({ "routeTable": "tasks" })).await, "worker").await;
    worker.api.get("/tasks/raw1").await.expect(403);
    world.grant(101, &worker.id, json!({ "capabilities": ["tasks:read"] })).await;
    for path in ["/tasks/raw2", "/tasks/raw3", "/raw4"] {
        worker.api.get(path).await;
    }
    world.public.request("RAW", "/raw5").await.expect(401);
    world.login("raw6", "wrong").await.expect(401);

    for (labels, count) in [
        (r#"{firm="101",rule="GET /tasks/{id}",status="2xx"}"#, 2.0),
        (r#"{firm="101",rule="GET /tasks/{id}",status="4xx"}"#, 1.0),
        (r#"{firm="101",rule="none",status="4xx"}"#, 1.0),
        (r#"{firm="none",rule="none",status="4xx"}"#, 1.0),
    ] {
        eventually(labels, async || world.node.metric("cba_requests_total", &[labels]).await == count).await;
    }
    assert_eq!(world.node.metric("cba_request_duration_seconds_count", &["\"101\""]).await, 4.0);
    assert_eq!(world.node.metric("cba_logins_total", &["invalid_credentials"]).await, 1.0);
    let text = world.node.ops.get("/metrics").await.text().to_lowercase();
    assert!(!text.contains("raw") && !text.contains("worker") && !text.contains(&worker.id));
}

fn metric_names(text: &str) -> BTreeSet<String> {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    words.filter(|word| word.starts_with("cba_") || word.starts_with("process_")).map(String::from).collect()
}

#[cfg(target_os = "linux")]
#[tokio::test]
async fn the_dashboard_the_alerts_and_the_manual_name_only_metrics_that_exist() {
    let world = World::start(Engine::Sqlite).await;
    let worker = world.member(&world.firm(101).await, "worker").await;
    world.activate_refusing_policy().await;
    world.admin.put("/v1/policies/rbac", json!({ "shadowVersion": 1 })).await.expect(200);
    worker.api.get("/").await.expect(403);
    eventually("the shadow has run", async || {
        world.node.metric("cba_policy_shadow_mismatches_total", &[]).await == 1.0
    })
    .await;
    let scrape = world.node.ops.get("/metrics").await.text();
    let existing = metric_names(&scrape);

    let dashboard = project_file("ops/dashboard.json");
    assert!(serde_json::from_str::<Value>(&dashboard).unwrap()["panels"].is_array());
    let manual = project_file("docs/operations.md");
    let table = manual.split("## Metrics").nth(1).unwrap().split("\n## ").next().unwrap();
    for text in [&dashboard, &project_file("ops/alerts.yml"), table] {
        let named = metric_names(text);
        assert!(named.len() >= 8 && named.is_subset(&existing), "unknown: {:?}", named.difference(&existing));
    }
    for family in scrape.lines().filter_map(|line| line.strip_prefix("# TYPE cba_")?.split(' ').next()) {
        assert!(table.contains(&format!("`cba_{family}`")), "the manual lacks cba_{family}");
    }
}

#[tokio::test]
async fn the_log_has_a_line_for_each_request_and_never_a_secret() {
    let mut world = World::real_process(Engine::Sqlite, r#"log = { access = true, level = "debug" }"#).await;
    let dead = DeadPort::reserve();
    let (worker, unlucky) =
        (world.member(&world.firm(101).await, "worker").await, world.member_at(102, &dead.url()).await);
    let served = worker.api.get("/tasks?key=hush").header("cookie", "session=hush").await.expect(200);
    unlucky.api.get("/tasks?key=hush").await.expect(502);
    worker.api.get("/tasks;key=hush").await.expect(400);
    worker.api.raw(worker.api.head("GET /tasks?key=hush", "a broken header\r\n")).await.expect(400);
    world.login("worker", "hush").await.expect(401);
    world.public.bearer("hush").get("/").await.expect(401);
    world.node.process().signal(Signal::SIGTERM);
    let log = world.node.process().finished().await;

    let (refresh_token, context) = (worker.login.string("/refreshToken"), served.string("/headers/x-cba-context"));
    for secret in ["hush", PASSWORD, ADMIN_PASSWORD, worker.api.token(), world.admin.token(), &refresh_token, &context]
    {
        assert!(!log.stderr.contains(secret) && !log.stdout.contains(secret), "`{secret}` is in {log:#?}");
    }
    let lines: Vec<Value> = log.stderr.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let requests: Vec<_> = lines.iter().filter(|line| line["path"] == "/tasks").collect();
    assert_eq!(requests.iter().map(|line| &line["status"]).collect::<Vec<_>>(), [200, 502, 400]);
    for (field, value) in
        [("method", json!("GET")), ("firm", json!(101)), ("user", json!("worker")), ("client", json!("127.0.0.1"))]
    {
        assert_eq!(requests[0][field], value);
    }
    assert_eq!(requests[0]["request_id"], served.header("x-request-id"));
    assert_eq!(requests[1]["refusal"], "upstream_unavailable");

    world.site.configure("log.access = false");
    world.restart().await;
    worker.api.get("/tasks").await.expect(200);
    assert!(!world.node.process().stderr().contains("/tasks"));
}
