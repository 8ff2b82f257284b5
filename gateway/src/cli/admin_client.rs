//! The admin API, as `cba policy` and `cba catalog` call it.

use std::{env, net::IpAddr, time::Duration};

use anyhow::{Context, Result, anyhow, bail};
use clap::Args;
use reqwest::{Client, Method, RequestBuilder, redirect};
use serde_json::{Value, json};
use url::Url;

use super::report::{Report, items, text};

pub const SIGN_IN_HELP: &str = "Signing in:
  Set CBA_TOKEN to a cluster token, or CBA_PASSWORD to the password of the account in CBA_USERNAME (default: admin).
  For admin, CBA_ADMIN_PASSWORD serves too. The account must be a CSA.
  If it has a second factor, set CBA_CODE to a code from its app.";

#[derive(Args)]
pub struct AdminFlags {
    /// The gateway's admin listener
    #[arg(long, env = "CBA_ADMIN_URL", value_name = "URL", default_value = "http://127.0.0.1:8081", global = true)]
    admin_url: String,
    /// Print the result as JSON
    #[arg(long, global = true)]
    pub json: bool,
}

pub struct AdminClient {
    http: Client,
    base: Url,
    token: Option<String>,
}

impl AdminFlags {
    /// Runs `work` signed in. A session that this opens is ended afterwards, so that pipelines leave none behind.
    pub async fn signed_in(&self, work: impl AsyncFnOnce(&AdminClient) -> Result<Report>) -> Result<Report> {
        let mut client = AdminClient::new(&self.admin_url)?;
        if let Some(token) = variable("CBA_TOKEN") {
            client.token = Some(token.trim().to_owned());
            return work(&client).await;
        }
        client.sign_in().await?;
        let outcome = work(&client).await;
        if let Err(error) = client.send(client.request(Method::POST, &["api", "auth", "logout"])).await {
            eprintln!("warning: could not sign out: {error:#}");
        }
        outcome
    }
}

fn variable(name: &str) -> Option<String> {
    env::var(name).ok().filter(|value| !value.is_empty())
}

impl AdminClient {
    fn new(url: &str) -> Result<Self> {
        let base = Url::parse(url).ok().filter(|url| ["http", "https"].contains(&url.scheme()));
        let base = base.filter(|url| url.username().is_empty() && url.password().is_none());
        let base = base.context("--admin-url must be like http://127.0.0.1:8081, with no credentials in it")?;
        let mut http = Client::builder()
            .redirect(redirect::Policy::none())
            .connect_timeout(Duration::from_secs(10))
            .timeout(Duration::from_secs(600));
        let host = base.host_str().unwrap_or_default();
        let is_local =
            host == "localhost" || host.trim_matches(['[', ']']).parse().is_ok_and(|ip: IpAddr| ip.is_loopback());
        if is_local {
            http = http.no_proxy();
        }
        if base.scheme() == "http" {
            http = http.tls_certs_only([]);
            if !is_local {
                eprintln!("warning: credentials travel unencrypted to {host}");
            }
        }
        Ok(Self { http: http.build()?, base, token: None })
    }

    async fn sign_in(&mut self) -> Result<()> {
        let username = variable("CBA_USERNAME").unwrap_or_else(|| "admin".into());
        let password = variable("CBA_PASSWORD")
            .or_else(|| variable("CBA_ADMIN_PASSWORD").filter(|_| username == "admin"))
            .context("no credentials: set CBA_TOKEN, or CBA_PASSWORD and (unless it is admin) CBA_USERNAME")?;
        let login = self.request(Method::POST, &["api", "auth", "login"]);
        let credentials = json!({ "username": username, "password": password, "code": variable("CBA_CODE") });
        let answer = self.json(login.json(&credentials)).await;
        let answer = answer.with_context(|| format!("cannot sign in as {username}"))?;
        self.token = Some(text(&answer, "clusterToken"));
        Ok(())
    }

    /// Each of `segments` is escaped, so a name cannot lead to another route.
    pub fn request(&self, method: Method, segments: &[&str]) -> RequestBuilder {
        let mut url = self.base.clone();
        if let Ok(mut path) = url.path_segments_mut() {
            path.pop_if_empty().extend(segments);
        }
        let request = self.http.request(method, url).header("accept-language", "en");
        match &self.token {
            Some(token) => request.bearer_auth(token),
            None => request,
        }
    }

    /// The body of a successful answer. A problem document becomes the error.
    pub async fn send(&self, request: RequestBuilder) -> Result<String> {
        let response = request.send().await.map_err(|error| {
            let cause = anyhow!(error).root_cause().to_string();
            anyhow!("no answer from the admin API at {}: {cause}", self.base)
        })?;
        let status = response.status();
        let body = response.text().await.context("the gateway's answer was cut off")?;
        if status.is_success() {
            return Ok(body);
        }
        let problem = serde_json::from_str::<Value>(&body).ok().filter(|problem| problem.get("code").is_some());
        let Some(problem) = problem else { bail!("{} answered {status}; is that the admin listener?", self.base) };
        let detail = text(&problem, "detail");
        let faults = items(&problem, "errors").iter().map(|fault| (text(fault, "field"), text(fault, "message")));
        let faults: String = faults
            .filter(|(_, message)| !detail.contains(message))
            .map(|(field, message)| format!("\n  {field}: {message}"))
            .collect();
        if text(&problem, "code") == "second_factor_required" {
            bail!("the account has a second factor: set CBA_CODE to a code from its app, or use CBA_TOKEN");
        }
        bail!("{detail} ({} {}){faults}", status.as_u16(), text(&problem, "code"))
    }

    pub async fn json(&self, request: RequestBuilder) -> Result<Value> {
        let body = self.send(request).await?;
        serde_json::from_str(&body)
            .with_context(|| format!("{} did not answer in JSON; is that the admin listener?", self.base))
    }

    /// Every page of a list.
    pub async fn all(&self, segments: &[&str]) -> Result<Vec<Value>> {
        let mut all = Vec::new();
        for page in 1.. {
            let answer =
                self.json(self.request(Method::GET, segments).query(&[("page", page), ("pageSize", 100)])).await?;
            all.extend_from_slice(items(&answer, "items"));
            if items(&answer, "items").is_empty()
                || answer.get("total").and_then(Value::as_u64) <= Some(all.len() as u64)
            {
                break;
            }
        }
        Ok(all)
    }
}
