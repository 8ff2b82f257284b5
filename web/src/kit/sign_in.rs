//! The pieces of the pages that take a second factor or lead to a provider.

use askama::Template;
use cba_directory::{
    Error, Kind, Result,
    identity::{
        doors::Door,
        factors::Ceremony,
        providers::{Departure, Errand},
    },
    random_token, text,
};
use qrcode::{Color, QrCode};

use uuid::Uuid;

use super::{Html, Outcome, Reply, Tone, Visit, html};

/// The light border that scanners need, in modules.
const QUIET_ZONE: usize = 4;
const BROWSER_COOKIE: &str = "sign_on";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Prompting {
    /// One way among others. A browser without passkeys does not see it.
    Offered,
    /// The page is for nothing else, so the browser is asked at once.
    Awaited,
}

#[derive(Template)]
#[template(path = "passkey.html")]
struct PasskeyForm<'a> {
    visit: &'a Visit,
    options: String,
    challenge: &'a str,
    carried: &'a [(&'a str, &'a str)],
    label: String,
    is_awaited: bool,
    failed: Html,
    unsupported: Html,
}

#[derive(Template)]
#[template(path = "qr.html")]
struct Qr {
    label: String,
    size: usize,
    path: String,
}

impl Visit {
    /// Where this page stands, for passkeys and providers. `None` where neither can work.
    pub fn door(&self) -> Option<Door> {
        if self.place.shares_origin() {
            return self.directory.public_door();
        }
        let asked_at = format!("{}://{}", self.header("x-forwarded-proto")?, self.header("x-forwarded-host")?);
        self.directory.console_door(&asked_at)
    }

    pub fn passkey_door(&self) -> Option<Door> {
        self.door().filter(|door| self.directory.takes_passkeys(door))
    }

    /// A form that the script fills with the browser's answer. It posts `challenge`, `credential` and what is `carried`.
    pub fn passkey_form(
        &self,
        label: &'static str,
        ceremony: &Ceremony,
        prompting: Prompting,
        carried: &[(&str, &str)],
    ) -> Html {
        Html::render(&PasskeyForm {
            visit: self,
            options: ceremony.options.to_string(),
            challenge: &ceremony.challenge,
            carried,
            label: self.say(label),
            is_awaited: prompting == Prompting::Awaited,
            failed: self.notice(Tone::Bad, "passkey-failed"),
            unsupported: self.notice(Tone::Warning, "passkey-unsupported"),
        })
    }

    /// For a page whose form ends in [`Self::go_to_provider`]. Tabs that set out together then share one secret.
    pub fn expect_provider(&self) -> Result<()> {
        self.leads_to_provider.get_or_init(|| ());
        self.ensure_browser_secret().map(drop)
    }

    /// What ties a trip to a provider to this browser. Empty if it has set out on none.
    pub fn browser_secret(&self) -> &str {
        self.cookie(BROWSER_COOKIE).unwrap_or_default()
    }

    fn ensure_browser_secret(&self) -> Result<String> {
        match self.cookie(BROWSER_COOKIE) {
            Some(known) => Ok(known.to_owned()),
            None => random_token().inspect(|secret| self.set_cookie(BROWSER_COOKIE, secret, None)),
        }
    }

    pub async fn go_to_provider(&self, provider: Uuid, errand: Errand<'_>) -> Outcome {
        let no_way_back =
            || Error::new(Kind::Conflict, "console_url_not_configured", text!("provider-needs-console-url"));
        let (door, secret) = (self.door().ok_or_else(no_way_back)?, self.ensure_browser_secret()?);
        let departure = Departure { provider, errand, door: &door, browser_secret: &secret, next: self.next() };
        // The fault of the field is for whoever saves a provider. People get the plain words.
        let plainly =
            |error: Error| if error.kind == Kind::Unavailable { Error { fields: Vec::new(), ..error } } else { error };
        Reply::go(self.directory.begin_sign_on(departure, &self.origin).await.map_err(plainly)?)
    }

    pub fn qr_code(&self, label: &'static str, content: &str) -> Result<Html> {
        let code = QrCode::new(content).map_err(Error::internal)?;
        let width = code.width();
        let dark = code.into_colors().into_iter().enumerate().filter(|(_, color)| *color == Color::Dark);
        let squares = dark.map(|(at, _)| format!("M{} {}h1v1h-1z", at % width + QUIET_ZONE, at / width + QUIET_ZONE));
        Ok(Html::render(&Qr { label: self.say(label), size: width + 2 * QUIET_ZONE, path: squares.collect() }))
    }
}
