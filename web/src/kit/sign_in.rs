//! The pieces of the pages that take a second factor.

use askama::Template;
use cba_directory::{
    Error, Result,
    identity::{doors::Door, factors::Ceremony},
};
use qrcode::{Color, QrCode};

use super::{Html, Tone, Visit, html};

/// The light border that scanners need, in modules.
const QUIET_ZONE: usize = 4;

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

    pub fn qr_code(&self, label: &'static str, content: &str) -> Result<Html> {
        let code = QrCode::new(content).map_err(Error::internal)?;
        let width = code.width();
        let dark = code.into_colors().into_iter().enumerate().filter(|(_, color)| *color == Color::Dark);
        let squares = dark.map(|(at, _)| format!("M{} {}h1v1h-1z", at % width + QUIET_ZONE, at / width + QUIET_ZONE));
        Ok(Html::render(&Qr { label: self.say(label), size: width + 2 * QUIET_ZONE, path: squares.collect() }))
    }
}
