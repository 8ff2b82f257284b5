//! Sends the link that resets a forgotten password.

use std::time::Duration;

use lettre::{
    AsyncSmtpTransport, AsyncTransport, Message, Tokio1Executor,
    message::{Mailbox, header::ContentType},
};

use crate::{Error, Language, OpenError, Result, Settings};

pub struct Mailer {
    transport: AsyncSmtpTransport<Tokio1Executor>,
    from: Mailbox,
    /// From the settings, never from a request's `Host`, which a stranger chooses.
    public_url: String,
}

impl Mailer {
    pub fn new(settings: &Settings) -> Result<Option<Self>, OpenError> {
        let Some(url) = &settings.smtp.url else { return Ok(None) };
        let fault = |message: &str| OpenError::Settings(message.to_owned());
        let transport = AsyncSmtpTransport::<Tokio1Executor>::from_url(&url.0)
            .map_err(|_| fault("smtp.url must be a URL such as smtps://user:password@host"))?;
        let from = settings.smtp.from.as_deref().and_then(|from| from.parse().ok());
        let public_url =
            settings.public_url.as_deref().ok_or_else(|| fault("smtp.url needs public_url, for the link"))?;
        Ok(Some(Self {
            transport: transport.timeout(Some(Duration::from_secs(30))).build(),
            from: from.ok_or_else(|| fault("smtp.url needs smtp.from, an email address"))?,
            public_url: public_url.trim_end_matches('/').to_owned(),
        }))
    }

    pub async fn send_reset_link(&self, to: &str, username: &str, token: &str, language: Language) -> Result<()> {
        let link = format!("{}/auth/reset-password?token={token}", self.public_url);
        let message = Message::builder()
            .from(self.from.clone())
            .to(Mailbox::new(None, to.parse().map_err(Error::internal)?))
            .subject(text!("reset-mail-subject").render(language))
            .header(ContentType::TEXT_PLAIN)
            .body(text!("reset-mail-body", username = username, link = link).render(language))
            .map_err(Error::internal)?;
        self.transport
            .send(message)
            .await
            .map(drop)
            .map_err(|cause| Error::internal(format!("cannot send mail: {cause}")))
    }
}
