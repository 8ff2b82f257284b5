//! What a provider's signed token must say, and what it tells of the person.

use serde_json::Value;

use super::{Provider, untrusted};
use crate::{Result, Time, people::accounts::normalise};

/// How far a provider's clock may be from the gateway's.
pub(super) const LEEWAY_SECONDS: i64 = 120;
const GOOGLE: &str = "https://accounts.google.com";
const MAX_ID_BYTES: usize = 255;
/// The values of `amr` that show more than a password.
const SECOND_FACTORS: [&str; 4] = ["mfa", "otp", "hwk", "swk"];

pub(super) struct Claims(pub Value);

/// The person, as the provider vouches for them.
pub(super) struct Vouched {
    pub subject: String,
    pub session: Option<String>,
    pub email: Option<String>,
    pub is_verified: bool,
    pub first_name: Option<String>,
    pub last_name: Option<String>,
    pub gave_second_factor: bool,
    pub authenticated_at: Option<Time>,
}

impl Claims {
    pub fn text(&self, name: &str) -> Option<&str> {
        self.0.get(name)?.as_str()
    }

    pub fn seconds(&self, name: &str) -> Option<i64> {
        self.0.get(name)?.as_f64().map(|seconds| seconds.clamp(0.0, 1e11) as i64)
    }

    /// One that is fit to be stored.
    pub fn id(&self, name: &str) -> Option<&str> {
        self.text(name).filter(|id| (1..=MAX_ID_BYTES).contains(&id.len()) && !id.contains(char::is_control))
    }

    /// A single text counts as a list of one.
    fn list(&self, name: &str) -> Vec<&str> {
        match self.0.get(name) {
            Some(Value::Array(values)) => values.iter().filter_map(Value::as_str).collect(),
            other => other.and_then(Value::as_str).into_iter().collect(),
        }
    }

    /// From this provider, for this client, and not out of date.
    pub fn check_envelope(&self, provider: &Provider, now: Time) -> Result<()> {
        let is_issuer =
            |iss: &str| iss == provider.issuer || (provider.issuer == GOOGLE && iss == "accounts.google.com");
        if !self.text("iss").is_some_and(is_issuer) {
            return Err(untrusted(text!("provider-wrong-issuer")));
        }
        let (audiences, client) = (self.list("aud"), provider.client_id.as_str());
        let is_for_us = self.text("azp").map_or(audiences.len() == 1, |party| party == client);
        if !(audiences.contains(&client) && is_for_us) {
            return Err(untrusted(text!("provider-wrong-audience")));
        }
        let (earliest, latest) = (now.seconds() - LEEWAY_SECONDS, now.seconds() + LEEWAY_SECONDS);
        let is_ahead = ["iat", "nbf"].iter().filter_map(|name| self.seconds(name)).any(|start| start > latest);
        if is_ahead || self.seconds("exp").is_some_and(|end| end <= earliest) {
            return Err(untrusted(text!("provider-wrong-time")));
        }
        Ok(())
    }

    pub fn as_id_token(&self, provider: &Provider, nonce: &str, now: Time) -> Result<Vouched> {
        self.check_envelope(provider, now)?;
        if self.text("nonce") != Some(nonce) {
            return Err(untrusted(text!("provider-wrong-nonce")));
        }
        // Anyone can have a private Google account under a work address, and keep it after leaving.
        let is_managed = self.text("hd").is_some_and(|domain| provider.email_domains.contains(&normalise(domain)));
        if provider.issuer == GOOGLE && !is_managed {
            return Err(untrusted(text!("provider-private-account")));
        }
        let subject = self.id("sub").filter(|_| self.seconds("exp").is_some());
        let mut vouched = Vouched {
            subject: subject.ok_or_else(|| untrusted(text!("provider-token-unreadable")))?.to_owned(),
            session: self.id("sid").map(str::to_owned),
            email: None,
            is_verified: false,
            first_name: None,
            last_name: None,
            gave_second_factor: self.list("amr").iter().any(|method| SECOND_FACTORS.contains(method)),
            authenticated_at: self.seconds("auth_time").map(|at| Time(0).plus_seconds(at).min(now)),
        };
        self.describe(&mut vouched);
        Ok(vouched)
    }

    /// An address and the word that it is verified always come from the same source.
    pub fn describe(&self, vouched: &mut Vouched) {
        // Entra has no `email_verified`, and says with `xms_edov` that the tenant owns the address's domain.
        let is_true = |name: &&str| self.0.get(*name).is_some_and(|value| *value == true || *value == "true");
        if let Some(email) = self.id("email") {
            vouched.email = Some(normalise(email));
            vouched.is_verified = ["email_verified", "xms_edov"].iter().any(is_true);
        }
        let name = |claim: &str| self.id(claim).map(|name| name.chars().take(100).collect::<String>());
        vouched.first_name = vouched.first_name.take().or_else(|| name("given_name"));
        vouched.last_name = vouched.last_name.take().or_else(|| name("family_name"));
    }
}
