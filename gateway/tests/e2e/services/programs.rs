//! Finds and starts what `make test` has installed.

use std::{env, path::PathBuf, process::Command};

use tokio::net::TcpStream;

use crate::harness::{Process, eventually};

/// Something that is installed for this user alone.
pub fn cached(path: &str) -> PathBuf {
    let home = || PathBuf::from(env::var_os("HOME").unwrap()).join(".cache");
    let cache = env::var_os("XDG_CACHE_HOME").filter(|path| !path.is_empty()).map_or_else(home, PathBuf::from);
    installed(cache.join("cba").join(path))
}

/// The Python that has Django and PyJWT.
pub fn python() -> Command {
    let mut command = Command::new(cached("venv/bin/python"));
    command.env("no_proxy", "*");
    command
}

pub fn installed(path: impl Into<PathBuf>) -> PathBuf {
    let path = path.into();
    assert!(path.exists(), "{} is missing; `make test` installs it", path.display());
    path
}

/// Starts a server, and waits until it accepts connections.
pub async fn listening(command: &mut Command, port: u16) -> Process {
    let mut server = Process::spawn(command);
    eventually("the server listens", async || {
        assert!(server.is_running(), "{command:?} has ended: {}{}", server.stdout(), server.stderr());
        TcpStream::connect(("127.0.0.1", port)).await.is_ok()
    })
    .await;
    server
}

pub fn local_url(port: u16) -> String {
    format!("http://127.0.0.1:{port}")
}
