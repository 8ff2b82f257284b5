//! All or nothing, the report, and the limits.

use futures_util::future::join_all;

use super::{import, world_of_the_samples};
use crate::harness::{Engine, Value, both_engines, eventually, json, pluck};

both_engines!(
    every_fault_is_reported_in_the_fixed_format_and_nothing_is_created,
    a_dry_run_shows_the_final_names_and_the_real_run_the_passwords,
    a_batch_is_bounded_in_size_and_time,
    two_imports_of_the_same_names_create_each_account_once,
    hashing_a_batch_holds_up_neither_the_proxy_nor_other_changes,
);

fn rows(count: usize) -> Value {
    (0..count)
        .map(|n| json!({ "username": format!("radnik{n}"), "email": format!("{n}@example.com"), "groupIds": [7] }))
        .collect()
}

async fn every_fault_is_reported_in_the_fixed_format_and_nothing_is_created(engine: Engine) {
    let world = world_of_the_samples(engine, "").await;
    let report = import(&world.admin, "", include_bytes!("samples/two-faults.csv")).await.refused(422, "invalid_batch");
    assert_eq!(pluck(&report["rows"], "status"), json!(["valid", "error", "error"]));
    let messages = json!([
        null,
        "Greška na poziciji #2 (Korisnik 'prodaja_niš'): Email: Adresa e-pošte nije ispravna. (red 3)",
        "Greška na poziciji #3 (Korisnik 'blagajna_đerdap'): Email: Vrednost „magacin1@example.com“ već stoji na poziciji #1. (red 4)",
    ]);
    assert_eq!(pluck(&report["rows"], "message"), messages);

    let file = "Naslov\n\nEmail;Username;GroupId;ProfilePerFirm;PrefixGroupId;Phone;PasswordHash\n\
        a@example.com;prvi;7;{\"103\": 1};2;x;y\n\n\
        admin@cba.invalid;BJN.Prvi;7;{101};;;\n\
        c@example.com;treći;7.5;;;;;višak\n";
    let report = import(&world.admin, "", file).await.expect(422);
    assert_eq!(pluck(&report["rows"], "line"), json!([4, 6, 7]));
    let fields: Vec<_> = report["rows"].as_array().unwrap().iter().map(|row| pluck(&row["errors"], "field")).collect();
    assert_eq!(fields[0], json!(["prefixGroupId", "passwordHash", "profilePerFirm", "phone"]));
    assert_eq!(fields[1], json!(["profilePerFirm", "email", "username"]));
    assert_eq!(fields[2], json!(["row", "groupIds"]));
    assert_eq!(world.admin.get("/v1/users").await["total"], 1);
}

async fn a_dry_run_shows_the_final_names_and_the_real_run_the_passwords(engine: Engine) {
    let world = world_of_the_samples(engine, "").await;
    world.admin.post("/v1/groups", json!({ "id": 8, "name": "KPR", "usernamePrefix": "kpr" })).await.expect(201);
    let hash = bcrypt::hash("stara", 4).unwrap();
    let file = format!(
        "Email,Username,GroupId,PrefixGroupId,PasswordHash,Napomena\n=a@example.com,prvi,7 8,,,x\nb@example.com,drugi,7;8,7,{hash},\n"
    );
    let preview = import(&world.admin, "dryRun=true&prefixGroupId=8", &file).await.expect(200);
    assert_eq!(pluck(&preview["rows"], "username"), json!(["kpr.prvi", "bjn.drugi"]));
    assert_eq!(preview["warnings"], json!(["Kolona „Napomena“ nije poznata i zanemarena je."]));
    import(&world.admin, "dry_run=true", &file).await.invalid(&["dry_run"]);
    assert_eq!(world.admin.get("/v1/users").await["total"], 1);

    let report = import(&world.admin, "prefixGroupId=8", &file).header("accept", "text/csv").await.expect(200).text();
    let first: Vec<_> = report.lines().nth(1).unwrap().split(',').map(|cell| cell.trim_matches('"')).collect();
    assert_eq!(first[..5], ["1", "2", "kpr.prvi", "'=a@example.com", "created"]);
    assert_eq!(world.login("kpr.prvi", first[5]).await.expect(200)["mustChangePassword"], true);
    assert_eq!(world.login("bjn.drugi", "stara").await.expect(200)["mustChangePassword"], false);
}

async fn a_batch_is_bounded_in_size_and_time(engine: Engine) {
    let mut world = world_of_the_samples(engine, "").await;
    let admin = world.admin.clone();
    let bulk = |count| admin.post("/v1/users/bulk", json!({ "users": rows(count) }));
    let detail = bulk(101).await.refused(422, "batch_too_large").string("/detail");
    assert!(detail.contains("101") && detail.contains("100"), "{detail}");
    bulk(0).await.refused(422, "empty_batch");
    assert_eq!(bulk(100).await.expect(200)["created"], 100);

    world.site.configure("bulk.timeout_seconds = 0");
    world.restart().await;
    import(&admin, "", include_bytes!("samples/clean.csv")).await.refused(503, "batch_timeout");
    assert_eq!(admin.get("/v1/users").await["total"], 101);
}

async fn two_imports_of_the_same_names_create_each_account_once(engine: Engine) {
    let world = world_of_the_samples(engine, "").await;
    let second = world.second_gateway().await;
    let admins = [world.admin.clone(), world.admin.at(&second.admin), world.admin.clone()];
    let answers =
        join_all(admins.map(|admin| admin.post("/v1/users/bulk", json!({ "users": rows(40) })).into_future())).await;
    let mut outcomes: Vec<_> = answers.iter().map(|answer| (answer.status, answer["created"].as_u64())).collect();
    outcomes.sort_unstable();
    assert_eq!(outcomes, [(200, Some(40)), (422, Some(0)), (422, Some(0))]);
    assert_eq!(world.admin.get("/v1/users?groupId=7").await["total"], 40);
}

async fn hashing_a_batch_holds_up_neither_the_proxy_nor_other_changes(engine: Engine) {
    // Hashing this batch would take minutes, so everything that finishes below has overtaken it.
    let world = world_of_the_samples(
        engine,
        "bulk.batch_size = 1000\nlogin.argon2_memory_kib = 19456\nlogin.argon2_iterations = 10",
    )
    .await;
    let firm = world.firm(104).await;
    let worker = world.member(&firm, "worker").await;
    let batch = tokio::spawn(world.admin.post("/v1/users/bulk", json!({ "users": rows(1000) })).try_send());
    eventually("the batch is being hashed", async || world.node.metric("cba_password_hashes_waiting", &[]).await > 0.0)
        .await;

    worker.api.get("/x").await.expect(200);
    world.group("meanwhile", &[]).await;
    world.login("worker", crate::harness::PASSWORD).await.expect(200);
    assert!(!batch.is_finished());
    assert_eq!(world.admin.get("/v1/users?groupId=7").await["total"], 0);
    batch.abort();
}
