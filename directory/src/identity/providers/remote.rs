//! Talks to one provider. Nothing here holds a database connection, and each provider has its own limits, so a slow one
//! delays only its own people.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex, PoisonError},
    time::Duration,
};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use reqwest::{Client, RequestBuilder, StatusCode, header::ACCEPT, redirect};
use serde::Deserialize;
use serde_json::Value;
use tokio::sync::Semaphore;
use url::{Host, Url};
use uuid::Uuid;

use super::{Provider, keys::Keys, untrusted};
use crate::{Error, Result, Text, Time};

const MAX_ANSWER_BYTES: usize = 1 << 20;
const MAX_IN_FLIGHT: usize = 64;
/// Short, so that people are told of an outage here rather than sent into it.
const DISCOVERY_SECONDS: u64 = 30;
const FORM_RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');

#[derive(Default)]
pub(crate) struct Remotes(Mutex<HashMap<Uuid, Arc<Remote>>>);

pub(super) struct Remote {
    issuer: String,
    http: Client,
    timeout: Duration,
    turns: Semaphore,
    discovered: Mutex<Option<(Time, Arc<Discovery>)>>,
    pub keys: tokio::sync::Mutex<Keys>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Discovery {
    pub issuer: String,
    pub authorization_endpoint: String,
    token_endpoint: String,
    pub jwks_uri: String,
    userinfo_endpoint: Option<String>,
    token_endpoint_auth_methods_supported: Vec<String>,
    id_token_signing_alg_values_supported: Vec<String>,
    code_challenge_methods_supported: Vec<String>,
}

#[derive(Deserialize)]
pub(super) struct Tokens {
    pub id_token: String,
    access_token: Option<String>,
}

impl Remotes {
    pub(super) fn of(&self, provider: &Provider, timeout_seconds: u32) -> Result<Arc<Remote>> {
        let known = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(remote) = known().get(&provider.id).filter(|remote| remote.issuer == provider.issuer) {
            return Ok(remote.clone());
        }
        let remote = Arc::new(Remote::new(&provider.issuer, timeout_seconds)?);
        known().insert(provider.id, remote.clone());
        Ok(remote)
    }
}

impl Remote {
    pub fn new(issuer: &str, timeout_seconds: u32) -> Result<Self> {
        let mut http = Client::builder().redirect(redirect::Policy::none()).pool_max_idle_per_host(0);
        if issuer.starts_with("http://") {
            http = http.no_proxy().tls_certs_only([]);
        }
        Ok(Self {
            issuer: issuer.to_owned(),
            http: http.build().map_err(Error::internal)?,
            timeout: Duration::from_secs(timeout_seconds.into()),
            turns: Semaphore::new(MAX_IN_FLIGHT),
            discovered: Mutex::default(),
            keys: tokio::sync::Mutex::default(),
        })
    }

    /// One step's calls together, waiting included, under one deadline.
    pub async fn within_limits<T>(&self, calls: impl Future<Output = Result<T>>) -> Result<T> {
        let _turn = self.turns.try_acquire().map_err(|_| self.unavailable("too many sign-ins are waiting for it"))?;
        let late = |_| self.unavailable(&format!("no answer within {} s", self.timeout.as_secs()));
        tokio::time::timeout(self.timeout, Box::pin(calls)).await.map_err(late)?
    }

    pub async fn discovery(&self, now: Time) -> Result<Arc<Discovery>> {
        let cache = || self.discovered.lock().unwrap_or_else(PoisonError::into_inner);
        let known = cache().clone().filter(|(at, _)| at.0.abs_diff(now.0) < DISCOVERY_SECONDS * 1000);
        if let Some((_, discovery)) = known {
            return Ok(discovery);
        }
        let url = format!("{}/.well-known/openid-configuration", self.issuer.trim_end_matches('/'));
        let discovery: Discovery = serde_json::from_value(self.document(&url).await?)
            .map_err(|_| untrusted(text!("provider-no-document", url = url)))?;
        discovery.check(&self.issuer).map_err(untrusted)?;
        let discovery = Arc::new(discovery);
        *cache() = Some((now, discovery.clone()));
        Ok(discovery)
    }

    /// The secret goes one way only: some providers refuse a request that has both.
    pub async fn redeem(
        &self,
        at: &Discovery,
        provider: &Provider,
        secret: &str,
        code: &str,
        verifier: &str,
    ) -> Result<Tokens> {
        let mut form = vec![
            ("grant_type", "authorization_code"),
            ("code", code),
            ("redirect_uri", &provider.redirect_uri),
            ("code_verifier", verifier),
        ];
        let mut request = self.http.post(&at.token_endpoint);
        if allows(&at.token_endpoint_auth_methods_supported, "client_secret_basic") {
            let [id, secret] =
                [&*provider.client_id, secret].map(|part| utf8_percent_encode(part, FORM_RESERVED).to_string());
            request = request.basic_auth(id, Some(secret));
        } else {
            form.extend([("client_id", &*provider.client_id), ("client_secret", secret)]);
        }
        let (status, answer) = self.send(request.form(&form)).await?;
        if !status.is_success() {
            return Err(declined(answer.get("error").and_then(Value::as_str).unwrap_or(status.as_str())));
        }
        serde_json::from_value(answer).map_err(|_| untrusted(text!("provider-token-unreadable")))
    }

    /// `None` if the provider offers none.
    pub async fn user_info(&self, at: &Discovery, tokens: &Tokens) -> Result<Option<Value>> {
        let (Some(url), Some(token)) = (&at.userinfo_endpoint, &tokens.access_token) else { return Ok(None) };
        let (status, answer) = self.send(self.http.get(url).bearer_auth(token)).await?;
        Ok(status.is_success().then_some(answer))
    }

    pub async fn document(&self, url: &str) -> Result<Value> {
        match self.send(self.http.get(url)).await? {
            (status, document) if status.is_success() && document.is_object() => Ok(document),
            _ => Err(untrusted(text!("provider-no-document", url = url))),
        }
    }

    /// A body that is not JSON is `null`.
    async fn send(&self, request: RequestBuilder) -> Result<(StatusCode, Value)> {
        let failed = |error: reqwest::Error| self.unavailable(&root_cause(&error.without_url()));
        let mut response = request.header(ACCEPT, "application/json").send().await.map_err(failed)?;
        let (status, mut body) = (response.status(), Vec::new());
        if status.is_server_error() || status == StatusCode::TOO_MANY_REQUESTS {
            return Err(self.unavailable(&format!("HTTP {}", status.as_u16())));
        }
        while let Some(chunk) = response.chunk().await.map_err(failed)? {
            body.extend_from_slice(&chunk);
            if body.len() > MAX_ANSWER_BYTES {
                return Err(self.unavailable("its answer is too large"));
            }
        }
        Ok((status, serde_json::from_slice(&body).unwrap_or_default()))
    }

    fn unavailable(&self, cause: &str) -> Error {
        tracing::warn!(issuer = %self.issuer, cause, "an identity provider is unavailable");
        Error::unavailable("provider_unavailable", text!("provider-unavailable"))
            .with_field("issuer", text!("provider-unreachable", cause = cause))
    }
}

impl Discovery {
    fn check(&self, issuer: &str) -> Result<(), Text> {
        if self.issuer.contains('{') {
            return Err(text!("provider-issuer-template"));
        }
        if self.issuer.trim_end_matches('/') != issuer.trim_end_matches('/') {
            return Err(text!("provider-issuer-differs", issuer = self.issuer.chars().take(200).collect::<String>()));
        }
        let endpoints = [
            ("authorization_endpoint", Some(&self.authorization_endpoint)),
            ("token_endpoint", Some(&self.token_endpoint)),
            ("jwks_uri", Some(&self.jwks_uri)),
            ("userinfo_endpoint", self.userinfo_endpoint.as_ref()),
        ];
        // A customer's provider must not be able to point the gateway at plain services on its own machine.
        let is_sound =
            |url: &String| is_safe_url(url) && (url.starts_with("https://") || issuer.starts_with("http://"));
        let (algorithms, ways) =
            (&self.id_token_signing_alg_values_supported, &self.token_endpoint_auth_methods_supported);
        let features = [
            ("RS256, ES256", allows(algorithms, "RS256") || allows(algorithms, "ES256")),
            ("PKCE S256", allows(&self.code_challenge_methods_supported, "S256")),
            (
                "client_secret_basic, client_secret_post",
                allows(ways, "client_secret_basic") || allows(ways, "client_secret_post"),
            ),
        ];
        let needs = endpoints.into_iter().map(|(name, url)| (name, url.is_none_or(is_sound)));
        match needs.chain(features).find(|(_, is_met)| !is_met) {
            Some((name, _)) => Err(text!("provider-lacks", what = name)),
            None => Ok(()),
        }
    }
}

/// A provider that lists nothing rules nothing out.
fn allows(listed: &[String], wanted: &str) -> bool {
    listed.is_empty() || listed.iter().any(|offered| offered == wanted)
}

/// HTTPS, or plain HTTP that never leaves this machine.
pub(super) fn is_safe_url(url: &str) -> bool {
    let Ok(parsed) = Url::parse(url) else { return false };
    let is_local = match parsed.host() {
        Some(Host::Domain(name)) => name == "localhost",
        Some(Host::Ipv4(address)) => address.is_loopback(),
        Some(Host::Ipv6(address)) => address.is_loopback(),
        None => false,
    };
    (url.starts_with("https://") || (url.starts_with("http://") && is_local))
        && parsed.username().is_empty()
        && parsed.password().is_none()
}

/// Only the shape of an OAuth error code is repeated, since anyone can put words in a link.
pub(super) fn declined(code: &str) -> Error {
    let code: String = code.chars().take_while(|c| c.is_ascii_alphanumeric() || *c == '_').take(40).collect();
    Error::new(crate::Kind::Forbidden, "provider_declined", text!("provider-declined", code = code))
}

fn root_cause(error: &dyn std::error::Error) -> String {
    error.source().map_or_else(|| error.to_string(), root_cause)
}
