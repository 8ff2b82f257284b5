//! Second factors: an authenticator app, passkeys, and recovery codes for when those are lost.

mod oversight;
mod passkeys;
mod recovery;
mod totp;

pub use oversight::UnenrolledFilter;
pub use passkeys::{Ceremony, PasskeyAnswer};
pub use recovery::RecoveryCodes;
use serde::Serialize;
use serde_json::json;
pub use totp::TotpSecret;
use utoipa::ToSchema;
use uuid::Uuid;

use crate::{
    Directory, Origin, Result, Time,
    changes::{Change, audit::Entry},
    identity::sessions::{Authenticated, Methods, Way, note_factor, step_up_required},
    store::Conn,
};

/// How recent a factor must be for adding or removing one.
const RECENT_SECONDS: u32 = 300;
/// How long an enrolment may then take.
const ENROLMENT_SECONDS: u32 = 1800;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum FactorKind {
    Totp = 0,
    Passkey = 1,
    Recovery = 2,
}

stored_as!(
    FactorKind,
    i64,
    |n| [Self::Totp, Self::Passkey, Self::Recovery].into_iter().find(|kind| *kind as i64 == n),
    |kind| *kind as i64
);

#[derive(Clone, Debug, Serialize, ToSchema, sqlx::FromRow)]
#[serde(rename_all = "camelCase")]
pub struct Factor {
    pub id: Uuid,
    pub kind: FactorKind,
    /// What its owner calls a passkey.
    pub name: Option<String>,
    pub created_at: Time,
    pub last_used_at: Option<Time>,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Factors {
    pub items: Vec<Factor>,
    pub total: usize,
    pub recovery_codes_left: i64,
}

impl Factors {
    pub fn has(&self, kind: FactorKind) -> bool {
        self.items.iter().any(|factor| factor.kind == kind)
    }

    pub fn is_empty(&self) -> bool {
        self.items.is_empty() && self.recovery_codes_left == 0
    }
}

#[derive(Clone, Copy)]
pub enum Proof<'a> {
    /// Six digits, or a recovery code.
    Code(&'a str),
    Passkey(PasskeyAnswer<'a>),
}

impl Directory {
    pub async fn own_factors(&self, who: &Authenticated) -> Result<Factors> {
        who.require_own_password()?;
        factors_of(&mut self.read().await?, who.person.id).await
    }

    /// Refuses as adding or removing a factor would, so that a page can ask for one first.
    pub async fn check_may_change_factors(&self, who: &Authenticated) -> Result<()> {
        self.require_may_change_factors(&mut self.read().await?, who, RECENT_SECONDS).await
    }

    /// The recovery codes go with the last factor.
    pub async fn remove_factor(&self, who: &Authenticated, id: Uuid, origin: &Origin) -> Result<()> {
        let (actor, account) = (who.acting(origin), who.person.id);
        let mut change = self.change(&actor).await?;
        self.require_may_change_factors(&mut change.conn, who, RECENT_SECONDS).await?;
        let remove = sql!(
            "DELETE FROM cba_factors WHERE acc_id = $1 AND factor_id = $2 AND enrolling_session IS NULL RETURNING kind",
            account,
            id
        );
        let kind: FactorKind = remove.value(&mut change.conn).await?;
        if factors_of(&mut change.conn, account).await?.items.is_empty() {
            recovery::discard(&mut change.conn, account).await?;
        }
        change.audit(Entry::on_user("FACTOR_REMOVED", account, &who.person.username).before(json!({"kind": kind})));
        change.commit().await
    }

    /// Uses the proof up, and says what it was. `None` if it is wrong. The account's row must be locked.
    pub(crate) async fn use_proof(&self, conn: &mut Conn, account: Uuid, proof: Proof<'_>) -> Result<Option<Methods>> {
        Ok(match proof {
            Proof::Passkey(answer) => self.use_passkey(conn, account, answer).await?.then_some(Methods::PASSKEY),
            Proof::Code(typed) => match plain(typed) {
                code if code.len() == totp::DIGITS => {
                    self.use_app_code(conn, account, &code).await?.then_some(Methods::APP_CODE)
                }
                code => recovery::use_code(conn, account, &code).await?.then_some(Methods::RECOVERY_CODE),
            },
        })
    }

    async fn require_may_change_factors(&self, conn: &mut Conn, who: &Authenticated, within: u32) -> Result<()> {
        who.require_no_provider()?;
        who.require_own_password()?;
        self.require_recent_if_enrolled(conn, who.person.id, who.way, within).await
    }

    async fn require_recent_if_enrolled(&self, conn: &mut Conn, account: Uuid, way: Way, within: u32) -> Result<()> {
        if way.has_factor_within(within, self.now()) || !is_enrolled(conn, account).await? {
            return Ok(());
        }
        Err(step_up_required())
    }

    /// Asked again at the end of an enrolment, since the account may have got its first factor meanwhile.
    async fn require_may_finish_enrolment(&self, conn: &mut Conn, who: &Authenticated) -> Result<()> {
        self.require_may_change_factors(conn, who, RECENT_SECONDS + ENROLMENT_SECONDS).await
    }
}

/// Enrolling proves the new factor, so the session has it from then on.
async fn note_enrolment(change: &mut Change<'_>, who: &Authenticated, kind: FactorKind) -> Result<()> {
    let (now, methods) = (change.now, if kind == FactorKind::Passkey { Methods::PASSKEY } else { Methods::APP_CODE });
    change.audit(Entry::on_user("FACTOR_ADDED", who.person.id, &who.person.username).after(json!({"kind": kind})));
    note_factor(change, who, methods, now).await
}

/// Without the spaces and dashes that people type or paste.
fn plain(code: &str) -> String {
    code.chars().filter(|c| !c.is_whitespace() && *c != '-').map(|c| c.to_ascii_lowercase()).collect()
}

pub(crate) async fn kinds_of(conn: &mut Conn, account: Uuid) -> Result<Vec<FactorKind>> {
    sql!("SELECT DISTINCT kind FROM cba_factor_kinds WHERE acc_id = $1 ORDER BY kind", account).values(conn).await
}

pub(crate) async fn is_enrolled(conn: &mut Conn, account: Uuid) -> Result<bool> {
    sql!("SELECT 1 FROM cba_factor_kinds WHERE acc_id = $1", account).exists(conn).await
}

async fn factors_of(conn: &mut Conn, account: Uuid) -> Result<Factors> {
    let factors = sql!(
        "SELECT factor_id AS id, kind, name, created_at, last_used_at FROM cba_factors
         WHERE acc_id = $1 AND enrolling_session IS NULL ORDER BY kind, created_at, factor_id",
        account
    );
    let items: Vec<Factor> = factors.all(conn).await?;
    let recovery_codes_left = sql!("SELECT 1 FROM cba_recovery_codes WHERE acc_id = $1", account).count(conn).await?;
    Ok(Factors { total: items.len(), items, recovery_codes_left })
}
