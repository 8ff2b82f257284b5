//! The real `cba` binary.

use std::{
    fs,
    process::{Child, Command, ExitStatus, Stdio},
};

use nix::{
    sys::signal::{Signal, kill},
    unistd::Pid,
};
use tempfile::NamedTempFile;

use super::eventually;

/// `cba` with these arguments, and none of the caller's `CBA_*` variables.
pub fn cba(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_cba"));
    for (name, _) in std::env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("CBA_")) {
        command.env_remove(name);
    }
    command.args(arguments).stdin(Stdio::null());
    command
}

/// Runs a command to its end.
pub async fn run(command: &mut Command) -> Finished {
    Process::spawn(command).finished().await
}

#[derive(Debug)]
pub struct Finished {
    pub status: ExitStatus,
    pub stdout: String,
    pub stderr: String,
}

impl Finished {
    /// Expects success, and gives the standard output.
    #[track_caller]
    pub fn succeeded(self) -> String {
        assert!(self.status.success(), "{self:#?}");
        self.stdout
    }

    /// Expects an orderly failure whose message holds `cause`.
    #[track_caller]
    pub fn failed(self, cause: &str) -> Self {
        assert!(
            matches!(self.status.code(), Some(1 | 2)) && self.stderr.contains(cause),
            "wanted `{cause}`: {self:#?}"
        );
        self
    }
}

/// A child that is killed when this is dropped.
pub struct Process {
    child: Child,
    stdout: NamedTempFile,
    stderr: NamedTempFile,
}

impl Process {
    pub fn spawn(command: &mut Command) -> Self {
        let (stdout, stderr) = (NamedTempFile::new().unwrap(), NamedTempFile::new().unwrap());
        let child = command.stdout(stdout.reopen().unwrap()).stderr(stderr.reopen().unwrap()).spawn().unwrap();
        Self { child, stdout, stderr }
    }

    pub fn id(&self) -> u32 {
        self.child.id()
    }

    pub fn stdout(&self) -> String {
        String::from_utf8_lossy(&fs::read(&self.stdout).unwrap()).into_owned()
    }

    pub fn stderr(&self) -> String {
        String::from_utf8_lossy(&fs::read(&self.stderr).unwrap()).into_owned()
    }

    pub fn is_running(&mut self) -> bool {
        self.child.try_wait().unwrap().is_none()
    }

    pub fn signal(&mut self, signal: Signal) {
        assert!(self.is_running(), "it has already ended: {}", self.stderr());
        kill(Pid::from_raw(self.id().try_into().unwrap()), signal).unwrap();
    }

    /// Waits until it has written `text`, to either stream.
    pub async fn prints(&mut self, text: &str) {
        eventually(&format!("the process prints `{text}`"), async || {
            let was_running = self.is_running();
            let printed = self.stdout().contains(text) || self.stderr().contains(text);
            assert!(printed || was_running, "it ended before printing `{text}`: {}", self.stderr());
            printed
        })
        .await;
    }

    pub async fn finished(&mut self) -> Finished {
        eventually("the process ends", async || !self.is_running()).await;
        Finished { status: self.child.wait().unwrap(), stdout: self.stdout(), stderr: self.stderr() }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
