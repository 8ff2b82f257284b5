//! The operator's settings for the directory's rules.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{
    Language,
    base::{hosts::Hosts, path::canonical_path},
};

/// Declares a section of the config file with each key's default beside it.
macro_rules! section {
    ($name:ident { $($(#[$doc:meta])* $key:ident: $type:ty = $default:expr),* $(,)? }) => {
        #[derive(Clone, Debug, Serialize, Deserialize)]
        #[serde(default, deny_unknown_fields)]
        pub struct $name { $($(#[$doc])* pub $key: $type,)* }

        impl Default for $name {
            fn default() -> Self {
                Self { $($key: $default,)* }
            }
        }
    };
}

section!(Settings {
    /// For a client that asks for neither language.
    language: Language = Language::Serbian,
    /// The public listener as people reach it: the sign-in host. Links in mail start with it.
    public_url: Option<String> = None,
    /// The admin listener as people reach it. For links in mail to administrators, passkeys and company sign-on.
    console_url: Option<String> = None,
    /// Gives every firm a host, such as `f{id}.erp.example.com`.
    firm_hosts: Option<String> = None,
    /// How long cached state is trusted while the database is away.
    max_staleness_seconds: u32 = 60,
    login: Login = Login::default(),
    tokens: Tokens = Tokens::default(),
    bulk: Bulk = Bulk::default(),
    tenants: Tenants = Tenants::default(),
    smtp: Smtp = Smtp::default(),
    archive: Archive = Archive::default(),
    audit: Audit = Audit::default(),
    decisions: Decisions = Decisions::default(),
    limits: Limits = Limits::default(),
});

section!(Login {
    /// Failures from one address, counted by each gateway.
    failures_per_minute: u32 = 60,
    /// Wrong passwords in a row that lock an account.
    max_attempts: u32 = 5,
    /// A wrong password counts for this long. 0 counts it until the next success.
    attempt_window_seconds: u32 = 0,
    /// A new password also needs a character that is no letter, digit or space.
    require_special_character: bool = false,
    /// A CSA's or a CGA's session can do nothing but enrol until it has a second factor.
    require_second_factor_for_admins: bool = false,
    /// 0 keeps an account locked until an administrator acts.
    unlock_after_seconds: u32 = 0,
    /// A failed sign-in takes at least this long, which hides what kind of hash was checked.
    failure_floor_ms: u32 = 400,
    /// For each step of a sign-in at a customer's provider.
    provider_timeout_seconds: u32 = 10,
    argon2_memory_kib: u32 = 19_456,
    argon2_iterations: u32 = 2,
    max_bcrypt_cost: u32 = 12,
    /// 0 means half of the cores.
    hashing_threads: u32 = 0,
});

section!(Tokens {
    issuer: String = "cba-gateway".to_owned(),
    cluster_seconds: u32 = 24 * 3600,
    firm_seconds: u32 = 8 * 3600,
    refresh_seconds: u32 = 7 * 86_400,
    session_seconds: u32 = 30 * 86_400,
    /// The same for a session from a customer's provider, which may have dismissed the person since.
    provider_session_seconds: u32 = 8 * 3600,
    /// How long a spent refresh token still works, for tabs that refresh together.
    reuse_grace_seconds: u32 = 10,
});

section!(Bulk { batch_size: u32 = 100, timeout_seconds: u32 = 300 });

section!(Tenants {
    /// With `{database}` standing for the firm's database name.
    database_url: Option<Secret> = None,
    /// Returns `korid`, `username`, `email` and `profile_id`.
    users_query: Option<String> = None,
});

section!(Smtp {
    /// Such as `smtps://user:password@host` or `smtp://host:587?tls=required`.
    url: Option<Secret> = None,
    from: Option<String> = None,
});

section!(Archive {
    /// These paths and all beneath them are archive under every route table.
    paths: Vec<String> = vec!["/api/archive".to_owned()],
});

section!(Audit {
    /// At least 366.
    retention_days: u32 = 1830,
    login_retention_days: u32 = 366,
});

section!(Decisions {
    retention_days: u32 = 35,
    /// For each kind of entry, so that a flood of denials cannot push out the allows.
    max_entries: u32 = 500_000,
    /// For each kind of entry too.
    max_mebibytes: u32 = 1024,
    /// Entries a second, for each firm and kind of entry.
    per_second: u32 = 50,
    /// One in this many of the other allowed requests is logged. 0 logs none of them.
    sample_one_in: u32 = 1000,
});

section!(Limits {
    json_body_bytes: u32 = 1 << 20,
    import_file_bytes: u32 = 5 << 20,
    grants_per_account: u32 = 5000,
    /// For one account, in any 24 hours. 0 lets nobody ask.
    access_requests_per_day: u32 = 10,
});

/// A setting that may hold a password, so `Debug` hides it.
#[derive(Clone, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Secret(pub String);

impl fmt::Debug for Secret {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("<hidden>")
    }
}

impl Settings {
    pub(crate) fn hosts(&self) -> Result<Hosts, String> {
        Hosts::new(self.public_url.as_deref(), self.firm_hosts.as_deref())
    }

    pub fn validate(&self) -> Result<(), String> {
        let at_least = [
            ("max_staleness_seconds", self.max_staleness_seconds, 1),
            ("login.failures_per_minute", self.login.failures_per_minute, 1),
            ("login.max_attempts", self.login.max_attempts, 1),
            ("login.provider_timeout_seconds", self.login.provider_timeout_seconds, 1),
            ("tokens.cluster_seconds", self.tokens.cluster_seconds, 1),
            ("tokens.firm_seconds", self.tokens.firm_seconds, 1),
            ("tokens.refresh_seconds", self.tokens.refresh_seconds, 1),
            ("tokens.session_seconds", self.tokens.session_seconds, 1),
            ("tokens.provider_session_seconds", self.tokens.provider_session_seconds, 1),
            ("bulk.batch_size", self.bulk.batch_size, 1),
            ("audit.retention_days", self.audit.retention_days, 366),
            ("audit.login_retention_days", self.audit.login_retention_days, 1),
        ];
        if let Some((key, _, least)) = at_least.iter().find(|(_, value, least)| value < least) {
            return Err(format!("{key} must be at least {least}"));
        }
        if !(1..=100).contains(&self.tokens.issuer.len()) {
            return Err("tokens.issuer must have 1 to 100 characters".to_owned());
        }
        if self.tenants.database_url.is_some() != self.tenants.users_query.is_some() {
            return Err("tenants.database_url and tenants.users_query must be set together".to_owned());
        }
        if self.tenants.database_url.as_ref().is_some_and(|url| !url.0.contains("{database}")) {
            return Err("tenants.database_url must contain {database}".to_owned());
        }
        let is_web_address = |url: &str| url::Url::parse(url).is_ok_and(|url| matches!(url.scheme(), "http" | "https"));
        if self.console_url.as_deref().is_some_and(|url| !is_web_address(url)) {
            return Err("console_url must be a URL such as https://console.example.com".to_owned());
        }
        self.hosts()?;
        match self.archive.paths.iter().find(|path| canonical_path(path.as_bytes()).is_err()) {
            Some(path) => Err(format!("archive.paths: `{path}` is not a path such as /api/archive")),
            None => Ok(()),
        }
    }
}
