//! Chromium's virtual authenticator, which answers for the current tab as a device with a fingerprint reader would.

use fantoccini::wd::WebDriverCompatibleCommand;
use http::Method;
use url::{ParseError, Url};

use super::Browser;
use crate::harness::*;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Device {
    /// Finds its passkeys by itself.
    Laptop,
    /// Must be told which passkey to use.
    OldSecurityKey,
}

#[derive(Debug)]
struct AddAuthenticator(Value);

impl WebDriverCompatibleCommand for AddAuthenticator {
    fn endpoint(&self, base: &Url, session: Option<&str>) -> Result<Url, ParseError> {
        base.join(&format!("session/{}/webauthn/authenticator", session.unwrap()))
    }

    fn method_and_body(&self, _: &Url) -> (Method, Option<String>) {
        (Method::POST, Some(self.0.to_string()))
    }
}

impl Browser {
    pub async fn plug_in(&self, device: Device) {
        let is_laptop = device == Device::Laptop;
        let options = json!({
            "protocol": "ctap2", "transport": if is_laptop { "internal" } else { "usb" }, "hasResidentKey": is_laptop,
            "hasUserVerification": true, "isUserVerified": true,
        });
        self.client.issue_cmd(AddAuthenticator(options)).await.unwrap();
    }
}
