//! An accounting office: four firms behind the gateway, two people, and the one browser that they share.

use std::collections::BTreeMap;

use tokio::net::TcpListener;

use super::{
    balancer,
    erp::{COOKIES, Erp, PAGE},
};
use crate::{
    browser::driver::{Browser, Tab},
    harness::*,
};

const SIGN_IN_HOST: &str = "cba.localhost";
const FIRM_HOSTS: &str = "*.cba.localhost";
const CLIENTS: [i64; 3] = [101, 102, 103];
/// Nobody in the office is a member of this firm.
pub const STRANGER: i64 = 104;
/// The places that outlive a tab and are not cookies.
pub const STORAGE: [&str; 2] = ["localStorage", "indexedDB"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Setup {
    /// No firm has a host.
    SharedOrigin,
    Plain,
    /// One certificate for every host, so that the browser may reach them all over one HTTP/2 connection.
    Tls,
    /// The sign-in host on one gateway and the firms' hosts on another, each with a certificate of its own.
    TwoGateways,
}

pub struct Office {
    pub browser: Browser,
    pub world: World,
    pub accountant: User,
    pub colleague: User,
    /// Serves the firms' hosts, if `world` does not.
    pub second_gateway: Option<Node>,
    services: BTreeMap<i64, Erp>,
    addresses: Addresses,
    /// Holds the certificates' files.
    _authority: Authority,
}

struct Addresses {
    setup: Setup,
    port: u16,
}

impl Addresses {
    fn origin(&self, host: &str) -> String {
        let scheme = if matches!(self.setup, Setup::Tls | Setup::TwoGateways) { "https" } else { "http" };
        format!("{scheme}://{host}:{}", self.port)
    }

    fn settings(&self, authority: &Authority) -> String {
        let hosts = format!("firm_hosts = 'f{{id}}.{SIGN_IN_HOST}'");
        let listen = format!("listen = '127.0.0.1:{}'", self.port);
        let tls = |certificates: String| format!("tls = {{ listeners = ['public'], {certificates} }}");
        let mut lines = match self.setup {
            Setup::SharedOrigin => vec![listen],
            Setup::Plain => vec![listen, hosts],
            Setup::Tls => vec![listen, hosts, tls(authority.certificate_settings(&[SIGN_IN_HOST, FIRM_HOSTS]))],
            Setup::TwoGateways => {
                let [first, by_sni] = [SIGN_IN_HOST, FIRM_HOSTS].map(|name| authority.certificate_settings(&[name]));
                vec![hosts, tls(format!("{first}, certificates = [{{ {by_sni} }}]"))]
            }
        };
        lines.push(format!("public_url = '{}'", self.origin(SIGN_IN_HOST)));
        lines.join("\n")
    }
}

impl Office {
    pub async fn start(setup: Setup) -> Self {
        let (addresses, authority) = (Addresses { setup, port: free_port() }, Authority::new());
        let engine = if setup == Setup::TwoGateways { Engine::Postgres } else { Engine::Sqlite };
        let settings = addresses.settings(&authority);
        let (world, browser) = tokio::join!(World::with(engine, &settings), Browser::trusting(&authority));

        let mut services = BTreeMap::new();
        for id in CLIENTS.into_iter().chain([STRANGER]) {
            let service = Erp::start(id).await;
            world.firm_with(id, json!({ "upstreams": [service.url] })).await;
            services.insert(id, service);
        }
        let groups = [world.group("office", &CLIENTS).await];
        let (accountant, colleague) = (world.user("accountant", &groups).await, world.user("colleague", &groups).await);

        let second_gateway = match setup {
            Setup::TwoGateways => Some(balanced_gateway(&world, addresses.port).await),
            _ => None,
        };
        Self { browser, world, accountant, colleague, second_gateway, services, addresses, _authority: authority }
    }

    pub fn sign_in_url(&self, path: &str) -> String {
        self.addresses.origin(SIGN_IN_HOST) + path
    }

    pub fn firm_url(&self, firm: i64, path: &str) -> String {
        self.addresses.origin(&format!("f{firm}.{SIGN_IN_HOST}")) + path
    }

    pub fn records(&self, firm: i64) -> Vec<String> {
        self.services[&firm].records()
    }

    pub async fn asks_for_password(&self) {
        self.browser.shows("Forgot your password?").await;
        let url = self.browser.url().await;
        assert!(url.starts_with(&self.sign_in_url("/auth/login")), "{url}");
    }

    pub async fn sign_in(&self, person: &User) {
        self.asks_for_password().await;
        self.browser.sign_in(&person.username, PASSWORD).await;
    }

    pub async fn arrives(&self, firm: i64, person: &User) {
        self.browser.shows(&format!("Books of firm {firm}, for {}", person.username)).await;
    }

    /// Opens a firm in a new tab, by way of the password form.
    pub async fn sign_in_to(&self, firm: i64, person: &User) -> Tab {
        let tab = self.browser.new_tab(&self.firm_url(firm, PAGE)).await;
        self.sign_in(person).await;
        self.arrives(firm, person).await;
        tab
    }

    /// Opens a firm in a new tab, and is asked for nothing.
    pub async fn open(&self, firm: i64, person: &User) -> Tab {
        let tab = self.browser.new_tab(&self.firm_url(firm, PAGE)).await;
        self.arrives(firm, person).await;
        tab
    }

    pub async fn saves(&self, text: &str) {
        self.browser.fill("text", text).await;
        self.browser.click("Save").await;
        self.browser.shows(&format!("Saved: {text}")).await;
    }

    /// Has the service put the person's name in every place that a browser offers.
    pub async fn keep_draft(&self) {
        self.browser.run("return keepDraft()").await;
    }

    /// What the page's first script found and what its request carried, as `{place: owner}`.
    pub async fn found_on_arrival(&self) -> Value {
        self.browser.run("return foundOnArrival").await
    }

    pub async fn sign_out_by_script(&self) {
        let logout = "return fetch('/.cba/logout', {method: 'POST'}).then((answer) => answer.status)";
        assert_eq!(self.browser.run(logout).await, 204);
    }

    pub async fn end_sessions_of(&self, person: &User) {
        let ended = self.world.admin.delete(&format!("/v1/users/{}/sessions", person.id)).await;
        assert!(ended.status < 300, "{}", ended.text());
        self.is_signed_out().await;
    }

    /// Waits until the current tab's host has heard of it, which another gateway does a moment later.
    pub async fn is_signed_out(&self) {
        let me = "return fetch('/.cba/me').then((answer) => answer.status)";
        eventually("the session has ended here", async || self.browser.run(me).await == 401).await;
    }
}

/// What the same tab finds after [`Office::keep_draft`].
pub fn whole_draft(person: &User) -> Value {
    let cookies = COOKIES.map(|(name, _)| name);
    let places = cookies.into_iter().chain(STORAGE).chain(["sessionStorage", "by_script"]);
    places.map(|place| (place, person.username.as_str())).collect()
}

async fn balanced_gateway(world: &World, port: u16) -> Node {
    let second = world.second_gateway().await;
    let (for_sign_in, for_firms) = (world.node.addresses.public, second.addresses.public);
    let listener = TcpListener::bind(("127.0.0.1", port)).await.unwrap();
    balancer::start(listener, move |name| if name == SIGN_IN_HOST { for_sign_in } else { for_firms });
    second
}
