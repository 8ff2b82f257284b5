//! Asks a firm's service whether it answers, at this moment.

use std::time::Duration;

use cba_admin_api::console::{Finding, ServiceFault};
use futures_util::future::join_all;
use pingora::ErrorType;

use super::{Manner, Target, Upstreams};

/// Someone is waiting for a page.
const PATIENCE: Duration = Duration::from_secs(3);

impl Upstreams {
    /// Each of the firm's upstreams. It changes nothing about where requests go.
    pub async fn check_now(&self, firm_id: i64) -> Vec<Finding> {
        let Some(firm) = self.directory.cluster().firms.get(&firm_id).cloned() else { return Vec::new() };
        let manner = Manner::of(&firm.record, self.directory.hosts());
        let upstreams = &firm.record.upstreams.0;
        let checks = upstreams.iter().map(|upstream| tokio::time::timeout(PATIENCE, self.reach(upstream, &manner)));
        let outcomes = join_all(checks).await.into_iter().map(|outcome| outcome.unwrap_or(Err(ServiceFault::Silent)));
        upstreams.iter().cloned().zip(outcomes).collect()
    }

    /// One address that answers is enough, as it is for the proxy.
    async fn reach(&self, upstream: &str, manner: &Manner) -> Result<(), ServiceFault> {
        let targets = Target::resolve(upstream).await.map_err(|_| ServiceFault::UnknownName)?;
        let outcomes = join_all(targets.iter().map(|target| self.probe.check(target, manner))).await;
        let outcomes = outcomes.into_iter().map(|outcome| outcome.map_err(|error| fault(error.etype())));
        outcomes.reduce(Result::or).unwrap_or(Err(ServiceFault::UnknownName))
    }
}

fn fault(kind: &ErrorType) -> ServiceFault {
    match kind {
        ErrorType::ConnectRefused => ServiceFault::Refused,
        ErrorType::InvalidCert | ErrorType::TLSHandshakeFailure | ErrorType::HandshakeError => ServiceFault::Tls,
        ErrorType::HTTPStatus(status) => ServiceFault::Status(*status),
        ErrorType::InvalidHTTPHeader => ServiceFault::NotHttp,
        _ => ServiceFault::Silent,
    }
}
