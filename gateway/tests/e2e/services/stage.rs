//! Two firms on hosts of their own, and a browser.

use crate::{browser::driver::Browser, harness::*};

pub const FIRMS: [i64; 2] = [101, 102];
pub const HOST_NAMES: [&str; 2] = ["cba.localhost", "*.cba.localhost"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Front {
    Plain,
    Tls,
    /// The public port is left to a proxy that ends TLS, and connects from this address.
    Proxy(&'static str),
}

pub struct Stage {
    pub browser: Browser,
    pub world: World,
    pub authority: Authority,
    pub port: u16,
    front: Front,
}

impl Stage {
    pub async fn start(front: Front) -> Self {
        let (authority, port) = (Authority::new(), free_port());
        let listen = format!("listen = '127.0.0.1:{port}'");
        let listener = match front {
            Front::Plain => listen,
            Front::Tls => {
                format!("{listen}\ntls = {{ listeners = ['public'], {} }}", authority.certificate_settings(&HOST_NAMES))
            }
            Front::Proxy(address) => format!("trusted_proxies = ['{address}']"),
        };
        let hosts = format!("public_url = '{}://cba.localhost:{port}'", front.scheme());
        let settings = format!("{hosts}\nfirm_hosts = 'f{{id}}.cba.localhost'\n{listener}");
        let (world, browser) = tokio::join!(World::with(Engine::Sqlite, &settings), Browser::trusting(&authority));
        Self { browser, world, authority, port, front }
    }

    /// A member of both firms, once they exist.
    pub async fn hire(&self, username: &str) -> User {
        let group = self.world.group("office", &FIRMS).await;
        self.world.user_with(username, json!({ "email": "office@example.com", "groupIds": [group] })).await
    }

    pub fn url(&self, firm: i64, path: &str) -> String {
        format!("{}://f{firm}.cba.localhost:{}{path}", self.front.scheme(), self.port)
    }

    pub async fn open(&self, firm: i64, path: &str) {
        self.browser.visit(&self.url(firm, path)).await;
    }

    /// [`Self::open`], by way of the gateway's password form.
    pub async fn sign_in_to(&self, firm: i64, path: &str, person: &User) {
        self.open(firm, path).await;
        self.browser.shows("Forgot your password?").await;
        self.browser.sign_in(&person.username, PASSWORD).await;
    }
}

impl Front {
    fn scheme(self) -> &'static str {
        if self == Self::Plain { "http" } else { "https" }
    }
}
