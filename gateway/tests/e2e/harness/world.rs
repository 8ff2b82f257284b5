//! A gateway on a fresh database, with its administrator signed in.

use std::time::Duration;

use cba_directory::Clock;

use super::{ADMIN_PASSWORD, Answer, Api, Engine, Node, Site, json};

pub struct World {
    /// The public listener, with no credentials.
    pub public: Api,
    /// The admin listener, as the CSA `admin`.
    pub admin: Api,
    /// Stands still at the time the test began, until it is moved. Real processes do not follow it.
    pub clock: Clock,
    pub node: Node,
    pub site: Site,
}

impl World {
    pub async fn start(engine: Engine) -> Self {
        Self::with(engine, "").await
    }

    /// `settings` is TOML, such as `login.max_attempts = 3`.
    pub async fn with(engine: Engine, settings: &str) -> Self {
        let site = Site::new(engine, settings).await;
        let clock = Clock::manual(Clock::system().now());
        let node = Node::in_process(&site, &clock).await;
        Self::around(site, node, clock).await
    }

    /// The same, around the real `cba serve`.
    pub async fn real_process(engine: Engine, settings: &str) -> Self {
        let site = Site::new(engine, settings).await;
        let node = Node::real_process(&site).await;
        Self::around(site, node, Clock::system()).await
    }

    async fn around(site: Site, node: Node, clock: Clock) -> Self {
        let mut world = Self { public: node.public.clone(), admin: node.admin.clone(), clock, node, site };
        world.renew_admin().await;
        world
    }

    /// Signs `admin` in again, as is needed once the clock has moved a day.
    pub async fn renew_admin(&mut self) {
        let login = self.node.admin.post("/api/auth/login", json!({ "username": "admin", "password": ADMIN_PASSWORD }));
        self.admin = self.node.admin.bearer(&login.await.expect(200).string("/clusterToken"));
    }

    pub fn advance(&self, seconds: u64) {
        self.clock.advance(Duration::from_secs(seconds));
    }

    /// The ports stay the same, so every [`Api`] stays good.
    pub async fn restart(&mut self) {
        self.node.restart(&self.site).await;
    }

    /// Another gateway on the same database and clock. Reach it with `api.at(&second.public)`.
    pub async fn second_gateway(&self) -> Node {
        Node::in_process(&self.site, &self.clock).await
    }

    /// `cba` with these space-separated arguments, set to sign in to this gateway as `admin`.
    pub fn admin_command(&self, arguments: &str) -> std::process::Command {
        let mut command = self.site.cba(&arguments.split(' ').collect::<Vec<_>>());
        command.env("CBA_ADMIN_URL", &self.admin.url).env("CBA_PASSWORD", ADMIN_PASSWORD);
        command
    }

    pub async fn login(&self, username: &str, password: &str) -> Answer {
        self.public.post("/api/auth/login", json!({ "username": username, "password": password })).await
    }
}
