//! A throwaway PostgreSQL server.

use std::{
    fs,
    os::unix::{fs::chown, process::CommandExt},
    path::{Path, PathBuf},
    process::{Child, Command, Stdio},
    sync::{
        LazyLock,
        atomic::{AtomicU32, Ordering},
    },
};

use nix::unistd::{User, geteuid};
use sqlx::{AssertSqlSafe, Connection, PgConnection};

use super::free_port;

const SETTINGS: &str = "
listen_addresses = '127.0.0.1'
unix_socket_directories = ''
max_connections = 400
shared_buffers = 32MB
dynamic_shared_memory_type = mmap
fsync = off
full_page_writes = off
autovacuum = off
jit = off
";

pub struct Postgres {
    folder: PathBuf,
    port: u16,
    /// Waits for its input to close, which even `kill -9` of the tests does, then stops and removes the server.
    janitor: Child,
    databases: AtomicU32,
}

impl Postgres {
    /// The server that all tests of this process share. Never stop it: start a private one for that.
    pub fn shared() -> &'static Self {
        static SHARED: LazyLock<Postgres> = LazyLock::new(Postgres::private);
        &SHARED
    }

    pub fn private() -> Self {
        let folder = tempfile::Builder::new().prefix("cba-postgres-").tempdir().unwrap().keep();
        if let Some(user) = unprivileged_user() {
            chown(&folder, Some(user.uid.as_raw()), Some(user.gid.as_raw())).unwrap();
        }
        let janitor = command("sh".as_ref())
            .args(["-c", r#"read -r _; "$0" stop -D "$1/data" -m immediate; rm -rf "$1""#])
            .args([&program("pg_ctl"), &folder])
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .process_group(0)
            .spawn()
            .unwrap();
        let server = Self { folder, port: free_port(), janitor, databases: AtomicU32::new(0) };
        server.control("initdb", &["--no-sync", "--auth=trust", "--username=cba", "--encoding=UTF8", "--locale=C"]);
        fs::write(server.folder.join("data/postgresql.conf"), format!("port = {}{SETTINGS}", server.port)).unwrap();
        server.start();
        server
    }

    pub fn start(&self) {
        self.control("pg_ctl", &["start", "--wait", "--log", self.folder.join("log").to_str().unwrap()]);
    }

    pub fn stop(&self) {
        self.control("pg_ctl", &["stop", "--wait", "--mode=fast"]);
    }

    pub fn url(&self, database: &str) -> String {
        format!("postgres://cba@127.0.0.1:{}/{database}", self.port)
    }

    /// Creates an empty database and returns its name.
    pub async fn create_database(&self) -> String {
        let name = format!("test_{}", self.databases.fetch_add(1, Ordering::Relaxed));
        self.execute("postgres", &format!("CREATE DATABASE {name}")).await;
        name
    }

    pub fn drop_database(&self, name: &str) {
        let port = self.port.to_string();
        let arguments = ["--force", "--host=127.0.0.1", "--username=cba", "--port", &port, name];
        let _ = Command::new(program("dropdb")).args(arguments).output();
    }

    /// Runs one or more statements, and returns how many rows they touched or selected.
    pub async fn execute(&self, database: &str, sql: &str) -> u64 {
        let mut connection = PgConnection::connect(&self.url(database)).await.unwrap();
        sqlx::raw_sql(AssertSqlSafe(sql.to_owned())).execute(&mut connection).await.unwrap().rows_affected()
    }

    fn control(&self, name: &str, arguments: &[&str]) {
        let output = command(&program(name)).args(arguments).env("PGDATA", self.folder.join("data")).output().unwrap();
        let log = fs::read_to_string(self.folder.join("log")).unwrap_or_default();
        assert!(output.status.success(), "{name} failed: {}\n{log}", String::from_utf8_lossy(&output.stderr));
    }
}

impl Drop for Postgres {
    fn drop(&mut self) {
        // Waiting closes the janitor's input first.
        let _ = self.janitor.wait();
    }
}

/// PostgreSQL refuses to run as root.
fn unprivileged_user() -> Option<User> {
    geteuid().is_root().then(|| User::from_name("nobody").unwrap().expect("there is no user `nobody`"))
}

fn command(program: &Path) -> Command {
    let mut command = Command::new(program);
    command.current_dir("/");
    if let Some(user) = unprivileged_user() {
        command.uid(user.uid.as_raw()).gid(user.gid.as_raw());
    }
    command
}

/// One of PostgreSQL's programs. Debian keeps them off the `PATH`.
pub fn program(name: &str) -> PathBuf {
    let debian =
        fs::read_dir("/usr/lib/postgresql").into_iter().flatten().map(|entry| entry.unwrap().path().join("bin"));
    let path = std::env::var_os("PATH").unwrap_or_default();
    let initdb =
        std::env::split_paths(&path).chain(debian).find_map(|folder| folder.join("initdb").canonicalize().ok());
    initdb.expect("PostgreSQL is not installed: run the tests with `make test`").with_file_name(name)
}
