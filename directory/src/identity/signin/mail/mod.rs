//! Sends the gateway's mail, such as the link that resets a forgotten password.

mod server;

use std::time::Duration;

use lettre::{
    AsyncSmtpTransport, AsyncTransport, Message, Tokio1Executor,
    message::{Mailbox, header::ContentType},
};
use server::Server;
use uuid::Uuid;

use crate::{Error, Language, OpenError, Result, Settings};

pub struct Mailer {
    transport: AsyncSmtpTransport<Tokio1Executor>,
    /// For a whole message. The transport's own covers only connecting.
    timeout: Duration,
    from: Mailbox,
    /// From the settings, never from a request's `Host`, which a stranger chooses.
    public_url: String,
}

impl Settings {
    /// For `cba check`: fails on a part of `smtp.url` that the gateway ignores, and otherwise gives any warning.
    pub fn check_mail(&self) -> Result<Option<&'static str>, OpenError> {
        let Some(url) = &self.smtp.url else { return Ok(None) };
        let server = Server::parse(&url.0)?;
        server.transport()?;
        if server.ignored.is_empty() {
            Ok(server.warning())
        } else {
            Err(OpenError::Settings(server.ignored.join("; ")))
        }
    }
}

impl Mailer {
    pub fn new(settings: &Settings) -> Result<Option<Self>, OpenError> {
        let Some(url) = &settings.smtp.url else { return Ok(None) };
        let fault = |message: &str| OpenError::Settings(message.to_owned());
        let server = Server::parse(&url.0)?;
        for fault in &server.ignored {
            tracing::warn!("{fault}");
        }
        let from = settings.smtp.from.as_deref().and_then(|from| from.parse().ok());
        let public_url =
            settings.public_url.as_deref().ok_or_else(|| fault("smtp.url needs public_url, for the link"))?;
        Ok(Some(Self {
            transport: server.transport()?,
            timeout: server.timeout,
            from: from.ok_or_else(|| fault("smtp.url needs smtp.from, an email address"))?,
            public_url: public_url.trim_end_matches('/').to_owned(),
        }))
    }

    pub async fn send_reset_link(&self, to: &str, username: &str, token: &str, language: Language) -> Result<()> {
        let link = format!("{}/auth/reset-password?token={token}", self.public_url);
        let body = text!("reset-mail-body", username = username, link = link);
        self.send(to, text!("reset-mail-subject").render(language), body.render(language)).await
    }

    /// As plain text. A failure is logged.
    pub async fn send(&self, to: &str, subject: String, body: String) -> Result<()> {
        let message = Message::builder()
            .message_id(Some(self.new_message_id()))
            .from(self.from.clone())
            .to(Mailbox::new(None, to.parse().map_err(Error::internal)?))
            .subject(subject)
            .header(ContentType::TEXT_PLAIN)
            .body(body)
            .map_err(Error::internal)?;
        let cause = match tokio::time::timeout(self.timeout, self.transport.send(message)).await {
            Ok(Ok(_)) => return Ok(()),
            Ok(Err(cause)) => cause.to_string(),
            Err(_) => format!("the server took more than {} s", self.timeout.as_secs()),
        };
        Err(Error::internal(format!("cannot send mail: {cause}")))
    }

    /// Under the sender's domain, in its ASCII form.
    fn new_message_id(&self) -> String {
        let domain = url::Host::parse(self.from.email.domain());
        format!("<{}@{}>", Uuid::new_v4(), domain.map_or_else(|_| "cba.invalid".to_owned(), |host| host.to_string()))
    }
}
