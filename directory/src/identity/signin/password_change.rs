//! People setting their own password: with the old one, or with a link from their mail.

use uuid::Uuid;

use super::lockout::{self, Guess, Verdict};
use crate::{
    Actor, Directory, Error, Kind, Language, Origin, Result,
    base::secrets::{random_token, sha256},
    changes::audit::Entry,
    identity::{factors::is_enrolled, sessions::Authenticated},
    people::accounts::{Lifetime, Status, check_password, composed, normalise, store_password},
    store::Conn,
};

const LINK_SECONDS: u32 = 3600;
/// Keeps a stranger from flooding someone's mailbox.
const MAX_OPEN_LINKS: i64 = 3;
/// The answer does not wait for the work, so nothing else bounds how much of it a stranger can queue.
pub const MAX_LINKS_UNDER_WAY: usize = 32;
const LONGER_THAN_ANY_EMAIL: usize = 256;

impl Directory {
    /// Ends the account's other sessions. A wrong old password counts towards the lock, as at sign-in.
    pub async fn change_password(&self, who: &Authenticated, old: &str, new: &str, origin: &Origin) -> Result<()> {
        who.require_no_provider()?;
        if !who.must_change_password {
            who.require_complete()?;
        }
        check_password(new, self.settings()).map_err(|fault| Error::invalid("newPassword", fault))?;
        if composed(new) == composed(old) {
            return Err(Error::invalid("newPassword", text!("password-unchanged")));
        }
        let candidate = self.candidate(&who.person.username).await?;
        let guess = self.check_guess(&candidate, old).await?;
        let hash = if guess == Guess::Matches { self.0.hasher.hash(new).await? } else { String::new() };

        let actor = who.acting(origin);
        let mut change = self.change(&actor).await?;
        let outcome = match self.settle(&mut change.conn, &candidate, guess, origin).await? {
            Verdict::Right(account) if account.id == who.person.id => {
                store_password(&mut change, account.id, &hash, Lifetime::Lasting, Some(who.session_id)).await?;
                change.audit(Entry::on_user("PASSWORD_CHANGED", account.id, &account.username));
                Ok(())
            }
            Verdict::Locked => Err(lockout::locked()),
            _ => Err(Error::invalid("oldPassword", text!("wrong-password"))),
        };
        change.commit().await.and(outcome)
    }

    pub fn can_send_mail(&self) -> bool {
        self.0.mailer.is_some()
    }

    /// Works in the background, so neither the answer nor its timing reveals whether the address is known.
    pub fn forgot_password(&self, email: &str, language: Language) -> Result<()> {
        if !self.can_send_mail() {
            return Err(Error::new(Kind::Conflict, "mail_not_configured", text!("mail-not-configured")));
        }
        let place = self
            .0
            .links_under_way
            .clone()
            .try_acquire_owned()
            .map_err(|_| Error::unavailable("busy", text!("busy")))?;
        let (directory, email) =
            (self.clone(), normalise(email).chars().take(LONGER_THAN_ANY_EMAIL).collect::<String>());
        // A failure is logged where it arises.
        tokio::spawn(async move { (directory.send_link(&email, language).await.ok(), place).0 });
        Ok(())
    }

    /// Whether a reset link still works, so that a page can say so before anything is typed.
    pub async fn check_reset_link(&self, token: &str) -> Result<()> {
        self.link_holder(&mut self.read().await?, token).await.map(drop)
    }

    /// Ends every session. It lifts no lock: only an administrator does.
    pub async fn reset_forgotten_password(&self, token: &str, new: &str, origin: &Origin) -> Result<()> {
        let (id, username) = self.link_holder(&mut self.read().await?, token).await?;
        check_password(new, self.settings()).map_err(|fault| Error::invalid("newPassword", fault))?;
        let hash = self.0.hasher.hash(new).await?;

        let actor = Actor::holder(id, &username, origin);
        let mut change = self.change(&actor).await?;
        self.link_holder(&mut change.conn, token).await?;
        store_password(&mut change, id, &hash, Lifetime::Lasting, None).await?;
        let forgive =
            sql!("UPDATE cba_users SET failed_attempts = 0 WHERE acc_id = $1 AND status = $2", id, Status::Active);
        // Wrong codes are among them, and whoever reads the mail could otherwise guess for ever.
        if !is_enrolled(&mut change.conn, id).await? {
            forgive.run(&mut change.conn).await?;
        }
        change.audit(Entry::on_user("PASSWORD_RESET", id, &username));
        change.commit().await
    }

    async fn send_link(&self, email: &str, language: Language) -> Result<()> {
        let known =
            sql!("SELECT acc_id FROM cba_users WHERE email = $1", email).exists(&mut self.read().await?).await?;
        let Some(mailer) = self.0.mailer.as_ref().filter(|_| known) else { return Ok(()) };
        let mut conn = self.write().await?;
        // Locks the row, so that parallel requests count each other's links.
        let holder =
            sql!("UPDATE cba_users SET status = status WHERE email = $1 RETURNING acc_id, username, status", email);
        let (id, username, status): (Uuid, String, Status) = holder.one(&mut conn).await?;
        let open = sql!("SELECT 1 FROM cba_password_resets WHERE acc_id = $1 AND expires_at > $2", id, self.now());
        if !status.keeps_sessions() || open.count(&mut conn).await? >= MAX_OPEN_LINKS {
            return Ok(());
        }
        let token = random_token()?;
        let insert = sql!(
            "INSERT INTO cba_password_resets (token_hash, acc_id, expires_at) VALUES ($1, $2, $3)",
            sha256(&token),
            id,
            self.now().plus_seconds(LINK_SECONDS)
        );
        insert.run(&mut conn).await?;
        conn.commit().await?;
        let sent = mailer.send_reset_link(email, &username, &token, language).await;
        if sent.is_err() {
            self.withdraw_link(&token).await?;
        }
        sent
    }

    /// A link that never left must not count among the open ones, or an outage would outlast itself by an hour.
    async fn withdraw_link(&self, token: &str) -> Result<()> {
        let mut conn = self.write().await?;
        sql!("DELETE FROM cba_password_resets WHERE token_hash = $1", sha256(token)).run(&mut conn).await?;
        conn.commit().await
    }

    async fn link_holder(&self, conn: &mut Conn, token: &str) -> Result<(Uuid, String)> {
        let holder = sql!(
            "SELECT u.acc_id, u.username FROM cba_password_resets r JOIN cba_users u ON u.acc_id = r.acc_id
             WHERE r.token_hash = $1 AND r.expires_at > $2",
            sha256(token),
            self.now()
        );
        holder.optional(conn).await?.ok_or_else(|| Error::invalid("token", text!("reset-link-invalid")))
    }
}
