//! The trip to a provider and back: the code flow, with PKCE, a nonce, and a state that is tied to the browser.

use std::sync::Arc;

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use serde::{Deserialize, Serialize};
use url::Url;
use uuid::Uuid;

use super::{
    Provider, Recognised,
    claims::{Claims, LEEWAY_SECONDS, Vouched},
    edit::secret_label,
    identities::{linked_account, recognise},
    remote::{Remote, declined},
    untrusted,
};
use crate::{
    Directory, Error, Kind, Origin, Result, Time,
    base::secrets::{random_token, sha256, sha256_hex},
    identity::{
        doors::Door,
        sessions::{Authenticated, Methods, SignedIn, note_factor},
        slips::{self, Slip},
    },
};

const TRIP_SECONDS: u32 = 900;
/// It travels in the state, whose length providers limit.
const MAX_NEXT_BYTES: usize = 700;

#[derive(Clone, Copy)]
pub enum Errand<'a> {
    SignIn {
        address: &'a str,
    },
    /// Ties the provider's identity to the account that is signed in.
    Link {
        who: &'a Authenticated,
        password: &'a str,
    },
    /// For a session from a provider whose second factor is trusted.
    StepUp(&'a Authenticated),
    /// A CSA's test, which opens no session and links nothing.
    Trial(&'a Authenticated),
}

pub struct Departure<'a> {
    pub provider: Uuid,
    pub errand: Errand<'a>,
    pub door: &'a Door,
    /// Kept in a cookie, so that the trip can be finished in no other browser.
    pub browser_secret: &'a str,
    pub next: &'a str,
}

/// What the browser brings back.
pub struct Homecoming<'a> {
    pub provider: Uuid,
    pub state: &'a str,
    pub code: &'a str,
    pub error: &'a str,
    pub issuer: &'a str,
    pub browser_secret: &'a str,
}

pub enum SignedOn {
    SignedIn(Box<SignedIn>),
    Linked,
    SteppedUp,
    Tried(Box<Trial>),
}

pub struct Trial {
    pub email: Option<String>,
    pub is_verified: bool,
    pub gave_second_factor: bool,
    /// What a real sign-in would have come to.
    pub outcome: Result<Recognised>,
}

/// The errands that belong to a session name it.
#[derive(Clone, Copy, Serialize, Deserialize)]
enum Purpose {
    SignIn,
    Link(Uuid),
    StepUp(Uuid),
    Trial(Uuid),
}

#[derive(Serialize, Deserialize)]
struct State {
    purpose: Purpose,
    browser: String,
    verifier: String,
    console: Option<String>,
    next: String,
}

impl State {
    fn nonce(&self) -> String {
        sha256_hex(format!("nonce {}", self.verifier))
    }
}

impl Directory {
    /// Gives the provider's address to send the browser to.
    pub async fn begin_sign_on(&self, departure: Departure<'_>, origin: &Origin) -> Result<String> {
        let provider = self.stored_provider(&mut self.read().await?, departure.provider).await?;
        let state = State {
            purpose: self.purpose_of(departure.errand, &provider, origin).await?,
            browser: sha256_hex(departure.browser_secret),
            verifier: random_token()?,
            console: departure.door.is_console.then(|| departure.door.origin()),
            next: if departure.next.len() <= MAX_NEXT_BYTES { departure.next } else { "" }.to_owned(),
        };
        let remote = self.remote_of(&provider)?;
        let discovery = remote.within_limits(remote.discovery(self.now())).await?;
        let longest = self.settings().tokens.provider_session_seconds.to_string();
        let mut parameters = match departure.errand {
            Errand::SignIn { address } => vec![("login_hint", address)],
            Errand::StepUp(_) => vec![("prompt", "login"), ("max_age", "0")],
            Errand::Link { .. } | Errand::Trial(_) => vec![("prompt", "login")],
        };
        // With it a provider must say when the person authenticated, which is when they gave their factor.
        if provider.trust_second_factor && !matches!(departure.errand, Errand::StepUp(_)) {
            parameters.push(("max_age", &longest));
        }
        let (nonce, challenge) = (state.nonce(), URL_SAFE_NO_PAD.encode(sha256(&state.verifier)));
        let state = self.write_slip(&slip_purpose(provider.id), TRIP_SECONDS, &state)?;
        parameters.extend([
            ("response_type", "code"),
            ("scope", "openid email profile"),
            ("client_id", provider.client_id.as_str()),
            ("redirect_uri", provider.redirect_uri.as_str()),
            ("state", state.as_str()),
            ("nonce", nonce.as_str()),
            ("code_challenge", challenge.as_str()),
            ("code_challenge_method", "S256"),
        ]);
        Url::parse_with_params(&discovery.authorization_endpoint, parameters).map(String::from).map_err(Error::internal)
    }

    /// The console's origin if the trip began there, and the page that it was for.
    pub fn start_of_sign_on(&self, provider: Uuid, state: &str) -> Result<(Option<String>, String)> {
        self.read_slip::<State>(&slip_purpose(provider), state).map(|slip| (slip.body.console, slip.body.next))
    }

    pub async fn finish_sign_on(
        &self,
        who: Option<&Authenticated>,
        back: Homecoming<'_>,
        origin: &Origin,
    ) -> Result<SignedOn> {
        let slip = self.read_slip::<State>(&slip_purpose(back.provider), back.state)?;
        if slip.body.browser != sha256_hex(back.browser_secret) {
            return Err(slips::outdated());
        }
        self.require_heard(None, origin).await?;
        slip.stub.require_unspent(&mut self.read().await?).await?;
        match Box::pin(self.run_errand(who, &back, &slip, origin)).await {
            Err(refusal) if refusal.kind == Kind::Forbidden => {
                self.turn_away(self.write().await?, None, refusal, origin).await
            }
            outcome => outcome,
        }
    }

    async fn purpose_of(&self, errand: Errand<'_>, provider: &Provider, origin: &Origin) -> Result<Purpose> {
        match errand {
            Errand::SignIn { .. } => Ok(Purpose::SignIn),
            Errand::Link { who, password } => {
                self.require_may_link(&mut self.read().await?, who, provider).await?;
                self.check_may_change_factors(who).await?;
                self.confirm_password(who, password, origin).await.map(|()| Purpose::Link(who.session_id))
            }
            Errand::StepUp(who) if who.way.provider_id == Some(provider.id) => Ok(Purpose::StepUp(who.session_id)),
            Errand::StepUp(_) => Err(Error::forbidden()),
            Errand::Trial(who) => who.actor(origin)?.require_csa().map(|()| Purpose::Trial(who.session_id)),
        }
    }

    async fn run_errand(
        &self,
        who: Option<&Authenticated>,
        back: &Homecoming<'_>,
        Slip { body: state, stub }: &Slip<State>,
        origin: &Origin,
    ) -> Result<SignedOn> {
        let provider = self.stored_provider(&mut self.read().await?, back.provider).await?;
        let vouched = self.vouched_for(&provider, back, state).await?;
        let mut conn = self.write().await?;
        if !stub.spend(&mut conn).await? {
            return Err(slips::outdated());
        }
        conn.commit().await?;
        let holder = |session: Uuid| who.filter(|who| who.session_id == session).ok_or_else(slips::outdated);
        match state.purpose {
            Purpose::SignIn => Ok(SignedOn::SignedIn(Box::new(self.sign_in_as(&provider, &vouched, origin).await?))),
            Purpose::Link(session) => {
                self.link_own(holder(session)?, &provider, &vouched, origin).await.map(|()| SignedOn::Linked)
            }
            Purpose::StepUp(session) => {
                let began = stub.expires_at.plus_seconds(-i64::from(TRIP_SECONDS));
                self.step_up_through(holder(session)?, &provider, &vouched, began, origin).await
            }
            Purpose::Trial(session) => {
                holder(session)?;
                let outcome = recognise(&mut self.read().await?, &provider, &vouched).await;
                let Vouched { email, is_verified, gave_second_factor, .. } = vouched;
                Ok(SignedOn::Tried(Box::new(Trial { email, is_verified, gave_second_factor, outcome })))
            }
        }
    }

    async fn vouched_for(&self, provider: &Provider, back: &Homecoming<'_>, state: &State) -> Result<Vouched> {
        if !back.issuer.is_empty() && back.issuer != provider.issuer {
            return Err(untrusted(text!("provider-wrong-issuer")));
        }
        if back.code.is_empty() || !back.error.is_empty() {
            return Err(declined(back.error));
        }
        let (remote, secret) = (self.remote_of(provider)?, self.client_secret(provider.id).await?);
        let calls = async {
            let discovery = remote.discovery(self.now()).await?;
            let tokens = remote.redeem(&discovery, provider, &secret, back.code, &state.verifier).await?;
            let claims = Claims(remote.signed_claims(&discovery, &tokens.id_token, self.now()).await?);
            let mut vouched = claims.as_id_token(provider, &state.nonce(), self.now())?;
            if !vouched.is_verified
                && let Some(info) = remote.user_info(&discovery, &tokens).await?.map(Claims)
                && info.text("sub") == Some(vouched.subject.as_str())
            {
                info.describe(&mut vouched);
            }
            Ok(vouched)
        };
        remote.within_limits(calls).await
    }

    async fn step_up_through(
        &self,
        who: &Authenticated,
        provider: &Provider,
        vouched: &Vouched,
        began: Time,
        origin: &Origin,
    ) -> Result<SignedOn> {
        let actor = who.acting(origin);
        let mut change = self.change(&actor).await?;
        let is_same = linked_account(&mut change.conn, provider, vouched).await? == Some(who.person.id);
        let is_fresh = vouched.authenticated_at.is_some_and(|at| at >= began.plus_seconds(-LEEWAY_SECONDS));
        if !(is_same && is_fresh && provider.trust_second_factor && vouched.gave_second_factor) {
            return Err(untrusted(text!("provider-no-second-factor")));
        }
        let now = change.now;
        note_factor(&mut change, who, Methods::PROVIDER, now).await?;
        change.commit().await.map(|()| SignedOn::SteppedUp)
    }

    pub(super) fn remote_of(&self, provider: &Provider) -> Result<Arc<Remote>> {
        self.0.remotes.of(provider, self.settings().login.provider_timeout_seconds)
    }

    async fn client_secret(&self, id: Uuid) -> Result<String> {
        let stored = sql!("SELECT sealed_secret FROM cba_identity_providers WHERE provider_id = $1", id);
        let sealed: Option<Vec<u8>> = stored.value(&mut self.read().await?).await?;
        let secret = sealed.and_then(|sealed| String::from_utf8(self.0.vault.unseal(&secret_label(id), &sealed)?).ok());
        secret.ok_or_else(|| Error::unavailable("provider_unavailable", text!("provider-secret-lost")))
    }
}

fn slip_purpose(provider: Uuid) -> String {
    format!("sign-on at {provider}")
}
