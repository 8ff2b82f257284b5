//! How a session's holder proved who they are.

use cba_policy_sdk as sdk;
use uuid::Uuid;

use crate::{Error, Kind, Time};

pub const STEP_UP_REQUIRED: &str = "step_up_required";
pub const SETUP_REQUIRED: &str = "second_factor_setup_required";

/// Another gateway's clock may be this far ahead. A factor dated later than that is not recent: a clock was wrong.
const CLOCK_SKEW_SECONDS: i64 = 60;

/// A set of ways to prove who one is. The bits are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Methods(i64);

stored_as!(Methods, i64, |bits| Some(Self(bits)), |methods| methods.0);

impl Methods {
    pub const PASSWORD: Self = Self(1);
    pub const APP_CODE: Self = Self(2);
    pub const RECOVERY_CODE: Self = Self(4);
    pub const PASSKEY: Self = Self(8);
    pub const PROVIDER: Self = Self(16);

    /// As in RFC 8176, where it has a name for them.
    const NAMES: [(Self, &'static str); 5] = [
        (Self::PASSWORD, "pwd"),
        (Self::PROVIDER, "fed"),
        (Self::APP_CODE, "otp"),
        (Self::RECOVERY_CODE, "recovery"),
        (Self::PASSKEY, "hwk"),
    ];

    pub fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

#[derive(Clone, Copy, Debug, sqlx::FromRow)]
pub struct Way {
    pub methods: Methods,
    pub second_factor_at: Option<Time>,
    /// The customer's provider that opened the session.
    pub provider_id: Option<Uuid>,
}

impl Way {
    pub(crate) const PASSWORD: Self = Self { methods: Methods::PASSWORD, second_factor_at: None, provider_id: None };

    pub(crate) fn with_factor(methods: Methods, at: Time) -> Self {
        Self { methods, second_factor_at: Some(at), provider_id: None }
    }

    pub(crate) fn has_factor_within(self, seconds: u32, now: Time) -> bool {
        is_recent(self.second_factor_at.map(Time::seconds), seconds, now)
    }

    pub(crate) fn require_no_provider(self) -> crate::Result<()> {
        match self.provider_id {
            Some(_) => Err(Error::new(Kind::Forbidden, "provider_session", text!("provider-session"))),
            None => Ok(()),
        }
    }

    pub(crate) fn facts(self, signed_in_at: Time) -> sdk::Authentication {
        let used = Methods::NAMES.into_iter().filter(|(method, _)| self.methods.and(*method) == self.methods);
        let names = used.map(|(_, name)| name).chain(self.second_factor_at.map(|_| "mfa"));
        sdk::Authentication {
            methods: names.map(str::to_owned).collect(),
            at: signed_in_at.seconds(),
            second_factor_at: self.second_factor_at.map(Time::seconds),
        }
    }
}

/// Whether a factor given at the Unix second `at` is less than `seconds` old.
pub fn is_recent(at: Option<i64>, seconds: u32, now: Time) -> bool {
    at.is_some_and(|at| (-CLOCK_SKEW_SECONDS..i64::from(seconds)).contains(&now.seconds().saturating_sub(at)))
}

pub fn step_up_required() -> Error {
    Error::new(Kind::Unauthenticated, STEP_UP_REQUIRED, text!("step-up-required"))
}

pub(crate) fn setup_required() -> Error {
    Error::new(Kind::Forbidden, SETUP_REQUIRED, text!("second-factor-setup-required"))
}
