//! Setting values that are checked as they are read.

use std::{net::IpAddr, time::Duration};

use ipnet::IpNet;
use serde::{Deserialize, Serialize};

const YEAR: u32 = 365 * 24 * 3600;

/// From one second to a year.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(try_from = "u32")]
pub struct Seconds(u32);

impl Seconds {
    pub const fn new(seconds: u32) -> Self {
        Self(seconds)
    }

    pub fn get(self) -> Duration {
        Duration::from_secs(self.0.into())
    }
}

impl TryFrom<u32> for Seconds {
    type Error = String;

    fn try_from(seconds: u32) -> Result<Self, String> {
        (1..=YEAR)
            .contains(&seconds)
            .then_some(Self(seconds))
            .ok_or_else(|| format!("must be from 1 to {YEAR} seconds"))
    }
}

/// An address, or a range in CIDR form.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub struct Network(IpNet);

impl Network {
    pub fn contains(&self, address: IpAddr) -> bool {
        self.0.contains(&address)
    }
}

impl TryFrom<String> for Network {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let network = text.parse().ok().or_else(|| text.parse::<IpAddr>().ok().map(IpNet::from));
        network.map(Self).ok_or_else(|| format!("`{text}` is not an address or a range such as 10.0.0.0/8"))
    }
}

/// An origin, spelled as browsers send it.
#[derive(Clone, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub struct WebOrigin(String);

impl WebOrigin {
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl TryFrom<String> for WebOrigin {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let spell = |url: url::Url| match url.scheme() {
            "http" | "https" => Some(url.origin().ascii_serialization()),
            "file" | "ftp" | "ws" | "wss" => None,
            // An app's own, such as `capacitor://localhost`.
            scheme => url.has_host().then(|| format!("{scheme}://{}", url.authority().to_ascii_lowercase())),
        };
        url::Url::parse(&text)
            .ok()
            .filter(|url| matches!(url.path(), "" | "/") && !text.contains(['*', '?', '@']))
            .and_then(spell)
            .map(Self)
            .ok_or_else(|| format!("`{text}` is not an origin such as https://erp.example.com"))
    }
}
