//! Every setting of the gateway. `docs/configuration.md` describes them, and a test keeps it complete.

mod layers;
mod values;

use std::{
    net::{Ipv4Addr, SocketAddr},
    num::NonZero,
    path::PathBuf,
};

use anyhow::{Result, bail, ensure};
use cba_directory::Settings;
use serde::{Deserialize, Serialize};

pub use self::{
    layers::{Sources, defaults_by_key},
    values::{Network, Seconds, WebOrigin},
};

const KIBI: NonZero<usize> = NonZero::new(1024).unwrap();

// No `Debug`: the database URLs and the SMTP settings hold passwords.
#[derive(Clone, Serialize, Deserialize)]
#[serde(default)]
pub struct Config {
    pub listen: SocketAddr,
    pub admin_listen: SocketAddr,
    pub ops_listen: SocketAddr,
    pub data_dir: PathBuf,
    pub database_url: Option<String>,
    pub direct_database_url: Option<String>,
    pub threads: Option<NonZero<usize>>,
    pub trusted_proxies: Vec<Network>,
    pub cors: CorsConfig,
    pub tls: TlsConfig,
    pub http: HttpConfig,
    pub upstream: UpstreamConfig,
    pub shutdown: ShutdownConfig,
    pub log: LogConfig,
    /// These keys stand beside the others in the file.
    #[serde(skip)]
    pub settings: Settings,
}

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct CorsConfig {
    pub origins: Vec<WebOrigin>,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(default)]
pub struct TlsConfig {
    pub cert_file: Option<PathBuf>,
    pub key_file: Option<PathBuf>,
    /// More pairs, for the names that they are valid for.
    pub certificates: Vec<CertificateFiles>,
    pub listeners: Vec<Listener>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CertificateFiles {
    pub cert_file: PathBuf,
    pub key_file: PathBuf,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Listener {
    Public,
    Admin,
    Ops,
}

/// Limits on clients.
#[derive(Clone, Serialize, Deserialize)]
#[serde(default)]
pub struct HttpConfig {
    pub header_bytes: usize,
    pub header_timeout_seconds: Seconds,
    pub proxied_body_bytes: u64,
    pub body_timeout_seconds: Seconds,
    pub keepalive_seconds: Seconds,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(default)]
pub struct UpstreamConfig {
    /// A firm's record can replace these three.
    pub connect_timeout_seconds: Seconds,
    pub response_timeout_seconds: Seconds,
    pub max_in_flight: NonZero<usize>,
    pub ca_file: Option<PathBuf>,
    pub health_path: Option<String>,
    pub health_interval_seconds: Seconds,
    pub resolve_interval_seconds: Seconds,
    pub idle_seconds: Seconds,
    pub idle_connections: NonZero<usize>,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(default)]
pub struct ShutdownConfig {
    pub drain_seconds: Seconds,
    pub upgrade_drain_seconds: Seconds,
}

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct LogConfig {
    pub level: LogLevel,
    pub format: LogFormat,
    pub access: bool,
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum LogLevel {
    Error,
    Warn,
    #[default]
    Info,
    Debug,
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum LogFormat {
    /// Text on a terminal, JSON anywhere else.
    #[default]
    Auto,
    Text,
    Json,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            listen: (Ipv4Addr::LOCALHOST, 8080).into(),
            admin_listen: (Ipv4Addr::LOCALHOST, 8081).into(),
            ops_listen: (Ipv4Addr::LOCALHOST, 9091).into(),
            data_dir: "./data".into(),
            database_url: None,
            direct_database_url: None,
            threads: None,
            trusted_proxies: Vec::new(),
            cors: CorsConfig::default(),
            tls: TlsConfig::default(),
            http: HttpConfig::default(),
            upstream: UpstreamConfig::default(),
            shutdown: ShutdownConfig::default(),
            log: LogConfig::default(),
            settings: Settings::default(),
        }
    }
}

impl Default for TlsConfig {
    fn default() -> Self {
        Self {
            cert_file: None,
            key_file: None,
            certificates: Vec::new(),
            listeners: vec![Listener::Public, Listener::Admin],
        }
    }
}

impl Default for HttpConfig {
    fn default() -> Self {
        Self {
            header_bytes: 32 << 10,
            header_timeout_seconds: Seconds::new(15),
            proxied_body_bytes: 1 << 30,
            body_timeout_seconds: Seconds::new(60),
            keepalive_seconds: Seconds::new(75),
        }
    }
}

impl Default for UpstreamConfig {
    fn default() -> Self {
        Self {
            connect_timeout_seconds: Seconds::new(5),
            response_timeout_seconds: Seconds::new(120),
            max_in_flight: KIBI,
            ca_file: None,
            health_path: None,
            health_interval_seconds: Seconds::new(5),
            resolve_interval_seconds: Seconds::new(30),
            // Below the 5 s of the least patient common servers: a write sent as they close is not repeated.
            idle_seconds: Seconds::new(4),
            idle_connections: KIBI,
        }
    }
}

impl Default for ShutdownConfig {
    fn default() -> Self {
        Self { drain_seconds: Seconds::new(30), upgrade_drain_seconds: Seconds::new(3600) }
    }
}

impl UpstreamConfig {
    pub(crate) fn ca_file_name(&self) -> Option<String> {
        self.ca_file.as_ref().map(|file| file.to_string_lossy().into_owned())
    }
}

impl Config {
    pub fn has_tls(&self, listener: Listener) -> bool {
        self.tls.cert_file.is_some() && self.tls.listeners.contains(&listener)
    }

    /// What the types alone do not rule out.
    pub fn validate(&self) -> Result<()> {
        if self.tls.cert_file.is_some() != self.tls.key_file.is_some() {
            bail!("tls.cert_file and tls.key_file must be set together");
        }
        if self.tls.cert_file.is_none() && !self.tls.certificates.is_empty() {
            bail!("tls.certificates needs tls.cert_file and tls.key_file, the pair for every other name");
        }
        ensure!((1024..=512 << 10).contains(&self.http.header_bytes), "http.header_bytes must be from 1024 to 524288");
        ensure!(self.threads.is_none_or(|threads| threads.get() <= 1024), "threads must be 1024 or fewer");
        let is_path = |path: &String| path.starts_with('/') && path.parse::<http::uri::PathAndQuery>().is_ok();
        ensure!(self.upstream.health_path.iter().all(is_path), "upstream.health_path must be a path, such as /healthz");
        self.settings.validate().map_err(anyhow::Error::msg)
    }
}
