//! Starts and ends a Chromium that can reach loopback alone, as `127.0.0.1`, `*.localhost` or `*.test`.
//! It does not know that the last is loopback, and treats it as any other site on plain HTTP.

use std::{
    os::unix::process::CommandExt,
    path::PathBuf,
    process::{Command, Stdio},
};

use base64::{Engine as _, engine::general_purpose::STANDARD};
use fantoccini::ClientBuilder;
use hyper_util::client::legacy::connect::HttpConnector;
use tempfile::TempDir;

use super::Browser;
use crate::harness::*;

const FLAGS: [&str; 10] = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--disable-dev-shm-usage",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-proxy-server",
    "--host-resolver-rules=MAP *.localhost 127.0.0.1, MAP *.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

fn program(names: &[&str]) -> PathBuf {
    let folders: Vec<_> = std::env::split_paths(&std::env::var_os("PATH").unwrap()).collect();
    let mut candidates = names.iter().flat_map(|name| folders.iter().map(move |folder| folder.join(name)));
    candidates
        .find(|path| path.is_file())
        .unwrap_or_else(|| panic!("{} is not on PATH; `make test` installs it", names[0]))
}

impl Browser {
    pub async fn start() -> Self {
        Self::with(json!({}), (1280, 900)).await
    }

    pub async fn without_script() -> Self {
        Self::with(json!({"profile.managed_default_content_settings.javascript": 2}), (1280, 900)).await
    }

    pub async fn phone() -> Self {
        Self::with(json!({}), (360, 740)).await
    }

    /// It asks for Serbian on every host.
    pub async fn in_serbian((width, height): (u32, u32)) -> Self {
        Self::with(json!({"intl.accept_languages": "sr"}), (width, height)).await
    }

    /// It verifies certificates as ever, names included, with one more authority to trust.
    pub async fn trusting(authority: &Authority) -> Self {
        Self::with(json!({"certificates.ca_certificates": [STANDARD.encode(authority.der())]}), (1280, 900)).await
    }

    async fn with(mut preferences: Value, (width, height): (u32, u32)) -> Self {
        let (folder, port) = (TempDir::new().unwrap(), free_port());
        let janitor = Command::new("sh")
            .args(["-c", r#""$0" --port="$1" & read -r _; kill -KILL 0"#])
            .arg(program(&["chromedriver"]))
            .arg(port.to_string())
            .envs(["TMPDIR", "XDG_CONFIG_HOME", "XDG_CACHE_HOME"].map(|name| (name, folder.path())))
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .process_group(0)
            .spawn()
            .unwrap();
        eventually("chromedriver listens", async || tokio::net::TcpStream::connect(("127.0.0.1", port)).await.is_ok())
            .await;

        preferences.as_object_mut().unwrap().entry("intl.accept_languages").or_insert(json!("en"));
        preferences["download.default_directory"] = json!(folder.path());
        let flags: Vec<_> =
            FLAGS.into_iter().chain(nix::unistd::geteuid().is_root().then_some("--no-sandbox")).collect();
        let mut options = json!({"binary": program(&["chromium", "chromium-browser", "google-chrome"]), "args": flags, "prefs": preferences});
        if width < 500 {
            options["mobileEmulation"] = json!({"deviceMetrics": {"width": width, "height": height, "touch": false}});
        } else {
            options["args"].as_array_mut().unwrap().push(json!(format!("--window-size={width},{height}")));
        }
        let capabilities = json!({"goog:chromeOptions": options}).as_object().unwrap().clone();
        let mut builder = ClientBuilder::new(HttpConnector::new());
        let client = builder.capabilities(capabilities).connect(&format!("http://127.0.0.1:{port}")).await.unwrap();
        Self { client, janitor, folder }
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        drop(self.janitor.stdin.take());
        let _ = self.janitor.wait();
    }
}
