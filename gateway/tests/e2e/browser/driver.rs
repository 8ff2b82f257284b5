//! One Chromium, driven the way a person uses it: by what the page says.

use std::{
    os::unix::process::CommandExt,
    path::PathBuf,
    process::{Child, Command, Stdio},
};

use fantoccini::{Client, ClientBuilder, Locator, elements::Element};
use hyper_util::client::legacy::connect::HttpConnector;
use tempfile::TempDir;

use crate::{harness::*, pages::scene::password_of};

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
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

pub struct Browser {
    client: Client,
    /// Waits for its input to close, which even `kill -9` of the tests does, then kills its own process group:
    /// itself, the driver and the browser.
    janitor: Child,
    pub folder: TempDir,
}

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

        preferences["intl.accept_languages"] = json!("en");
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

    pub async fn open(&self, listener: &Api, path: &str) {
        self.client.goto(&format!("{}{path}", listener.url)).await.unwrap();
    }

    pub async fn path(&self) -> String {
        self.client.current_url().await.unwrap().path().to_owned()
    }

    /// Runs the body of a function in the page.
    pub async fn run(&self, script: &str) -> Value {
        self.client.execute(script, Vec::new()).await.unwrap()
    }

    pub async fn text(&self) -> String {
        let text = self.client.execute("return document.body.innerText", Vec::new()).await.unwrap_or_default();
        text.as_str().unwrap_or_default().to_owned()
    }

    pub async fn count(&self, selector: &str) -> usize {
        self.client.find_all(Locator::Css(selector)).await.unwrap().len()
    }

    /// Waits for the page to say this.
    pub async fn shows(&self, text: &str) {
        let started = std::time::Instant::now();
        while !self.text().await.contains(text) {
            assert!(started.elapsed() < PATIENCE, "never shown: `{text}`, in:\n{}", self.text().await);
            tokio::time::sleep(std::time::Duration::from_millis(50)).await;
        }
    }

    async fn find(&self, locator: Locator<'_>) -> Element {
        match self.client.wait().at_most(PATIENCE).for_element(locator).await {
            Ok(element) => element,
            Err(error) => panic!("{locator:?}: {error}, in:\n{}", self.text().await),
        }
    }

    /// Replaces what a field holds. For a file field, `text` is the file's path.
    pub async fn fill(&self, name: &str, text: &str) {
        let field = self.find(Locator::Css(&format!("[name='{name}']"))).await;
        field.clear().await.unwrap();
        field.send_keys(text).await.unwrap();
    }

    pub async fn attach(&self, name: &str, file_name: &str, content: impl AsRef<[u8]>) {
        let path = self.folder.path().join(file_name);
        std::fs::write(&path, content).unwrap();
        self.fill(name, path.to_str().unwrap()).await;
    }

    /// Ticks the radio or the checkbox of this field whose label starts so.
    pub async fn tick(&self, name: &str, label: &str) {
        let path = format!("//label[starts-with(normalize-space(), '{label}')]/input[@name='{name}']");
        self.find(Locator::XPath(&path)).await.click().await.unwrap();
    }

    /// Clicks the page's first link or button whose text starts so.
    pub async fn click(&self, label: &str) {
        let target = format!("*[self::a or self::button][starts-with(normalize-space(), '{label}')]");
        let in_main = self.client.find(Locator::XPath(&format!("//main//{target}"))).await;
        let element = match in_main {
            Ok(element) => element,
            Err(_) => self.find(Locator::XPath(&format!("//{target}"))).await,
        };
        element.click().await.unwrap();
    }

    /// [`Self::click`], and waits for the page that it leads to.
    pub async fn press(&self, label: &str) {
        self.run("document.querySelector('main').dataset.left = true").await;
        self.click(label).await;
        let arrived = "return document.readyState === 'complete' && !document.querySelector('[data-left]')";
        eventually(&format!("`{label}` leads somewhere"), async || {
            self.client.execute(arrived, Vec::new()).await.is_ok_and(|is| is == true)
        })
        .await;
    }

    /// On either listener's sign-in page.
    pub async fn sign_in(&self, username: &str, password: &str) {
        self.fill("username", username).await;
        self.fill("password", password).await;
        self.press("Sign in").await;
    }

    pub async fn enter_console(&self, world: &World, username: &str) {
        self.open(&world.node.admin, "/").await;
        self.sign_in(username, password_of(username)).await;
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        drop(self.janitor.stdin.take());
        let _ = self.janitor.wait();
    }
}
