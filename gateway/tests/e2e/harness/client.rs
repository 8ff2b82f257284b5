//! A terse HTTP client: `api.post("/v1/groups", json!({..})).await.expect(201)["id"]`.

use std::{ops::Index, pin::Pin, time::Duration};

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use http::{HeaderMap, HeaderName, HeaderValue, Method};
use serde_json::Value;

/// A base URL, and the headers sent with every call. It follows no redirect and keeps no cookie.
#[derive(Clone)]
pub struct Api {
    pub url: String,
    http: reqwest::Client,
    headers: HeaderMap,
}

impl Api {
    pub fn new(url: impl Into<String>) -> Self {
        Self::with_client(url, reqwest::Client::builder().tls_certs_only([]).pool_max_idle_per_host(0))
    }

    pub fn with_client(url: impl Into<String>, client: reqwest::ClientBuilder) -> Self {
        cba_gateway::choose_crypto_provider();
        let client = client.no_proxy().redirect(reqwest::redirect::Policy::none()).timeout(Duration::from_secs(300));
        Self { url: url.into(), http: client.build().unwrap(), headers: HeaderMap::new() }
    }

    /// The same headers, sent to where `other` points.
    pub fn at(&self, other: &Self) -> Self {
        Self { headers: self.headers.clone(), ..other.clone() }
    }

    pub fn bearer(&self, token: &str) -> Self {
        self.header("authorization", &format!("Bearer {token}"))
    }

    pub fn header(&self, name: &str, value: &str) -> Self {
        let mut api = self.clone();
        api.headers.insert(HeaderName::try_from(name).unwrap(), HeaderValue::try_from(value).unwrap());
        api
    }

    /// The bearer token that this sends.
    pub fn token(&self) -> &str {
        self.headers["authorization"].to_str().unwrap().strip_prefix("Bearer ").unwrap()
    }

    pub fn request(&self, method: &str, path: &str) -> Call {
        let method = Method::try_from(method).unwrap();
        Call(self.http.request(method, format!("{}{path}", self.url)).headers(self.headers.clone()))
    }

    pub fn get(&self, path: &str) -> Call {
        self.request("GET", path)
    }

    pub fn delete(&self, path: &str) -> Call {
        self.request("DELETE", path)
    }

    pub fn post(&self, path: &str, body: Value) -> Call {
        self.request("POST", path).json(body)
    }

    pub fn put(&self, path: &str, body: Value) -> Call {
        self.request("PUT", path).json(body)
    }

    pub fn patch(&self, path: &str, body: Value) -> Call {
        self.request("PATCH", path).json(body)
    }
}

/// A request that is sent when awaited. The field gives the rest of reqwest, such as streaming.
#[must_use]
pub struct Call(pub reqwest::RequestBuilder);

impl Call {
    pub fn header(self, name: &str, value: &str) -> Self {
        Self(self.0.header(name, value))
    }

    pub fn json(self, body: Value) -> Self {
        Self(self.0.json(&body))
    }

    pub fn body(self, body: impl Into<reqwest::Body>) -> Self {
        Self(self.0.body(body))
    }

    /// For when the gateway may be gone.
    pub async fn try_send(self) -> reqwest::Result<Answer> {
        let response = self.0.send().await?;
        let (url, status, headers) =
            (response.url().to_string(), response.status().as_u16(), response.headers().clone());
        let bytes = response.bytes().await?.to_vec();
        Ok(Answer { url, status, headers, json: serde_json::from_slice(&bytes).unwrap_or_default(), bytes })
    }
}

impl IntoFuture for Call {
    type Output = Answer;
    type IntoFuture = Pin<Box<dyn Future<Output = Answer> + Send>>;

    fn into_future(self) -> Self::IntoFuture {
        Box::pin(async { self.try_send().await.unwrap() })
    }
}

/// Indexing it indexes its JSON, which is `null` when the body is something else.
#[derive(Clone, Debug)]
pub struct Answer {
    pub url: String,
    pub status: u16,
    pub headers: HeaderMap,
    pub json: Value,
    pub bytes: Vec<u8>,
}

impl Answer {
    #[track_caller]
    pub fn expect(self, status: u16) -> Self {
        assert_eq!(self.status, status, "{} answered {}", self.url, self.text());
        self
    }

    /// Expects a problem document with this status and code.
    #[track_caller]
    pub fn refused(self, status: u16, code: &str) -> Self {
        assert_eq!((self.status, self["code"].as_str()), (status, Some(code)), "{} answered {}", self.url, self.text());
        self
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.bytes).into_owned()
    }

    /// The text at a JSON pointer, such as `/user/id`. A number is given in digits.
    #[track_caller]
    pub fn string(&self, pointer: &str) -> String {
        match self.json.pointer(pointer) {
            Some(Value::String(text)) => text.clone(),
            Some(Value::Number(number)) => number.to_string(),
            _ => panic!("no text at {pointer} in {}", self.text()),
        }
    }

    /// All values of a header, joined with `, `; empty when there is none.
    pub fn header(&self, name: &str) -> String {
        self.header_values(name).join(", ")
    }

    pub fn header_values(&self, name: &str) -> Vec<&str> {
        self.headers.get_all(name).iter().map(|value| value.to_str().unwrap()).collect()
    }

    /// One field of every entry in `items`.
    #[track_caller]
    pub fn column(&self, field: &str) -> Vec<Value> {
        let items = self["items"].as_array().unwrap_or_else(|| panic!("no items in {}", self.text()));
        items.iter().map(|item| item[field].clone()).collect()
    }

    /// The claims of the signed context that an [`Echo`](super::Echo) received.
    #[track_caller]
    pub fn context(&self) -> Value {
        claims(&self.string("/headers/x-cba-context"))
    }
}

impl Index<&str> for Answer {
    type Output = Value;

    fn index(&self, field: &str) -> &Value {
        &self.json[field]
    }
}

/// The claims of a JWT, unverified.
pub fn claims(token: &str) -> Value {
    serde_json::from_slice(&URL_SAFE_NO_PAD.decode(token.split('.').nth(1).unwrap()).unwrap()).unwrap()
}
