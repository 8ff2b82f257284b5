//! `rawPaths` and `publicPaths` loosen a guard. Whatever gets through is read here as real servers read it, and must
//! stay where its sender may be.

use percent_encoding::percent_decode_str;

use crate::harness::*;

const SPELLINGS: usize = 1500;
const STARTS: [&str; 6] = ["/static", "/static", "/api", "/api", "/projects/own", "/projects"];
const PIECES: &str = "/|/|/|/|//|/..|/..|/.|/%2e%2E|/%252e%252e|;|;a=1|;jsessionid=1|%3B|%2F|%2f..|%252F|\\|%5C|\
                      /api|/users|/%75sers|/USERS|/archive|/old|/static|/projects|/own|/other|/x|/x|/y";

type Server = fn(&str) -> String;

/// Tomcat, the same with encoded slashes allowed, WSGI, nginx, nginx before Tomcat, IIS, and a router with no care.
const SERVERS: [Server; 7] = [
    |path| tidy(&decode(&strip_parameters(path).replace("%2F", "_").replace("%2f", "_"))),
    |path| tidy(&decode(&strip_parameters(path))),
    decode,
    |path| tidy(&decode(path)),
    |path| tidy(&decode(&strip_parameters(&tidy(&decode(path))))),
    |path| tidy(&decode(path).replace('\\', "/")),
    |path| decode(&path.replace("%2F", "_").replace("%2f", "_")),
];

fn decode(path: &str) -> String {
    percent_decode_str(path).decode_utf8_lossy().into_owned()
}

fn strip_parameters(path: &str) -> String {
    path.split('/').map(|segment| segment.split(';').next().unwrap()).collect::<Vec<_>>().join("/")
}

fn tidy(path: &str) -> String {
    let mut kept = Vec::new();
    for segment in path.split('/').filter(|segment| !matches!(*segment, "" | ".")) {
        match segment {
            ".." => kept.truncate(kept.len().saturating_sub(1)),
            _ => kept.push(segment),
        }
    }
    format!("/{}", kept.join("/"))
}

fn segments(reading: &str) -> Vec<String> {
    reading.to_lowercase().split('/').filter(|segment| !segment.is_empty()).map(str::to_owned).collect()
}

fn is_public(reading: &str) -> bool {
    let segments = segments(reading);
    segments.first().is_some_and(|first| first == "static") && segments.get(1).is_none_or(|second| second != "old")
}

fn is_open_to_a_key(reading: &str) -> bool {
    match segments(reading).iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["api", "users"] | ["api", "archive", ..] | ["static", "old", ..] => false,
        ["api" | "static", ..] | ["projects", "own", ..] => true,
        _ => false,
    }
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn no_spelling_reaches_what_its_plain_form_would_not() {
    let world = World::with(Engine::Sqlite, "public_url = 'http://erp.test'").await;
    let project = json!({ "kind": "project", "from": "path:project" });
    let rules = json!([
        { "method": "GET", "path": "/api/{*rest}", "capability": "firm:access" },
        { "method": "GET", "path": "/api/users", "capability": "users:read" },
        { "method": "GET", "path": "/static/old/{*rest}", "capability": "firm:access", "archive": true },
        { "method": "GET", "path": "/projects/{project}/{*rest}", "capability": "projects:read", "unit": project },
    ]);
    world.route_table("guarded", rules).await;
    let public = json!([{ "method": "GET", "path": "/static/{*rest}" }]);
    let _firm = world
        .firm_with(101, json!({ "routeTable": "guarded", "hostName": "morava.test", "publicPaths": public }))
        .await;
    let ((id, key), own) = (world.service_key(101).await, world.unit(101, "project", "own", &[]).await);
    let grant = json!({ "firmId": 101, "assignedTo": { "serviceKeyId": id }, "capabilities": ["projects:read"], "scopeUnitId": own });
    world.admin.post("/v1/grant-assignments", grant).await.expect(201);

    let (mut random, pieces) = (fastrand::Rng::with_seed(14), PIECES.split('|').collect::<Vec<_>>());
    let mut wire = world.public.wire().await;
    let with_key = format!("Authorization: Bearer {key}\r\n");
    for raw_paths in [false, true] {
        world.change_firm(101, json!({ "rawPaths": raw_paths })).await;
        for (credential, may_reach) in [("", is_public as fn(&str) -> bool), (&with_key, is_open_to_a_key)] {
            let (mut passed, mut odd) = (0, 0);
            for _ in 0..SPELLINGS {
                let tail: String = (0..random.usize(1..6)).map(|_| *random.choice(&pieces).unwrap()).collect();
                let sent = format!("{}{tail}", random.choice(STARTS).unwrap());
                wire.send(format!("GET {sent} HTTP/1.1\r\nHost: morava.test\r\n{credential}\r\n")).await;
                let answer = wire.answer().await;
                let Some(forwarded) = answer["path"].as_str() else { continue };
                // A service that decodes twice is guarded against only where paths go as they were sent.
                let servers = SERVERS.iter().enumerate().filter(|(index, _)| raw_paths || *index != 4);
                for reading in servers.map(|(_, server)| server(forwarded)) {
                    assert!(may_reach(&reading), "{sent} went as {forwarded}, which a server reads as {reading}");
                }
                passed += 1;
                odd += usize::from(forwarded.contains([';', '\\']) || forwarded.contains("//"));
            }
            assert!((SPELLINGS / 50..SPELLINGS * 3 / 4).contains(&passed), "{passed} passed");
            assert_eq!(odd > 0, raw_paths);
        }
    }
}

#[tokio::test]
async fn odd_paths_go_as_they_were_sent_only_where_the_firm_asks_for_it() {
    let world = World::start(Engine::Sqlite).await;
    let raw = world.member(&world.firm_with(101, json!({ "rawPaths": true })).await, "raw").await.api;
    let usual = world.member(&world.firm(102).await, "usual").await.api;
    let forwarded =
        async |api: &Api, path| api.raw(api.head(&format!("GET {path}"), "")).await["path"].as_str().map(str::to_owned);
    for (sent, usually) in [
        ("/invoices/12%2f2026", None),
        ("/orders;state=open", None),
        ("/view/https://example.com/a", Some("/view/https:/example.com/a")),
    ] {
        assert_eq!(forwarded(&raw, sent).await.as_deref(), Some(sent));
        assert_eq!(forwarded(&usual, sent).await.as_deref(), usually);
    }
    for api in [&raw, &usual] {
        assert_eq!(forwarded(api, "/app/j_security_check;jsessionid=0A1B").await.unwrap(), "/app/j_security_check");
        api.raw(api.head("GET /x/..;/api/archive", "")).await.refused(400, "bad_path");
    }
    let sign_in = world.public.get("/orders;state=open").header("accept", "text/html").await.expect(303);
    assert_eq!(sign_in.header("location"), "/auth/login?next=%2Forders%3Bstate%3Dopen");
}
