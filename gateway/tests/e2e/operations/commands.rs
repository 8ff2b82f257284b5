//! `cba serve`, `check`, `user`, `keys` and `completions`.

use std::{fs, net::TcpListener};

use crate::harness::*;

both_engines!(
    an_operator_lets_the_last_administrator_back_in,
    check_names_each_upstream_that_fails,
    a_database_of_a_newer_version_is_refused_as_such
);

#[tokio::test]
async fn a_start_that_cannot_work_says_why_and_creates_nothing() {
    let site = Site::new(Engine::Sqlite, "").await;
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = taken.local_addr().unwrap().to_string();
    let (typo, not_pem) = (site.folder().join("typo.toml"), site.config_file());
    fs::write(&typo, "[login]\nfailures_per_minut = 5").unwrap();
    let serve = |arguments: &[&str]| site.cba(&[&["serve"], arguments].concat());

    for flag in ["--listen", "--admin-listen", "--ops-listen"] {
        run(&mut serve(&[flag, &address])).await.failed(&format!("cannot listen on {address} ({flag})"));
    }
    run(&mut serve(&["--config", typo.to_str().unwrap()])).await.failed("unknown key `login.failures_per_minut`");
    run(&mut serve(&["--config", "missing.toml"])).await.failed("cannot read the config file missing.toml");
    run(serve(&[]).env("CBA_TLS__CERT_FILE", &not_pem).env("CBA_TLS__KEY_FILE", &not_pem))
        .await
        .failed("no PEM certificate");
    run(serve(&[]).env("CBA_UPSTREAM__CA_FILE", &not_pem)).await.failed("upstream.ca_file");
    run(&mut site.cba(&["user", "unlock", "admin"])).await.failed("there is no database");
    run(&mut site.cba(&["check"])).await.succeeded();
    assert!(!site.data_dir().exists());

    let dead = DeadPort::reserve();
    let url = format!("postgres://cba:hush@{}/blfpub", dead.address());
    assert!(
        !run(&mut serve(&["--database-url", &url])).await.failed("cannot open the database").stderr.contains("hush")
    );
    run(serve(&[]).env("CBA_ADMIN_PASSWORD", "short")).await.failed("CBA_ADMIN_PASSWORD");
}

#[tokio::test]
async fn the_first_start_prints_a_temporary_password_once() {
    let site = Site::new(Engine::Sqlite, "").await;
    let address = format!("127.0.0.1:{}", free_port());
    let start = async || {
        let mut process = Process::spawn(&mut site.cba(&["serve", "--listen", &address]));
        process.prints("accepting connections").await;
        process
    };
    let first = start().await;
    let password = first.stdout().split_whitespace().last().unwrap().to_owned();
    assert!(!first.stderr().contains(&password));
    drop(first);

    let second = start().await;
    assert_eq!(second.stdout(), "");
    let login = Api::new(format!("http://{address}"))
        .post("/api/auth/login", json!({ "username": "admin", "password": password }));
    assert_eq!(login.await.expect(200)["mustChangePassword"], true);
}

async fn an_operator_lets_the_last_administrator_back_in(engine: Engine) {
    let world = World::start(engine).await;
    for _ in 0..5 {
        world.login("admin", "wrong").await;
    }
    world.login("admin", ADMIN_PASSWORD).await.refused(403, "account_locked");
    run(&mut world.site.cba(&["user", "unlock", "nobody"])).await.failed("there is no account `nobody`");
    run(&mut world.site.cba(&["user", "unlock", "ADMIN"])).await.succeeded();
    world.login("admin", ADMIN_PASSWORD).await.expect(200);

    let config = world.site.config_file();
    let printed =
        run(&mut cba(&["user", "reset-password", "admin", "--config", config.to_str().unwrap()])).await.succeeded();
    world.admin.get("/v1/users").await.expect(401);
    let login = world.login("admin", printed.split_whitespace().last().unwrap()).await.expect(200);
    assert_eq!(login["mustChangePassword"], true);
}

async fn check_names_each_upstream_that_fails(engine: Engine) {
    let world = World::start(engine).await;
    let (firm, dead) = (world.firm(101).await, DeadPort::reserve());
    let report = run(&mut world.site.cba(&["check"])).await.succeeded();
    assert!(report.contains(&format!("ok      firm 101 (firm 101): {}", firm.echo.url)), "{report}");

    world.firm_with(102, json!({ "upstreams": [dead.url()], "routeTable": null })).await;
    let report = run(&mut world.site.cba(&["check"])).await.failed("2 of the checks failed").stdout;
    assert!(
        report.contains(&format!("FAILED  firm 102 (firm 102): {}", dead.url())) && report.contains("refused"),
        "{report}"
    );
    run(world.site.cba(&["check"]).env("CBA_SECRET", "not the secret of this database")).await.failed("another secret");
}

async fn a_database_of_a_newer_version_is_refused_as_such(engine: Engine) {
    let world = World::start(engine).await;
    let columns = "description, success, checksum, execution_time";
    let copy = format!("SELECT 9999, {columns} FROM cba_migrations WHERE version = 1");
    world.execute(&format!("INSERT INTO cba_migrations (version, {columns}) {copy}")).await;
    run(&mut world.site.cba(&["check"])).await.failed("a newer version of cba has changed it (migration 9999)");
}

#[tokio::test]
async fn completions_know_the_commands() {
    assert!(run(&mut cba(&["completions", "bash"])).await.succeeded().contains("reset-password"));
}

#[tokio::test]
async fn the_manual_s_backup_restores_accounts_sessions_and_keys() {
    let mut world = World::real_process(Engine::Postgres, "").await;
    let worker = world.member(&world.firm(101).await, "worker").await;
    let (manual, url) = (super::project_file("docs/operations.md"), world.site.config().database_url.unwrap());
    let command = |program: &str| {
        let line = manual.split('`').find(|code| code.starts_with(program)).unwrap().replace("blfpub", &url);
        let mut command = std::process::Command::new(postgres::program(program));
        command.args(line.split(' ').skip(1)).current_dir(world.site.folder());
        command
    };
    let (mut back_up, mut restore) = (command("pg_dump"), command("pg_restore"));

    run(&mut back_up).await.succeeded();
    world.user("later", &[]).await;
    world.node.process().signal(nix::sys::signal::Signal::SIGTERM);
    world.node.process().finished().await.succeeded();
    run(&mut restore).await.succeeded();
    world.restart().await;

    worker.api.get("/").await.expect(200);
    assert_eq!(world.admin.get("/v1/users").await.column("username"), ["admin", "worker"]);
}
