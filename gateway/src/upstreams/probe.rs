//! Whether a target answers.

use std::{sync::Arc, time::Duration};

use cba_directory::{hosts::Hosts, people::firms::Firm};
use http::{HeaderValue, header::HOST};
use pingora::{
    ErrorType,
    connectors::{ConnectorOptions, TransportConnector},
    http::RequestHeader,
    protocols::http::v1::client::HttpSession,
};
use url::Url;

use super::Target;
use crate::config::UpstreamConfig;

const TIMEOUT: Duration = Duration::from_secs(2);

/// One serves every firm: pingora's own checks would each load the system's certificates.
pub(crate) struct Probe {
    pub(super) connector: Arc<TransportConnector>,
    path: Option<String>,
}

/// What is a firm's own in a check.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Manner {
    health_path: Option<String>,
    /// The firm's public name, for a service that gets it as `Host`.
    pub host: Option<HeaderValue>,
}

impl Manner {
    pub fn of(firm: &Firm, hosts: &Hosts) -> Self {
        let url = Url::parse(firm.url.as_deref().unwrap_or(hosts.sign_in_url())).ok().filter(|_| firm.preserve_host);
        Self { health_path: firm.health_path.clone(), host: url.and_then(|url| url.authority().try_into().ok()) }
    }
}

impl Probe {
    pub fn new(config: &UpstreamConfig) -> Self {
        let options = ConnectorOptions { ca_file: config.ca_file_name(), ..ConnectorOptions::new(1) };
        Self { connector: Arc::new(TransportConnector::new(Some(options))), path: config.health_path.clone() }
    }

    /// Connects, with TLS if the target has it, and asks for the health path if there is one.
    pub async fn check(&self, target: &Target, manner: &Manner) -> pingora::Result<()> {
        let mut session = HttpSession::new(self.connector.new_stream(&target.peer(TIMEOUT)).await?);
        let Some(path) = manner.health_path.as_ref().or(self.path.as_ref()) else { return Ok(()) };
        let mut request = RequestHeader::build("GET", path.as_bytes(), None)?;
        request.insert_header(HOST, manner.host.as_ref().unwrap_or(&target.host))?;
        let exchange = async {
            session.write_request_header(Box::new(request)).await?;
            session.read_response().await
        };
        tokio::time::timeout(TIMEOUT, exchange).await.map_err(|_| pingora::Error::new(ErrorType::ReadTimedout))??;
        match session.resp_header().map_or(0, |response| response.status.as_u16()) {
            200..400 => Ok(()),
            status => pingora::Error::e_explain(ErrorType::HTTPStatus(status), format!("{path} answered {status}")),
        }
    }
}

/// A failure in words that are safe to log: pingora quotes the bytes of an answer that it cannot parse.
pub(crate) fn describe(error: &pingora::Error) -> String {
    match error.etype() {
        ErrorType::InvalidHTTPHeader => "the answer is not HTTP".into(),
        kind => format!("{}: {}", kind.as_str(), error.root_cause().to_string().trim()),
    }
}
