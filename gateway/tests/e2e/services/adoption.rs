//! The commands of `docs/adoption.md`, as written, on a PostgreSQL that looks like an existing cluster's.

use std::process::Command;

use super::{
    manual::{Manual, replaced},
    programs::local_url,
};
use crate::harness::*;

const OLD_PASSWORD: &str = "stara lozinka";
const SECRET: &str = "the same on every gateway";

/// A server of its own, since roles belong to the whole server. Gives its port too.
async fn existing_cluster() -> (Postgres, String) {
    let server = Postgres::private();
    let url = url::Url::parse(&server.url("postgres")).unwrap();
    for sql in ["CREATE DATABASE blfpub", "CREATE DATABASE firma101", "CREATE ROLE operator LOGIN SUPERUSER"] {
        server.execute("postgres", sql).await;
    }
    let hash = bcrypt::hash(OLD_PASSWORD, 4).unwrap();
    let users = format!(
        "CREATE TABLE users (id integer, login text, email text, profile integer, password text);
         INSERT INTO users VALUES (1, 'magacin', 'magacin@example.com', 3, '{hash}'),
             (2, 'glavni.knjigovodja', 'knjige@example.com', 4, '{hash}'), (3, 'hr', NULL, 4, '{hash}')"
    );
    server.execute("firma101", &users).await;
    (server, url.port().unwrap().to_string())
}

/// The reader's shell, in which any failing command fails the test.
fn shell(site: &Site, database_port: &str, script: &str) -> Command {
    let mut shell = Command::new("bash");
    shell.args(["-euxo", "pipefail", "-c", script]).current_dir(site.folder()).env("no_proxy", "*");
    shell.envs([("PGHOST", "127.0.0.1"), ("PGPORT", database_port), ("PGUSER", "operator")]);
    shell.envs([("OWNER_PASSWORD", "owner"), ("READER_PASSWORD", "reader"), ("NEW_PASSWORD", ADMIN_PASSWORD)]);
    shell
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn the_steps_carry_a_cluster_over() {
    let (page, service) = (Manual::page("adoption"), Echo::start("Balans5").await);
    let (_server, database_port) = existing_cluster().await;
    let commands = page.blocks("sh");
    let [helper, create_roles, with_gateway @ ..] = &commands[..] else { panic!("{commands:?}") };

    let mut site = Site::new(Engine::Sqlite, "").await;
    // The harness has given its superuser the name that the page gives to the gateway's role.
    let make_room = "psql -d postgres -c 'ALTER ROLE cba RENAME TO founder'";
    run(&mut shell(&site, &database_port, &format!("{make_room}\n{create_roles}"))).await.succeeded();
    site.configure(&replaced(&page.blocks("toml").concat(), ":…@db.internal", &format!("@127.0.0.1:{database_port}")));
    run(site.cba(&["check"]).env("CBA_SECRET", SECRET)).await.succeeded();

    let [public, admin] = [(); 2].map(|()| free_port());
    let [listen, admin_listen] = [public, admin].map(|port| format!("127.0.0.1:{port}"));
    let mut serve = site.cba(&["serve", "--listen", &listen, "--admin-listen", &admin_listen]);
    let mut gateway = Process::spawn(serve.env("CBA_SECRET", SECRET));
    gateway.prints("accepting connections").await;
    let printed = gateway.stdout();
    let temporary = printed.split_once("shown only now: ").unwrap().1.lines().next().unwrap();

    let steps = replaced(&format!("{helper}{}", with_gateway.concat()), "http://10.0.0.5:8101", &service.url);
    let mut steps = shell(&site, &database_port, &steps);
    run(steps.env("ADMIN", local_url(admin)).env("TEMPORARY_PASSWORD", temporary)).await.succeeded();

    people_work_with_their_old_names_and_passwords(&Api::new(local_url(public))).await;
    assert!(!site.folder().join("users.csv").exists());
}

async fn people_work_with_their_old_names_and_passwords(public: &Api) {
    for (username, korid, status) in [("magacin", 1, 200), ("glavni.knjigovodja", 2, 403), ("hr", 3, 403)] {
        let login = public.post("/api/auth/login", json!({ "username": username, "password": OLD_PASSWORD }));
        let person = public.bearer(&login.await.expect(200).string("/firmToken"));
        assert_eq!(person.get("/api/auth/me").await.expect(200)["korid"], korid);
        // Only the first has the profile that was turned into a role.
        person.get("/api/zaduznice").await.expect(status);
    }
}
