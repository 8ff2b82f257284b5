//! What `smtp.url` says about the mail server and the way to it.

use std::time::Duration;

use lettre::{
    AsyncSmtpTransport, Tokio1Executor,
    transport::smtp::client::{Tls, TlsParameters},
};
use url::Url;

use crate::OpenError;

const USUAL_TIMEOUT: Duration = Duration::from_secs(30);
const TIMEOUT_SECONDS: std::ops::RangeInclusive<u64> = 1..=600;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Encryption {
    /// `smtps://`, or `tls=required`.
    Required,
    /// `tls=opportunistic`: when it is offered, and then with a valid certificate.
    Verified,
    /// When it is offered, with any certificate. Whoever could forge one could as well hide the offer, so a check
    /// would only stop the mail to a relay that signs its own.
    Unverified,
    Off,
}

// No `Debug`: the URL holds a password.
pub struct Server {
    url: Url,
    encryption: Encryption,
    pub timeout: Duration,
    /// Why each option that has no effect has none. They do not stop the gateway, since they never did.
    pub ignored: Vec<String>,
}

impl Server {
    pub fn parse(url: &str) -> Result<Self, OpenError> {
        let url = Url::parse(url).map_err(|_| malformed())?;
        let encryption = if url.scheme() == "smtps" { Encryption::Required } else { Encryption::Unverified };
        let mut server = Self { url: url.clone(), encryption, timeout: USUAL_TIMEOUT, ignored: Vec::new() };
        let mut seen = Vec::new();
        for (name, value) in url.query_pairs() {
            let outcome = if seen.contains(&name) { Err("is given twice") } else { server.apply(&name, &value) };
            server.ignored.extend(outcome.err().map(|cause| format!("the option `{name}` in smtp.url {cause}")));
            seen.push(name);
        }
        // What looks like an option is then the rest of a password, which no message may repeat.
        if !server.ignored.is_empty() && url[url::Position::AfterPath..].contains('@') {
            server.ignored = vec!["smtp.url has an `@` after its `?`: write a `?` in a password as %3F".to_owned()];
        }
        Ok(server)
    }

    fn apply(&mut self, name: &str, value: &str) -> Result<(), &'static str> {
        match (name, value) {
            ("tls", "required") => self.encryption = Encryption::Required,
            ("tls", _) if self.url.scheme() == "smtps" => return Err("can only be `required` with smtps://"),
            ("tls", "opportunistic") => self.encryption = Encryption::Verified,
            ("tls", "off") => self.encryption = Encryption::Off,
            ("tls", _) => return Err("must be `required`, `opportunistic` or `off`"),
            ("timeout", _) => {
                let seconds = value.parse().ok().filter(|seconds| TIMEOUT_SECONDS.contains(seconds));
                self.timeout = Duration::from_secs(seconds.ok_or("must be from 1 to 600 seconds")?);
            }
            _ => return Err("is unknown: there are `tls` and `timeout`"),
        }
        Ok(())
    }

    pub fn transport(&self) -> Result<AsyncSmtpTransport<Tokio1Executor>, OpenError> {
        let mut url = self.url.clone();
        if self.encryption == Encryption::Off {
            url.set_query(None);
        }
        let mut builder = AsyncSmtpTransport::<Tokio1Executor>::from_url(url.as_str()).map_err(|_| {
            if self.ignored.is_empty() { malformed() } else { OpenError::Settings(self.ignored.join("; ")) }
        })?;
        if self.encryption == Encryption::Unverified {
            let tls = TlsParameters::builder(url.host_str().unwrap_or_default().to_owned());
            let tls = tls.dangerous_accept_invalid_certs(true).dangerous_accept_invalid_hostnames(true).build();
            let tls = tls.map_err(|cause| OpenError::Settings(format!("smtp.url: {cause}")))?;
            builder = builder.tls(Tls::Opportunistic(tls));
        }
        Ok(builder.timeout(Some(self.timeout)).build())
    }

    pub fn warning(&self) -> Option<&'static str> {
        (self.url.password().is_some() && self.encryption != Encryption::Required)
            .then_some("smtp.url holds a password, which can still travel in clear: add ?tls=required")
    }
}

fn malformed() -> OpenError {
    OpenError::Settings("smtp.url must be a URL such as smtps://user:password@host".to_owned())
}
