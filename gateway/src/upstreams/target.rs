//! One address of one of a firm's upstreams.

use std::{
    net::{IpAddr, SocketAddr},
    time::Duration,
};

use anyhow::{Context, Result};
use http::HeaderValue;
use pingora::upstreams::peer::HttpPeer;
use url::{Host, Url};

const RESOLVE_TIMEOUT: Duration = Duration::from_secs(5);

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Target {
    /// The upstream as the firm's record spells it.
    pub upstream: String,
    pub address: SocketAddr,
    pub host: HeaderValue,
    /// The name or address that its certificate must be for, when it speaks TLS.
    tls_name: Option<String>,
}

impl Target {
    /// A target for each address that `upstream` has now.
    pub async fn resolve(upstream: &str) -> Result<Vec<Self>> {
        let url = Url::parse(upstream).context("it is not a URL")?;
        let port = url.port_or_known_default().context("it has no port")?;
        let name = match url.host().context("it has no host")? {
            Host::Ipv6(address) => address.to_string(),
            host => host.to_string(),
        };
        let host = HeaderValue::from_str(url.authority())?;
        let addresses = tokio::time::timeout(RESOLVE_TIMEOUT, tokio::net::lookup_host((name.as_str(), port)))
            .await
            .context("looking up its name timed out")?
            .context("its name does not resolve")?;
        // Never empty, which pingora would take as leave to skip the certificate check.
        let tls_name = (url.scheme() == "https").then(|| name.clone());
        let target =
            |address| Self { upstream: upstream.into(), address, host: host.clone(), tls_name: tls_name.clone() };
        Ok(addresses.map(target).collect())
    }

    pub fn has_tls(&self) -> bool {
        self.tls_name.is_some()
    }

    pub fn peer(&self, connect_timeout: Duration) -> HttpPeer {
        let mut peer = HttpPeer::new(self.address, self.has_tls(), self.tls_name.clone().unwrap_or_default());
        peer.options.total_connection_timeout = Some(connect_timeout);
        peer
    }

    /// How much a session prefers this target. Every gateway works out the same, and a target that comes or goes moves
    /// only its own sessions.
    pub fn affinity(&self, session: u128) -> u64 {
        let address = match self.address.ip() {
            IpAddr::V4(address) => address.to_bits().into(),
            IpAddr::V6(address) => address.to_bits(),
        };
        let halves = |bits: u128| [bits as u64, (bits >> 64) as u64];
        let words = halves(session).into_iter().chain(halves(address)).chain([self.address.port().into()]);
        words.fold(0, |hash, word| scramble(hash ^ word))
    }
}

/// Spreads every bit over the word. The standard hashers may differ between processes and releases.
fn scramble(word: u64) -> u64 {
    const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
    let round = |word: u64| (word ^ (word >> 32)).wrapping_mul(GOLDEN_RATIO);
    round(round(round(word)))
}
