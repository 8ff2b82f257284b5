//! Proving again, inside a session, that one is its holder.

use super::{
    lockout::{self, Verdict},
    second_step::require_given,
};
use crate::{
    Directory, Error, Origin, Result,
    identity::{
        factors::{Proof, is_enrolled},
        sessions::{Authenticated, note_factor},
    },
    model::way::setup_required,
};

impl Directory {
    /// A wrong code counts towards the lock, as at sign-in.
    pub async fn step_up(&self, who: &Authenticated, proof: Proof<'_>, origin: &Origin) -> Result<()> {
        require_given(proof)?;
        let mut conn = self.write().await?;
        if !is_enrolled(&mut conn, who.person.id).await? {
            return Err(setup_required());
        }
        // Settled apart from the change, so that wrong codes never queue for the cluster's lock.
        let proved = self.settle_proof(&mut conn, who.person.id, proof, origin).await?;
        let methods = conn.commit().await.and(proved)?;
        let (actor, now) = (who.acting(origin), self.now());
        let mut change = self.change(&actor).await?;
        note_factor(&mut change, who, methods, now).await?;
        change.commit().await
    }

    /// Before a step that would give a new way into the account. A wrong password counts towards the lock.
    pub(crate) async fn confirm_password(&self, who: &Authenticated, password: &str, origin: &Origin) -> Result<()> {
        let candidate = self.candidate(&who.person.username).await?;
        let guess = self.check_guess(&candidate, password).await?;
        let mut conn = self.write().await?;
        let outcome = match self.settle(&mut conn, &candidate, guess, origin).await? {
            Verdict::Right(account) if account.id == who.person.id => Ok(()),
            Verdict::Locked => Err(lockout::locked()),
            _ => Err(Error::invalid("password", text!("wrong-password"))),
        };
        conn.commit().await.and(outcome)
    }
}
