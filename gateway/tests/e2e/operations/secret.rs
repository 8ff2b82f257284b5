//! `cba keys change-secret`.

use std::fs;

use crate::harness::*;

both_engines!(
    a_leaked_secret_opens_nothing_afterwards,
    a_lost_secret_costs_only_the_signing_keys,
    a_secret_in_the_environment_changes_and_can_keep_the_keys,
);

async fn change(world: &World, flags: &[&str]) -> Finished {
    run(&mut world.site.cba(&[&["keys", "change-secret"], flags].concat())).await
}

async fn assert_only_a_refresh_is_needed(world: &mut World, worker: &Member) {
    world.restart().await;
    worker.api.get("/").await.refused(401, "invalid_token");
    let renewed = world.refresh(&worker.login.string("/refreshToken")).await.expect(200);
    world.public.bearer(&renewed.string("/firmToken")).get("/").await.expect(200);
    world.renew_admin().await;
    assert_eq!(world.admin.get("/v1/signing-keys").await["total"], 1);
    assert_eq!(world.admin.get("/v1/audit?action=SECRET_CHANGED").await["total"], 1);
}

async fn a_leaked_secret_opens_nothing_afterwards(engine: Engine) {
    let mut world = World::start(engine).await;
    let firm = world.firm(101).await;
    let (worker, file) = (world.member(&firm, "worker").await, world.site.data_dir().join("secret"));
    worker.api.get("/").await.expect(200);
    let leaked = fs::read_to_string(&file).unwrap();

    let report = change(&world, &[]).await.succeeded();
    let new = fs::read_to_string(&file).unwrap();
    assert!(new != leaked && !report.contains(new.trim()) && !file.with_extension("new").exists());
    run(world.site.cba(&["check"]).env("CBA_SECRET", &leaked)).await.failed("another secret");
    // A gateway that still has the old one neither accepts its keys nor signs with them.
    world.node.gateway().directory().catch_up().await.unwrap_err();
    worker.api.get("/").await.refused(503, "state_stale");
    world.admin.get("/v1/users").await.expect(401);
    world.login("worker", PASSWORD).await.expect(503);
    assert_only_a_refresh_is_needed(&mut world, &worker).await;
}

async fn a_lost_secret_costs_only_the_signing_keys(engine: Engine) {
    let mut world = World::start(engine).await;
    let firm = world.firm(101).await;
    let (worker, service) = (world.member(&firm, "worker").await, world.service_key(101).await.1);
    fs::remove_file(world.site.data_dir().join("secret")).unwrap();
    run(&mut world.site.cba(&["check"])).await.failed("cba keys change-secret --lost");
    assert!(!world.site.data_dir().join("secret").exists(), "a secret was made that opens nothing");
    change(&world, &[]).await.failed("--lost");
    assert_eq!(world.count("cba_signing_keys", "kid", "TRUE").await, 1);

    assert!(change(&world, &["--lost"]).await.succeeded().contains("Discarded with the lost secret: signing keys (1)"));
    assert_only_a_refresh_is_needed(&mut world, &worker).await;
    world.public.bearer(&service).get("/").await.expect(200);
}

async fn a_secret_in_the_environment_changes_and_can_keep_the_keys(engine: Engine) {
    const NEW: &str = "a new secret, long enough";
    let mut world = World::start(engine).await;
    let firm = world.firm(101).await;
    let (worker, file) = (world.member(&firm, "worker").await, world.site.data_dir().join("secret"));
    let old = fs::read_to_string(&file).unwrap();
    let change_to = async |new: &str| {
        let mut command = world.site.cba(&["keys", "change-secret", "--keep-keys"]);
        run(command.env("CBA_SECRET", &old).env("CBA_NEW_SECRET", new)).await
    };
    change_to("").await.failed("CBA_NEW_SECRET");
    change_to("short").await.failed("at least 16 characters");
    change_to(&old).await.failed("the same as the old one");
    // The second time is what follows an interruption.
    for _ in 0..2 {
        assert!(change_to(NEW).await.succeeded().contains("Set CBA_SECRET"));
    }
    assert_eq!(fs::read_to_string(&file).unwrap(), old);

    fs::write(&file, NEW).unwrap();
    world.restart().await;
    worker.api.get("/").await.expect(200);
}

#[tokio::test]
async fn no_command_reports_success_on_a_mistyped_database() {
    let world = World::start(Engine::Sqlite).await;
    let typo = format!("sqlite:{}", world.site.folder().join("typo.sqlite").display());
    for command in [&["sessions", "end-all"][..], &["keys", "rotate", "--now"], &["keys", "change-secret"]] {
        run(world.site.cba(command).env("CBA_DATABASE_URL", &typo)).await.failed("it has no accounts");
    }

    let secret = world.site.data_dir().join("secret");
    fs::remove_file(&secret).unwrap();
    run(&mut world.site.cba(&["sessions", "end-all"])).await.failed("set CBA_SECRET");
    assert!(!secret.exists());
}
