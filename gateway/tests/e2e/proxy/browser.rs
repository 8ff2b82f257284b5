//! Just enough of a browser: a jar of cookies, kept by name and path.

use std::collections::BTreeMap;

use cookie::Cookie;

use crate::harness::*;

#[derive(Clone)]
pub struct Browser {
    api: Api,
    jar: BTreeMap<(String, String), String>,
}

impl Browser {
    /// With the cookies that the sign-in page gives.
    pub fn of(member: &Member) -> Self {
        let mut browser = Self { api: Api::new(&member.api.url), jar: BTreeMap::new() };
        browser.set("cba_firm", member.api.token());
        browser.set("cba_cluster", &member.login.string("/clusterToken"));
        browser.set("cba_refresh", &member.login.string("/refreshToken"));
        browser
    }

    pub fn set(&mut self, name: &str, value: &str) {
        self.jar.insert((name.into(), "/".into()), value.into());
    }

    pub fn remove(&mut self, name: &str) {
        self.jar.retain(|(own, _), _| own != name);
    }

    pub fn value(&self, name: &str) -> Option<&str> {
        self.jar.iter().find(|((own, _), _)| own == name).map(|(_, value)| value.as_str())
    }

    pub fn cookie_header(&self, path: &str) -> String {
        let sent = self.jar.iter().filter(|((_, scope), _)| path.starts_with(scope));
        sent.map(|((name, _), value)| format!("{name}={value}")).collect::<Vec<_>>().join("; ")
    }

    pub fn call(&self, method: &str, path: &str) -> Call {
        self.api.request(method, path).header("cookie", &self.cookie_header(path))
    }

    /// A script's GET, whose cookies are kept.
    pub async fn get(&mut self, path: &str) -> Answer {
        let answer = self.call("GET", path).await;
        self.keep(answer.header_values("set-cookie"));
        answer
    }

    pub fn navigate(&self, path: &str) -> Call {
        self.call("GET", path).header("sec-fetch-mode", "navigate").header("accept", "text/html")
    }

    pub fn keep<'a>(&mut self, set_cookies: impl IntoIterator<Item = &'a str>) {
        for cookie in set_cookies.into_iter().map(|text| Cookie::parse(text).unwrap()) {
            let key = (cookie.name().to_owned(), cookie.path().unwrap_or("/").to_owned());
            if cookie.max_age().is_some_and(|age| age.is_zero()) {
                self.jar.remove(&key);
            } else {
                self.jar.insert(key, cookie.value().to_owned());
            }
        }
    }
}
