//! Proving who one is: passwords, lockout, the history of attempts, and the ways to a new password.

mod failures;
mod history;
mod lockout;
mod mail;
mod password_change;
mod throttle;

use std::time::Duration;

pub use history::{LoginFilter, LoginRecord};
use lockout::{Candidate, Guess, Verdict};
pub(crate) use mail::Mailer;
pub(crate) use password_change::MAX_LINKS_UNDER_WAY;
pub(crate) use throttle::Throttle;
use tokio::time::Instant;

use crate::{
    Directory, Error, Kind, Origin, Result,
    identity::sessions::{FirmChoice, SignedIn},
    people::accounts::{Status, normalise},
};

impl Directory {
    /// Signs in by username or email. With exactly one firm, the answer holds its token too.
    pub async fn login(&self, name: &str, password: &str, origin: &Origin) -> Result<SignedIn> {
        let floor = Instant::now() + Duration::from_millis(self.settings().login.failure_floor_ms.into());
        let turn = self.0.throttle.turn(origin).await;
        let outcome = self.try_login(name, password, origin).await;
        drop(turn);
        if outcome.as_ref().is_err_and(|error| matches!(error.code, "invalid_credentials" | "account_locked")) {
            tokio::time::sleep_until(floor).await;
        }
        outcome
    }

    async fn try_login(&self, name: &str, password: &str, origin: &Origin) -> Result<SignedIn> {
        let candidate = self.candidate(&normalise(name).replace('\0', " ")).await?;
        if let Some(wait) = self.0.throttle.wait(origin, self.now())
            && !self.signed_in_lately(candidate.id(), origin).await?
        {
            let refusal = Error::new(Kind::TooMany, "too_many_attempts", text!("too-many-attempts", seconds = wait));
            // Only the metric counts these. A row for each would let a stranger write without limit.
            return Err(refusal.retry_after(wait));
        }
        let guess = self.check_guess(&candidate, password).await?;
        let upgrade = match &candidate {
            Candidate::Account(account) if guess == Guess::Matches => {
                self.0.hasher.upgrade(password, &account.password_hash).await?
            }
            _ => None,
        };

        let mut conn = self.write().await?;
        let refusal = match self.settle(&mut conn, &candidate, guess, origin).await? {
            Verdict::Right(account) if account.status == Status::Active => {
                let update = sql!("UPDATE cba_users SET last_login_at = $1", self.now());
                let update = match upgrade {
                    Some(hash) => update.push(", password_hash = ?", hash),
                    None => update,
                };
                update.push(" WHERE acc_id = ?", account.id).run(&mut conn).await?;
                let session = self.open_session(&mut conn, account.id, origin).await?;
                history::record(&mut conn, self.now(), Some(account.id), Some(session.id), "success", origin).await?;
                let renewal = self.renew(&mut conn, session, FirmChoice::Only).await?;
                conn.commit().await?;
                return self.issue(renewal).await;
            }
            Verdict::Right(account) if account.status == Status::Suspended => {
                Error::new(Kind::Forbidden, "account_suspended", text!("account-suspended"))
            }
            Verdict::Right(_) => Error::new(Kind::Forbidden, "account_inactive", text!("account-inactive")),
            Verdict::Wrong => Error::new(Kind::Unauthenticated, "invalid_credentials", text!("invalid-credentials")),
            Verdict::Locked => lockout::locked(),
            Verdict::Outdated => {
                drop(conn);
                return Box::pin(self.try_login(name, password, origin)).await;
            }
        };
        self.0.throttle.count_failure(origin, self.now());
        history::record(&mut conn, self.now(), candidate.id(), None, refusal.code, origin).await?;
        conn.commit().await?;
        Err(refusal)
    }
}
