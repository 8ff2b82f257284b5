//! A client that keeps cookies, follows links and posts forms.

use std::collections::{BTreeMap, HashSet};

use crate::harness::*;

#[derive(Clone)]
pub struct Visitor {
    pub api: Api,
    pub cookies: BTreeMap<String, String>,
}

impl Visitor {
    pub fn new(listener: &Api) -> Self {
        Self { api: listener.header("accept", "text/html").header("accept-language", "en"), cookies: BTreeMap::new() }
    }

    /// The same cookies, with more headers.
    pub fn with(&self, headers: &[(&str, &str)]) -> Self {
        let api = headers.iter().fold(self.api.clone(), |api, (name, value)| api.header(name, value));
        Self { api, ..self.clone() }
    }

    pub async fn open(&mut self, path: &str) -> Answer {
        self.send(self.api.get(path)).await
    }

    /// Opens the page, and posts its form with these fields.
    pub async fn submit(&mut self, path: &str, fields: &[(&str, &str)]) -> Answer {
        let page = self.open(path).await.expect(200).text();
        let hidden =
            |name| between(&page, &format!(r#"name="{name}" value=""#), "\"").into_iter().next().unwrap_or_default();
        let (token, version) = (hidden("_token"), hidden("_version"));
        self.post(path, &[&[("_token", token.as_str()), ("_version", version.as_str())], fields].concat()).await
    }

    pub async fn token(&mut self, path: &str) -> String {
        between(&self.open(path).await.expect(200).text(), r#"name="_token" value=""#, "\"").remove(0)
    }

    pub async fn post(&mut self, path: &str, fields: &[(&str, &str)]) -> Answer {
        self.send(Call(self.api.request("POST", path).0.form(fields))).await
    }

    async fn send(&mut self, call: Call) -> Answer {
        let pairs: Vec<_> = self.cookies.iter().map(|(name, value)| format!("{name}={value}")).collect();
        let answer = call.header("cookie", &pairs.join("; ")).await;
        for line in answer.header_values("set-cookie") {
            match line.split(';').next().unwrap().split_once('=').unwrap() {
                (name, "") => self.cookies.remove(name),
                (name, value) => self.cookies.insert(name.to_owned(), value.to_owned()),
            };
        }
        answer
    }

    /// Follows links from `start`, and returns the pages by address. Of addresses that differ only in their
    /// parameters' values, or in which capability they name, one stands for all.
    pub async fn crawl(&mut self, start: &str) -> BTreeMap<String, Answer> {
        let (mut pages, mut seen, mut waiting) = (BTreeMap::new(), HashSet::new(), vec![start.to_owned()]);
        while let Some(address) = waiting.pop() {
            if !address.starts_with('/') || address.contains("language=") || !seen.insert(shape(&address)) {
                continue;
            }
            let answer = self.open(&address).await;
            waiting.extend(between(&answer.text(), " href=\"", "\"").iter().map(|href| href.replace("&#38;", "&")));
            waiting.push(answer.header("location"));
            pages.insert(address, answer);
        }
        pages
    }
}

fn shape(address: &str) -> String {
    let (path, query) = address.split_once('?').unwrap_or((address, ""));
    let segments = path.split('/').map(|segment| if segment.contains(':') { "*" } else { segment });
    segments.chain(query.split('&').filter_map(|pair| pair.split('=').next())).collect::<Vec<_>>().join("/")
}

/// Every stretch of `text` between `start` and the next `end`.
pub fn between(text: &str, start: &str, end: &str) -> Vec<String> {
    text.split(start).skip(1).map(|rest| rest.split(end).next().unwrap().to_owned()).collect()
}

impl Answer {
    #[track_caller]
    pub fn shows(self, text: &str) -> Self {
        assert!(self.text().contains(text), "{} lacks `{text}`: {}", self.url, self.text());
        self
    }

    #[track_caller]
    pub fn lacks(self, text: &str) -> Self {
        assert!(!self.text().contains(text), "{} shows `{text}`", self.url);
        self
    }

    #[track_caller]
    pub fn leads_to(self, address: &str) {
        assert_eq!(self.expect(303).header("location"), address);
    }

    /// The one password or key that the page hands over.
    #[track_caller]
    pub fn secret(&self) -> String {
        let [secret] = between(&self.text(), r#"class="secret"><code>"#, "<").try_into().unwrap();
        secret
    }
}
