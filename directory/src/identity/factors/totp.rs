//! An authenticator app: SHA-1, six digits, 30 seconds and one step of leeway, since some apps take nothing else.

use serde::Serialize;
use totp_rs::{Builder, Totp};
use utoipa::ToSchema;
use uuid::Uuid;

use super::{ENROLMENT_SECONDS, FactorKind, RecoveryCodes, note_enrolment, plain, recovery};
use crate::{
    Directory, Error, Kind, Origin, Result, base::secrets::random_bytes, identity::sessions::Authenticated, store::Conn,
};

pub(super) const DIGITS: usize = 6;

#[derive(Clone, Serialize, ToSchema)]
pub struct TotpSecret {
    /// In base32.
    pub secret: String,
    /// `otpauth://`, for a QR code.
    pub uri: String,
}

#[derive(sqlx::FromRow)]
struct Stored {
    factor_id: Uuid,
    seal_label: String,
    sealed_secret: Vec<u8>,
}

const SELECT: &str = "SELECT factor_id, seal_label, sealed_secret FROM cba_factors WHERE acc_id = $1 AND kind = $2";

impl Directory {
    /// Nothing changes for the account until the first code confirms it.
    pub async fn begin_totp(&self, who: &Authenticated, password: &str, origin: &Origin) -> Result<TotpSecret> {
        self.check_may_change_factors(who).await?;
        self.confirm_password(who, password, origin).await?;
        let (id, account, secret) = (Uuid::new_v4(), who.person.id, random_bytes::<20>()?);
        let label = format!("totp {account} {id}");
        let mut conn = self.write().await?;
        sql!("DELETE FROM cba_factors WHERE acc_id = $1 AND enrolling_session IS NOT NULL", account)
            .run(&mut conn)
            .await?;
        let insert = sql!(
            "INSERT INTO cba_factors (factor_id, acc_id, kind, enrolling_session, seal_label, sealed_secret, created_at)
             VALUES ($1, $2, $3, $4, $5, $6, $7)",
            id,
            account,
            FactorKind::Totp,
            who.session_id,
            label,
            self.0.vault.seal(&label, &secret)?,
            self.now()
        );
        insert.run(&mut conn).await?;
        conn.commit().await?;
        self.shown(who, &secret)
    }

    /// The secret that this session has begun to enrol.
    pub async fn unconfirmed_totp(&self, who: &Authenticated) -> Result<Option<TotpSecret>> {
        let begun = self.begun_totp(&mut self.read().await?, who).await?;
        begun.map(|stored| self.shown(who, &self.secret_of(&stored)?)).transpose()
    }

    /// Replaces an earlier app, and the recovery codes.
    pub async fn confirm_totp(&self, who: &Authenticated, code: &str, origin: &Origin) -> Result<RecoveryCodes> {
        let (actor, account) = (who.acting(origin), who.person.id);
        let mut change = self.change(&actor).await?;
        self.require_may_finish_enrolment(&mut change.conn, who).await?;
        let not_begun = || Error::new(Kind::Conflict, "enrolment_not_begun", text!("enrolment-not-begun"));
        let stored = self.begun_totp(&mut change.conn, who).await?.ok_or_else(not_begun)?;
        if !self.spend_step(&mut change.conn, &stored, &plain(code)).await? {
            return Err(Error::invalid("code", text!("enrolment-code-wrong")));
        }
        let id = stored.factor_id;
        sql!(
            "DELETE FROM cba_factors WHERE acc_id = $1 AND kind = $2 AND factor_id <> $3",
            account,
            FactorKind::Totp,
            id
        )
        .run(&mut change.conn)
        .await?;
        sql!("UPDATE cba_factors SET enrolling_session = NULL WHERE factor_id = $1", id).run(&mut change.conn).await?;
        let codes = recovery::replace(&mut change.conn, account).await?;
        note_enrolment(&mut change, who, FactorKind::Totp).await?;
        change.commit().await.map(|()| codes)
    }

    pub(super) async fn use_app_code(&self, conn: &mut Conn, account: Uuid, code: &str) -> Result<bool> {
        let confirmed = sql!(SELECT, account, FactorKind::Totp).then(" AND enrolling_session IS NULL");
        match confirmed.optional::<Stored>(conn).await? {
            Some(stored) => self.spend_step(conn, &stored, code).await,
            None => Ok(false),
        }
    }

    /// A code is right once, and no earlier one is right after it.
    async fn spend_step(&self, conn: &mut Conn, stored: &Stored, code: &str) -> Result<bool> {
        let (now, app) = (self.now(), built(Builder::new(), &self.secret_of(stored)?)?);
        let Some(step) = app.check(code, now.seconds().try_into().unwrap_or_default()) else { return Ok(false) };
        let spend = sql!(
            "UPDATE cba_factors SET last_step = $2, last_used_at = $3 WHERE factor_id = $1 AND last_step < $2",
            stored.factor_id,
            step.cast_signed(),
            now
        );
        Ok(spend.run(conn).await? == 1)
    }

    async fn begun_totp(&self, conn: &mut Conn, who: &Authenticated) -> Result<Option<Stored>> {
        let begun = sql!(SELECT, who.person.id, FactorKind::Totp).push(" AND enrolling_session = ?", who.session_id);
        begun.push(" AND created_at > ?", self.now().plus_seconds(-i64::from(ENROLMENT_SECONDS))).optional(conn).await
    }

    fn secret_of(&self, stored: &Stored) -> Result<Vec<u8>> {
        let secret = self.0.vault.unseal(&stored.seal_label, &stored.sealed_secret);
        secret.ok_or_else(|| Error::internal("an authenticator app's secret was sealed under another secret"))
    }

    /// The app lists it under the sign-in host's name, since one person may use several clusters.
    fn shown(&self, who: &Authenticated, secret: &[u8]) -> Result<TotpSecret> {
        let issuer = self.hosts().sign_in_name().filter(|name| !name.contains(':')).unwrap_or("CBA Gateway");
        let app = built(Builder::new().with_issuer(Some(issuer)).with_account_name(&*who.person.username), secret)?;
        Ok(TotpSecret { secret: app.secret().to_base32(), uri: app.to_url().map_err(Error::internal)? })
    }
}

fn built(builder: Builder, secret: &[u8]) -> Result<Totp> {
    builder.with_secret(secret).build().map_err(Error::internal)
}
