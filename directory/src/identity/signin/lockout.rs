//! Counts wrong passwords and codes.
//!
//! A guess is hashed with no lock held, and then settled with the account's row locked. Guesses settled after the
//! fifth wrong one answer "locked" whether they were right or not, so parallel attempts learn no more than five.

use uuid::Uuid;

use super::failures::Failures;
use crate::{
    Actor, Directory, Error, Kind, Origin, Result, Time,
    changes::audit::{self, Entry},
    identity::{
        factors::{self, Proof},
        sessions::Methods,
    },
    people::accounts::Status,
    store::Conn,
};

#[derive(sqlx::FromRow)]
pub struct Credentials {
    #[sqlx(rename = "acc_id")]
    pub id: Uuid,
    pub username: String,
    pub password_hash: String,
    pub status: Status,
    #[sqlx(flatten)]
    failures: Failures,
}

pub enum Candidate {
    Account(Credentials),
    /// Known by a keyed digest, because what was typed may be a password.
    Unknown {
        digest: Vec<u8>,
        failures: Failures,
    },
}

/// What hashing made of a password. It counts only once it is settled.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Guess {
    Matches,
    /// Not a password: a right second factor.
    Proves,
    Fails,
    /// Nothing was typed, which is never right and is no guess.
    Empty,
}

pub enum Verdict {
    Right(Credentials),
    Wrong,
    Locked,
    /// The hash changed while the guess was being checked, so it must be checked again.
    Outdated,
}

impl Candidate {
    pub fn id(&self) -> Option<Uuid> {
        if let Self::Account(account) = self { Some(account.id) } else { None }
    }
}

pub fn locked() -> Error {
    Error::new(Kind::Forbidden, "account_locked", text!("account-locked"))
}

pub fn wrong_passkey() -> Error {
    Error::new(Kind::Unauthenticated, "invalid_passkey", text!("invalid-passkey"))
}

impl Directory {
    pub(super) async fn candidate(&self, name: &str) -> Result<Candidate> {
        let conn = &mut self.read().await?;
        let account = sql!(
            "SELECT acc_id, username, password_hash, status, failed_attempts, last_failure_at, failure_times
             FROM cba_users WHERE username = $1 OR email = $1",
            name
        );
        if let Some(account) = account.optional(conn).await? {
            return Ok(Candidate::Account(account));
        }
        let digest = self.0.vault.digest("unknown name", name);
        let failures = sql!(
            "SELECT failed_attempts, last_failure_at, failure_times FROM cba_unknown_names WHERE name_digest = $1",
            digest
        );
        Ok(Candidate::Unknown { failures: failures.optional(conn).await?.unwrap_or_default(), digest })
    }

    /// The password is not looked at when the candidate is locked already.
    pub(super) async fn check_guess(&self, candidate: &Candidate, password: &str) -> Result<Guess> {
        if self.is_locked(candidate) {
            return Ok(Guess::Fails);
        }
        if password.is_empty() {
            return Ok(Guess::Empty);
        }
        let hash =
            if let Candidate::Account(account) = candidate { Some(account.password_hash.as_str()) } else { None };
        Ok(if self.0.hasher.verify(password, hash).await? { Guess::Matches } else { Guess::Fails })
    }

    /// Records the guess in `conn`, a transaction, and holds the account's row until that ends.
    pub(super) async fn settle(
        &self,
        conn: &mut Conn,
        asked: &Candidate,
        guess: Guess,
        origin: &Origin,
    ) -> Result<Verdict> {
        if guess == Guess::Empty {
            return Ok(Verdict::Wrong);
        }
        let current = lock_row(conn, asked).await?;
        if self.is_locked(asked) || self.is_locked(&current) {
            return Ok(Verdict::Locked);
        }
        match (asked, current) {
            (Candidate::Account(asked), Candidate::Account(account))
                if asked.password_hash != account.password_hash =>
            {
                Ok(Verdict::Outdated)
            }
            (_, Candidate::Account(account)) => self.count_guess(conn, account, guess, origin).await,
            (_, Candidate::Unknown { digest, failures }) => {
                let failures = failures.with_one_more(self.settings(), self.now());
                let update = sql!(
                    "UPDATE cba_unknown_names SET failed_attempts = $2, last_failure_at = $3, failure_times = $4
                     WHERE name_digest = $1",
                    digest,
                    failures.count,
                    failures.last_at,
                    failures.times
                );
                update.run(conn).await.map(|_| Verdict::Wrong)
            }
        }
    }

    /// Uses up a second factor in `conn`, a transaction. The inner error is a refusal, whose count must be committed.
    pub(super) async fn settle_proof(
        &self,
        conn: &mut Conn,
        id: Uuid,
        proof: Proof<'_>,
        origin: &Origin,
    ) -> Result<Result<Methods>> {
        let account = lock_account(conn, id).await?;
        if self.is_barred(&account.failures, account.status) {
            return Ok(Err(locked()));
        }
        let methods = self.use_proof(conn, id, proof).await?;
        // A passkey cannot be guessed, so counting its failures would only let a stranger lock the account.
        if methods.is_none() && matches!(proof, Proof::Passkey(_)) {
            return Ok(Err(wrong_passkey()));
        }
        if methods == Some(Methods::RECOVERY_CODE) {
            let entry = Entry::on_user("RECOVERY_CODE_USED", id, &account.username);
            audit::write(conn, &Actor::holder(id, &account.username, origin), self.now(), vec![entry]).await?;
        }
        self.count_guess(conn, account, if methods.is_some() { Guess::Proves } else { Guess::Fails }, origin).await?;
        Ok(methods.ok_or_else(|| Error::new(Kind::Unauthenticated, "invalid_code", text!("invalid-code"))))
    }

    /// Stores the count of failures, and the lock that it sets or lifts.
    async fn count_guess(
        &self,
        conn: &mut Conn,
        mut account: Credentials,
        guess: Guess,
        origin: &Origin,
    ) -> Result<Verdict> {
        let now = self.now();
        // Or whoever knows the password could go on guessing codes for ever.
        let keeps_count = guess == Guess::Matches && factors::is_enrolled(conn, account.id).await?;
        let failures = match guess {
            _ if keeps_count => account.failures.standing(self.settings()),
            Guess::Matches | Guess::Proves => Failures::default(),
            Guess::Fails | Guess::Empty => account.failures.with_one_more(self.settings(), now),
        };
        let status = match account.status {
            Status::Active | Status::Locked if failures.reach_the_limit(self.settings()) => Status::Locked,
            Status::Locked => Status::Active,
            other => other,
        };
        let update = sql!(
            "UPDATE cba_users SET failed_attempts = $2, last_failure_at = $3, failure_times = $6, status = $4,
                    status_since = CASE WHEN status = $4 THEN status_since ELSE $5 END WHERE acc_id = $1",
            account.id,
            failures.count,
            failures.last_at,
            status,
            now,
            failures.times
        );
        update.run(conn).await?;
        let entry = |action| Entry::on_user(action, account.id, &account.username);
        // Only a lock whose time has run out lets a guess get this far.
        let lifted = (account.status == Status::Locked).then(|| entry("USER_UNLOCKED"));
        let set = (status == Status::Locked).then(|| entry("USER_LOCKED"));
        let entries = lifted.into_iter().chain(set).collect();
        audit::write(conn, &Actor { origin: origin.clone(), ..Actor::system() }, now, entries).await?;
        account.status = status;
        Ok(if guess == Guess::Matches { Verdict::Right(account) } else { Verdict::Wrong })
    }

    /// An inactive or suspended account keeps its status, yet stops taking guesses like any other.
    fn is_locked(&self, candidate: &Candidate) -> bool {
        match candidate {
            Candidate::Account(account) => self.is_barred(&account.failures, account.status),
            Candidate::Unknown { failures, .. } => self.is_barred(failures, Status::Active),
        }
    }

    fn is_barred(&self, failures: &Failures, status: Status) -> bool {
        (status == Status::Locked || failures.reach_the_limit(self.settings())) && !self.has_waited(failures)
    }

    fn has_waited(&self, failures: &Failures) -> bool {
        let wait = self.settings().login.unlock_after_seconds;
        // Either way round, or a failure under a clock that was years ahead would lock for those years.
        let is_long_ago = |last: Time| last.0.abs_diff(self.now().0) >= u64::from(wait) * 1000;
        wait > 0 && failures.last_at.is_some_and(is_long_ago)
    }
}

/// Writing a row onto itself is how both engines lock it and read its latest state.
pub(super) async fn lock_account(conn: &mut Conn, id: Uuid) -> Result<Credentials> {
    let lock = sql!(
        "UPDATE cba_users SET status = status WHERE acc_id = $1
         RETURNING acc_id, username, password_hash, status, failed_attempts, last_failure_at, failure_times",
        id
    );
    lock.one(conn).await
}

async fn lock_row(conn: &mut Conn, candidate: &Candidate) -> Result<Candidate> {
    Ok(match candidate {
        Candidate::Account(account) => Candidate::Account(lock_account(conn, account.id).await?),
        Candidate::Unknown { digest, .. } => {
            let lock = sql!(
                "INSERT INTO cba_unknown_names (name_digest, failed_attempts) VALUES ($1, 0)
                 ON CONFLICT (name_digest) DO UPDATE SET failed_attempts = cba_unknown_names.failed_attempts
                 RETURNING failed_attempts, last_failure_at, failure_times",
                digest
            );
            Candidate::Unknown { failures: lock.one(conn).await?, digest: digest.clone() }
        }
    })
}
