//! Proving who one is: passwords, lockout, the history of attempts, and the ways to a new password.

mod failures;
mod history;
mod lockout;
mod mail;
mod password_change;
mod second_step;
mod step_up;
mod throttle;

use std::time::Duration;

pub use history::{LoginFilter, LoginRecord};
use lockout::{Candidate, Guess, Verdict};
pub(crate) use mail::Mailer;
pub(crate) use password_change::MAX_LINKS_UNDER_WAY;
pub use second_step::SecondStep;
pub(crate) use throttle::Throttle;
use tokio::time::Instant;
use uuid::Uuid;

use crate::{
    Directory, Error, Kind, Origin, Result,
    identity::{
        factors::{self, Proof},
        sessions::{FirmChoice, Methods, SignedIn, Way},
    },
    model::session::Session,
    people::accounts::{Status, normalise},
    store::Conn,
};

pub enum Login {
    Done(Box<SignedIn>),
    /// The password is right, and the account has a second factor.
    Halfway(SecondStep),
}

impl Directory {
    /// Signs in by username or email. With exactly one firm, the answer holds its token too.
    pub async fn login(&self, name: &str, password: &str, code: Option<&str>, origin: &Origin) -> Result<Login> {
        let code = code.filter(|code| !code.trim().is_empty());
        self.attempt(origin, self.try_login(name, password, code, origin)).await
    }

    /// Waits for the address's turn, and holds back a wrong guess's answer.
    async fn attempt<T>(&self, origin: &Origin, attempt: impl Future<Output = Result<T>>) -> Result<T> {
        let floor = Instant::now() + Duration::from_millis(self.settings().login.failure_floor_ms.into());
        let turn = self.0.throttle.turn(origin).await;
        let outcome = Box::pin(attempt).await;
        drop(turn);
        let is_wrong = |error: &Error| matches!(error.code, "invalid_credentials" | "invalid_code" | "account_locked");
        if outcome.as_ref().is_err_and(is_wrong) {
            tokio::time::sleep_until(floor).await;
        }
        outcome
    }

    async fn try_login(&self, name: &str, password: &str, code: Option<&str>, origin: &Origin) -> Result<Login> {
        let candidate = self.candidate(&normalise(name).replace('\0', " ")).await?;
        self.require_heard(candidate.id(), origin).await?;
        let guess = self.check_guess(&candidate, password).await?;
        let upgrade = match &candidate {
            Candidate::Account(account) if guess == Guess::Matches => {
                self.0.hasher.upgrade(password, &account.password_hash).await?
            }
            _ => None,
        };

        let mut conn = self.write().await?;
        let verdict = match self.settle(&mut conn, &candidate, guess, origin).await? {
            Verdict::Right(account) => require_standing(account.status).map(|()| account),
            Verdict::Wrong => {
                Err(Error::new(Kind::Unauthenticated, "invalid_credentials", text!("invalid-credentials")))
            }
            Verdict::Locked => Err(lockout::locked()),
            Verdict::Outdated => {
                drop(conn);
                return Box::pin(self.try_login(name, password, code, origin)).await;
            }
        };
        let mut account = match verdict {
            Ok(account) => account,
            Err(refusal) => return self.turn_away(conn, candidate.id(), refusal, origin).await,
        };
        if let Some(hash) = upgrade {
            sql!("UPDATE cba_users SET password_hash = $2 WHERE acc_id = $1", account.id, hash).run(&mut conn).await?;
            account.password_hash = hash;
        }
        let methods = factors::kinds_of(&mut conn, account.id).await?;
        let way = match code {
            _ if methods.is_empty() => Ok(Way::PASSWORD),
            Some(code) => {
                let proved = self.settle_proof(&mut conn, account.id, Proof::Code(code), origin).await?;
                proved.map(|factor| Way::with_factor(Methods::PASSWORD.and(factor), self.now()))
            }
            None => return conn.commit().await.and(self.second_step_for(account, methods).map(Login::Halfway)),
        };
        self.conclude(conn, account.id, way, origin).await.map(|tokens| Login::Done(Box::new(tokens)))
    }

    /// Refuses an address that has failed too often, unless the account is one of its own people.
    pub(super) async fn require_heard(&self, account: Option<Uuid>, origin: &Origin) -> Result<()> {
        if let Some(wait) = self.0.throttle.wait(origin, self.now())
            && !self.signed_in_lately(account, origin).await?
        {
            let refusal = Error::new(Kind::TooMany, "too_many_attempts", text!("too-many-attempts", seconds = wait));
            // Only the metric counts these. A row for each would let a stranger write without limit.
            return Err(refusal.retry_after(wait));
        }
        Ok(())
    }

    /// Commits `conn` with a session or with the refusal on record.
    async fn conclude(&self, mut conn: Conn, account: Uuid, way: Result<Way>, origin: &Origin) -> Result<SignedIn> {
        match way {
            Ok(way) => {
                let session = self.open_session(&mut conn, account, way, origin).await?;
                self.let_in(conn, session, origin).await
            }
            Err(refusal) => self.turn_away(conn, Some(account), refusal, origin).await,
        }
    }

    /// Commits `conn`, and gives the new session its first tokens.
    pub(super) async fn let_in(&self, mut conn: Conn, session: Session, origin: &Origin) -> Result<SignedIn> {
        let (account, now) = (session.acc_id, self.now());
        sql!("UPDATE cba_users SET last_login_at = $2 WHERE acc_id = $1", account, now).run(&mut conn).await?;
        history::record(&mut conn, now, Some(account), Some(session.id), "success", origin).await?;
        let renewal = self.renew(&mut conn, session, FirmChoice::Only).await?;
        conn.commit().await?;
        self.issue(renewal).await
    }

    /// Commits `conn` with the refusal on record, and fails with it.
    pub(super) async fn turn_away<T>(
        &self,
        mut conn: Conn,
        account: Option<Uuid>,
        refusal: Error,
        origin: &Origin,
    ) -> Result<T> {
        self.0.throttle.count_failure(origin, self.now());
        history::record(&mut conn, self.now(), account, None, refusal.code, origin).await?;
        conn.commit().await.and(Err(refusal))
    }
}

/// A lock is the guesses' own affair.
pub(super) fn require_standing(status: Status) -> Result<()> {
    match status {
        Status::Active | Status::Locked => Ok(()),
        Status::Suspended => Err(Error::new(Kind::Forbidden, "account_suspended", text!("account-suspended"))),
        Status::Inactive => Err(Error::new(Kind::Forbidden, "account_inactive", text!("account-inactive"))),
    }
}
