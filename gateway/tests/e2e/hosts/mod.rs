//! A host for each firm, request by request. `browser::hosts` shows the same in Chromium.

mod credentials;
mod names;
mod shared_origin;
mod storage;
mod trips;

use std::collections::BTreeMap;

use crate::{harness::*, pages::visitor::Visitor};

pub const SIGN_IN: &str = "http://erp.test";
pub const FIRST: &str = "http://f101.erp.test";
pub const SECOND: &str = "http://f102.erp.test";
pub const SETTINGS: &str = "public_url = 'http://erp.test'\nfirm_hosts = 'f{id}.erp.test'\n";
const FIRM_TOKEN_SECONDS: u64 = 8 * 3600;

/// Two firms, `both` who works in both, and `first` who works in 101.
struct Office {
    world: World,
    firms: [Firm; 2],
    both: User,
}

impl Office {
    async fn start(engine: Engine) -> Self {
        Self::with(engine, SETTINGS).await
    }

    async fn with(engine: Engine, settings: &str) -> Self {
        let world = World::with(engine, settings).await;
        let firms = [world.firm(101).await, world.firm(102).await];
        let both = world.user("both", &[firms[0].group, firms[1].group]).await;
        world.user("first", &[firms[0].group]).await;
        Self { world, firms, both }
    }

    fn profile(&self) -> Profile {
        Profile::of(&self.world.public)
    }

    /// Signed in, with firm 101 open.
    async fn at_work(&self, username: &str) -> Profile {
        let mut profile = self.profile();
        assert_eq!(profile.sign_in(&format!("{FIRST}/"), username).await.expect(200)["service"], "firm 101");
        profile
    }
}

/// A browser's cookies, host by host.
#[derive(Clone)]
pub struct Profile {
    pub gateway: Api,
    hosts: BTreeMap<String, Visitor>,
    /// The answers of the last navigation, each with the address that it came from.
    trail: Vec<(String, Answer)>,
}

fn split(url: &str) -> (&str, &str) {
    url.split_at(url.match_indices('/').nth(2).map_or(url.len(), |(at, _)| at))
}

impl Profile {
    pub fn of(gateway: &Api) -> Self {
        Self { gateway: gateway.clone(), hosts: BTreeMap::new(), trail: Vec::new() }
    }

    pub fn on(&mut self, origin: &str) -> &mut Visitor {
        let api = self.gateway.header("host", origin.split_once("://").unwrap().1);
        let visitor = self.hosts.entry(origin.to_owned()).or_insert_with(|| Visitor::new(&api));
        visitor.api = Visitor::new(&api).api;
        visitor
    }

    /// One request of a navigation.
    pub async fn step(&mut self, url: &str) -> Answer {
        let (origin, path) = split(url);
        self.on(origin).open(path).await
    }

    pub async fn go(&mut self, url: &str) -> Answer {
        self.trail.clear();
        let answer = self.step(url).await;
        self.follow(url.to_owned(), answer).await
    }

    pub async fn follow(&mut self, mut url: String, mut answer: Answer) -> Answer {
        self.trail.push((url.clone(), answer.clone()));
        while answer.status == 303 {
            assert!(self.trail.len() < 20, "a loop: {url}");
            let location = answer.header("location");
            url = if location.starts_with('/') { format!("{}{location}", split(&url).0) } else { location };
            answer = self.step(&url).await;
            self.trail.push((url.clone(), answer.clone()));
        }
        answer
    }

    pub fn address(&self) -> String {
        self.trail.last().unwrap().0.clone()
    }

    /// Opens `url`, and signs in on the page that it leads to.
    pub async fn sign_in(&mut self, url: &str, username: &str) -> Answer {
        self.go(url).await.expect(200);
        assert_eq!(split(&self.address()).0, SIGN_IN);
        self.fill_in(&[("username", username), ("password", PASSWORD)]).await
    }

    /// Posts the form of the page that the last navigation ended on.
    pub async fn fill_in(&mut self, fields: &[(&str, &str)]) -> Answer {
        let page = self.address();
        let (origin, path) = split(&page);
        let answer = self.on(origin).submit(path, fields).await;
        self.follow(page, answer).await
    }

    /// What a script on `origin` calls with.
    pub fn script(&mut self, origin: &str) -> Api {
        let visitor = self.on(origin);
        let cookies: Vec<_> = visitor.cookies.iter().map(|(name, value)| format!("{name}={value}")).collect();
        visitor.api.header("accept", "*/*").header("origin", origin).header("cookie", &cookies.join("; "))
    }

    /// A script's GET, whose cookies are kept.
    pub async fn fetch(&mut self, url: &str) -> Answer {
        let (origin, path) = split(url);
        let mut script = self.on(origin).with(&[("sec-fetch-mode", "cors")]);
        let answer = script.open(path).await;
        self.on(origin).cookies = script.cookies;
        answer
    }

    /// What the last navigation told the browser to clear.
    fn cleared(&self) -> String {
        self.trail.iter().map(|(_, answer)| answer.header("clear-site-data")).collect()
    }
}
