//! One address of one of a firm's upstreams.

use std::{net::SocketAddr, time::Duration};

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

    pub fn peer(&self, connect_timeout: Duration) -> HttpPeer {
        let mut peer = HttpPeer::new(self.address, self.tls_name.is_some(), self.tls_name.clone().unwrap_or_default());
        peer.options.total_connection_timeout = Some(connect_timeout);
        peer
    }

    /// A service that builds a redirect from its `Host` names an address that the client cannot reach.
    pub fn to_local_path(&self, location: &HeaderValue) -> Option<HeaderValue> {
        let (_, rest) =
            location.to_str().ok()?.split_once("://").filter(|(scheme, _)| matches!(*scheme, "http" | "https"))?;
        let path = rest.strip_prefix(self.host.to_str().ok()?)?;
        // A path that starts with two slashes would name another host.
        let is_local = path.starts_with('/') && !path.starts_with("//") && !path.starts_with("/\\");
        HeaderValue::from_str(if path.is_empty() { "/" } else { is_local.then_some(path)? }).ok()
    }
}
