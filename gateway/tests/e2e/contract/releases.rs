//! A database made by any release opens, signs people in and decides the same. `scripts/record-release` adds one.

use std::{collections::HashMap, fs, os::unix::fs::OpenOptionsExt, path::Path};

use aws_lc_rs::{
    digest::{SHA256, digest},
    rand::SystemRandom,
    signature::{ECDSA_P256_SHA256_ASN1_SIGNING, EcdsaKeyPair},
};
use axum::{Json, Router};
use base64::{
    Engine as _,
    engine::general_purpose::{STANDARD, URL_SAFE_NO_PAD},
};
use cba_directory::Clock;
use tokio::net::TcpListener;
use url::Url;

use super::project_path;
use crate::{
    harness::{Api, Echo, Engine, Node, PASSWORD, Site, Upstream, Value, both_engines, json},
    pages::visitor::{Visitor, between},
};

/// The `public_url` among a recording's settings.
const SIGN_IN_HOST: &str = "erp.test";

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
    let site = Site::new(engine, recorded["settings"].as_str().unwrap_or_default()).await;
    fs::create_dir(site.data_dir()).unwrap();
    let mut secret =
        fs::File::options().create_new(true).write(true).mode(0o600).open(site.data_dir().join("secret")).unwrap();
    std::io::Write::write_all(&mut secret, text("secret").as_bytes()).unwrap();
    site.execute(&fs::read_to_string(files.with_extension("sql")).unwrap()).await;

    let clock = Clock::manual(text("recordedAt").parse().unwrap());
    let node = Node::in_process(&site, &clock).await;
    let admin = node.admin.bearer(text("adminToken"));
    for call in recorded["answers"].as_array().unwrap() {
        let path = call["path"].as_str().unwrap();
        let answer =
            if call["body"].is_null() { admin.get(path) } else { admin.post(path, call["body"].clone()) }.await;
        assert!(extends(&answer.json, &call["answer"]), "{files:?}: {call} is now {}", answer.text());
    }

    if files.parent().unwrap().ends_with("0.1.0") {
        check_upgrade_from_first_release(&site, &node, &admin).await;
    } else {
        check_host_session(&node, text("hostCookie")).await;
        check_codes(&node, &clock, text("totpSecret"), text("recoveryCode")).await;
        check_passkey(&node, text("passkeyId"), text("passkey")).await;
        check_client_secret(&site, &node, text("clientSecret")).await;
    }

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

/// What the migrations make of data from 0.1.0.
async fn check_upgrade_from_first_release(site: &Site, node: &Node, admin: &Api) {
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
}

/// The cookie is the refresh token of firm 103's own host.
async fn check_host_session(node: &Node, cookie: &str) {
    let host = node.public.header("host", "morava.test").header("cookie", cookie);
    host.get("/.cba/me").await.expect(200).shows("bjn.magacioner");
}

async fn check_codes(node: &Node, clock: &Clock, totp_secret: &str, recovery_code: &str) {
    // The present step's code may be the one that confirmed the app.
    let next_step = format!("@{}", clock.now().seconds() + 30);
    let shown =
        std::process::Command::new("oathtool").args(["--totp", "-b", "--now", &next_step, totp_secret]).output();
    let shown = String::from_utf8(shown.expect("oathtool is missing; `make test` installs it").stdout).unwrap();
    let mut login = json!({ "username": "bjn.blagajnik", "password": PASSWORD });
    node.public.post("/api/auth/login", login.clone()).await.refused(401, "second_factor_required");
    for code in [shown.trim(), recovery_code] {
        login["code"] = json!(code);
        node.public.post("/api/auth/login", login.clone()).await.expect(200);
    }
}

/// A passkey is stored in another crate's JSON, which an upgrade of that crate could stop reading.
async fn check_passkey(node: &Node, id: &str, private_key: &str) {
    let mut browser = Visitor::new(&node.public.header("host", SIGN_IN_HOST));
    let page = browser.open("/auth/login").await.expect(200).text();
    let asked = between(&page, "challenge&#34;:&#34;", "&").remove(0);
    let client =
        json!({ "type": "webauthn.get", "challenge": asked, "origin": format!("http://{SIGN_IN_HOST}") }).to_string();
    let sha256 = |text: &str| digest(&SHA256, text.as_bytes()).as_ref().to_vec();
    // The flags of a verified user, and no counter.
    let authenticator = [sha256(SIGN_IN_HOST), vec![0x05, 0, 0, 0, 0]].concat();
    let private_key = URL_SAFE_NO_PAD.decode(private_key).unwrap();
    let pair = EcdsaKeyPair::from_pkcs8(&ECDSA_P256_SHA256_ASN1_SIGNING, &private_key).unwrap();
    let signature = pair.sign(&SystemRandom::new(), &[authenticator.clone(), sha256(&client)].concat()).unwrap();
    let response = json!({
        "authenticatorData": URL_SAFE_NO_PAD.encode(authenticator),
        "clientDataJSON": URL_SAFE_NO_PAD.encode(client),
        "signature": URL_SAFE_NO_PAD.encode(signature),
    });
    let credential = json!({ "id": id, "rawId": id, "type": "public-key", "response": response }).to_string();
    let challenge = between(&page, r#"name="challenge" value=""#, "\"").remove(0);
    let fields = [("challenge", challenge.as_str()), ("credential", credential.as_str())];
    browser.submit("/auth/login", &fields).await.expect(303);
    assert!(browser.cookies.contains_key("cba_cluster"));
}

/// The recorded provider is gone. It is replaced in SQL, since the API would ask for the secret again.
async fn check_client_secret(site: &Site, node: &Node, client_secret: &str) {
    let token_endpoint = Echo::start("token endpoint").await;
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let issuer = format!("http://{}", listener.local_addr().unwrap());
    let discovery = json!({
        "issuer": issuer, "authorization_endpoint": issuer, "jwks_uri": issuer, "token_endpoint": token_endpoint.url,
    });
    Upstream::on(listener, Router::new().fallback(async move || Json(discovery.clone())));
    site.execute(&format!("UPDATE cba_identity_providers SET issuer = '{issuer}'")).await;

    let mut browser = Visitor::new(&node.public.header("host", SIGN_IN_HOST));
    let departure = browser.submit("/auth/sso", &[("email", "revizor@uprava.example")]).await.expect(303);
    let asked: HashMap<_, _> = Url::parse(&departure.header("location")).unwrap().query_pairs().into_owned().collect();
    let callback = Url::parse(&asked["redirect_uri"]).unwrap();
    let back = browser.open(&format!("{}?code=any&state={}", callback.path(), asked["state"])).await.expect(303);
    browser.open(&back.header("location")).await;
    let basic = format!("Basic {}", STANDARD.encode(format!("erp:{client_secret}")));
    assert_eq!(token_endpoint.seen()[0]["headers"]["authorization"], basic);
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
