//! A database made by any release opens, signs people in and decides the same. `scripts/record-release` adds one.

use std::{fs, os::unix::fs::OpenOptionsExt, path::Path};

use cba_directory::Clock;

use super::project_path;
use crate::harness::{Echo, Engine, Node, PASSWORD, Site, Value, both_engines, json};

both_engines!(every_released_database_opens_whole);

async fn every_released_database_opens_whole(engine: Engine) {
    let releases: Vec<_> = fs::read_dir(project_path("gateway/tests/e2e/contract/releases")).unwrap().collect();
    assert!(!releases.is_empty());
    for release in releases {
        let name = if engine == Engine::Postgres { "postgres" } else { "sqlite" };
        check(engine, &release.unwrap().path().join(name)).await;
    }
}

async fn check(engine: Engine, files: &Path) {
    let recorded: Value = serde_json::from_slice(&fs::read(files.with_extension("json")).unwrap()).unwrap();
    let text = |field: &str| recorded[field].as_str().unwrap();
    let site = Site::new(engine, "").await;
    fs::create_dir(site.data_dir()).unwrap();
    let mut secret =
        fs::File::options().create_new(true).write(true).mode(0o600).open(site.data_dir().join("secret")).unwrap();
    std::io::Write::write_all(&mut secret, text("secret").as_bytes()).unwrap();
    site.execute(&fs::read_to_string(files.with_extension("sql")).unwrap()).await;

    let node = Node::in_process(&site, &Clock::manual(text("recordedAt").parse().unwrap())).await;
    let admin = node.admin.bearer(text("adminToken"));
    for call in recorded["answers"].as_array().unwrap() {
        let path = call["path"].as_str().unwrap();
        let answer =
            if call["body"].is_null() { admin.get(path) } else { admin.post(path, call["body"].clone()) }.await;
        assert!(extends(&answer.json, &call["answer"]), "{files:?}: {call} is now {}", answer.text());
    }

    for (table, author) in [
        ("cba_users", "created_by"),
        ("cba_grants", "created_by"),
        ("cba_service_keys", "created_by"),
        ("cba_user_groups", "assigned_by"),
        ("cba_group_firms", "assigned_by"),
        ("cba_unit_members", "assigned_by"),
    ] {
        let by_admin = format!("UPDATE {table} SET {author} = {author} WHERE {author} = 'admin'");
        let with_id = format!("{by_admin} AND {author}_id = (SELECT acc_id FROM cba_users WHERE username = 'admin')");
        let count = site.execute(&by_admin).await;
        assert!(count > 0 && site.execute(&with_id).await == count, "{table} lacks its authors' ids");
    }

    // The release's `admin` role holds `*:*`, and the applied catalogue is older than the shipped one.
    let worker = admin.get("/v1/users?username=bjn.magacioner").await.string("/items/0/id");
    let fields = json!({ "username": "sve", "email": "sve@example.com", "password": PASSWORD, "groupIds": [7] });
    let holder = admin.post("/v1/users", fields).await.expect(201);
    let grant = json!({ "firmId": 101, "assignedTo": { "userId": holder["id"] }, "roles": ["admin"] });
    admin.post("/v1/grant-assignments", grant).await.expect(201);
    let login = json!({ "username": holder["username"], "password": PASSWORD });
    let holder = node.admin.bearer(&node.admin.post("/api/auth/login", login).await.string("/clusterToken"));
    let rights = holder.get("/v1/firms/101/rights").await.expect(200);
    assert_eq!(["managesPeople", "managesAccounts", "managesUnits"].map(|right| &rights[right]), [true, false, false]);
    holder.request("POST", &format!("/v1/users/{worker}/reset-password")).await.expect(403);
    for key in ["admin:accounts_manage", "admin:units_manage"] {
        assert_eq!(admin.get(&format!("/v1/grant-assignments?grantedCapability={key}")).await["total"], 0);
    }
    assert_eq!(admin.get("/v1/catalogs?q=warehouse").await.column("outdated"), [true]);

    let service = Echo::start("firm 101").await;
    admin.patch("/v1/firms/101", json!({ "upstreams": [service.url] })).await.expect(200);
    let tasks = |token| node.public.bearer(text(token)).get("/api/zaduznice");
    assert_eq!(tasks("firmToken").await.expect(200).context()["korid"], 17);
    tasks("serviceKey").await.expect(200);
    tasks("endedToken").await.refused(401, "session_ended");
    node.public.post("/api/auth/refresh", json!({ "refreshToken": text("refreshToken") })).await.expect(200);
    for (username, password) in [("bjn.magacioner", PASSWORD), ("bjn.zamenik", "stara lozinka")] {
        node.public.post("/api/auth/login", json!({ "username": username, "password": password })).await.expect(200);
    }
}

/// A later version may add fields, and nothing else.
fn extends(now: &Value, then: &Value) -> bool {
    match (now, then) {
        (Value::Object(now), Value::Object(then)) => {
            then.iter().all(|(key, then)| now.get(key).is_some_and(|now| extends(now, then)))
        }
        (Value::Array(now), Value::Array(then)) => {
            now.len() == then.len() && now.iter().zip(then).all(|(now, then)| extends(now, then))
        }
        _ => now == then,
    }
}
