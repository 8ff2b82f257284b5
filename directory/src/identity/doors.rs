//! The origins at which a passkey may be used, and to which a provider's answer may be passed on.

use url::Url;

use crate::Directory;

/// The origin of the sign-in pages or of the console. Its host is always from the settings.
#[derive(Clone, Debug)]
pub struct Door {
    pub(crate) url: Url,
    pub(crate) is_console: bool,
}

impl Door {
    pub fn origin(&self) -> String {
        self.url.origin().ascii_serialization()
    }
}

impl Directory {
    /// `None` without `public_url`.
    pub fn public_door(&self) -> Option<Door> {
        let url = Url::parse(self.hosts().sign_in_url()).ok().filter(|_| self.hosts().has_sign_in_host())?;
        Some(Door { url, is_console: false })
    }

    /// `console_url`, or else `asked_at` if that is another port of the sign-in host.
    pub fn console_door(&self, asked_at: &str) -> Option<Door> {
        let public = self.public_door()?.url;
        let is_another_port =
            |url: &Url| (url.scheme(), url.host()) == (public.scheme(), public.host()) && url.port() != public.port();
        let url = match &self.settings().console_url {
            Some(configured) => Url::parse(configured).ok()?,
            None => Url::parse(asked_at).ok().filter(is_another_port)?,
        };
        Some(Door { url, is_console: true })
    }
}
