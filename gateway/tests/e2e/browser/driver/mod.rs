//! One Chromium, driven the way a person uses it: by what the page says.

mod accessibility;
pub mod authenticator;
mod launch;
mod tabs;

use std::process::Child;

use fantoccini::{Client, Locator, elements::Element, key::Key};
use tempfile::TempDir;

pub use self::tabs::Tab;
use crate::{harness::*, pages::scene::password_of};

pub struct Browser {
    client: Client,
    /// Waits for its input to close, which even `kill -9` of the tests does, then kills its own process group:
    /// itself, the driver and the browser.
    janitor: Child,
    pub folder: TempDir,
}

impl Browser {
    pub async fn open(&self, listener: &Api, path: &str) {
        self.visit(&format!("{}{path}", listener.url)).await;
    }

    pub async fn visit(&self, url: &str) {
        self.client.goto(url).await.unwrap();
        self.require_accessible().await;
    }

    pub async fn reload(&self) {
        self.client.refresh().await.unwrap();
        self.require_accessible().await;
    }

    pub async fn back(&self) {
        self.client.back().await.unwrap();
        self.require_accessible().await;
    }

    pub async fn url(&self) -> String {
        self.client.current_url().await.unwrap().into()
    }

    pub async fn path(&self) -> String {
        self.client.current_url().await.unwrap().path().to_owned()
    }

    /// Runs the body of a function in the page, and awaits what it returns.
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
        self.require_accessible().await;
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

    /// Chooses the option of this list whose text starts so.
    pub async fn choose(&self, name: &str, label: &str) {
        let path = format!("//select[@name='{name}']/option[starts-with(normalize-space(), '{label}')]");
        self.find(Locator::XPath(&path)).await.click().await.unwrap();
        // The driver sends `change` alone, where a person's choice sends `input` too.
        self.run(&format!(
            "document.querySelector('[name=\"{name}\"]').dispatchEvent(new Event('input', {{bubbles: true}}))"
        ))
        .await;
    }

    /// The page's first link or button whose text starts so.
    async fn control(&self, label: &str) -> Element {
        let target = format!("*[self::a or self::button][starts-with(normalize-space(), '{label}')]");
        let in_main = self.client.find(Locator::XPath(&format!("//main//{target}"))).await;
        match in_main {
            Ok(element) => element,
            Err(_) => self.find(Locator::XPath(&format!("//{target}"))).await,
        }
    }

    pub async fn click(&self, label: &str) {
        self.control(label).await.click().await.unwrap();
    }

    /// [`Self::click`], and waits for the page that it leads to.
    pub async fn press(&self, label: &str) {
        self.leave_by(label, self.click(label)).await;
    }

    /// Fills a form's last field, presses Enter in it, and waits for the page that this leads to.
    pub async fn submit(&self, name: &str, text: &str) {
        self.leave_by(name, self.fill(name, &format!("{text}{}", char::from(Key::Enter)))).await;
    }

    /// For a control that has no words of its own.
    pub async fn click_on(&self, selector: &str) {
        self.find(Locator::Css(selector)).await.click().await.unwrap();
    }

    async fn leave_by(&self, label: &str, action: impl Future<Output = ()>) {
        self.run("(document.querySelector('main') ?? document.body).dataset.left = true").await;
        action.await;
        let arrived = "return document.readyState === 'complete' && !document.querySelector('[data-left]')";
        eventually(&format!("`{label}` leads somewhere"), async || {
            self.client.execute(arrived, Vec::new()).await.is_ok_and(|is| is == true)
        })
        .await;
        self.require_accessible().await;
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

    pub async fn enter_console_in_serbian(&self, world: &World, username: &str) {
        self.enter_console(world, username).await;
        self.open(&world.node.admin, "/?language=sr").await;
    }

    /// Clicks a link to a file, and returns the file once it is saved.
    pub async fn download(&self, label: &str, name_starts: &str) -> String {
        self.click(label).await;
        let saved = || {
            let mut files = std::fs::read_dir(self.folder.path()).unwrap().map(|entry| entry.unwrap());
            let is_it = |name: &str| name.starts_with(name_starts) && !name.ends_with(".crdownload");
            let file = files.find(|file| is_it(&file.file_name().to_string_lossy()))?;
            std::fs::read_to_string(file.path()).ok().filter(|content| !content.is_empty())
        };
        eventually("the file is saved", async || saved().is_some()).await;
        saved().unwrap()
    }
}
