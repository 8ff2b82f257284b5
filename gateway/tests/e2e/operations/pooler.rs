//! A throwaway PgBouncer.

use std::{fs, path::Path, process::Command};

use nix::unistd::geteuid;
use tempfile::TempDir;
use url::Url;

use crate::harness::*;

/// Fewer than one gateway has clients, and taken in turn, so that no client keeps a server.
pub const SERVERS: usize = 4;

pub struct Pooler {
    pub url: String,
    _process: Process,
    _folder: TempDir,
}

impl Pooler {
    /// In front of the database at `url`. `mode` is its `pool_mode`.
    pub async fn start(url: &str, mode: &str) -> Self {
        let (mut url, port, folder) = (Url::parse(url).unwrap(), free_port(), TempDir::new().unwrap());
        // By default, a query that finds no server waits for two minutes, which is longer than a test does.
        let settings = format!(
            "[databases]\n* = host=127.0.0.1 port={} user={}\n\
             [pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\nauth_type = any\n\
             pool_mode = {mode}\ndefault_pool_size = {SERVERS}\nserver_round_robin = 1\nserver_login_retry = 1\n\
             query_wait_timeout = 20\n",
            url.port().unwrap(),
            url.username()
        );
        let file = folder.path().join("pgbouncer.ini");
        fs::write(&file, settings).unwrap();
        // Debian keeps it off an ordinary user's `PATH`, and it refuses to run as root.
        let debian = "/usr/sbin/pgbouncer";
        let mut command = Command::new(if Path::new(debian).exists() { debian } else { "pgbouncer" });
        command.args(geteuid().is_root().then_some("--user=nobody")).arg(file);
        let mut process = Process::spawn(&mut command);
        process.prints("process up").await;
        url.set_port(Some(port)).unwrap();
        Self { url: url.into(), _process: process, _folder: folder }
    }
}

/// A new database's name, and its URL for a role that is not named `cba`, and so does not find that schema by itself.
pub async fn database_with_own_role(server: &Postgres) -> (String, String) {
    let name = server.create_database().await;
    server.execute("postgres", &format!("CREATE ROLE {name} LOGIN; ALTER DATABASE {name} OWNER TO {name}")).await;
    let url = server.url(&name).replace("//cba@", &format!("//{name}@"));
    (name, url)
}
