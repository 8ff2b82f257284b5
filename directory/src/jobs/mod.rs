//! Scheduled upkeep. Whichever gateway first finds a job due claims it in the database and runs it.

mod prune;
mod timekeeper;

use std::{sync::Arc, time::Duration};

pub(crate) use timekeeper::Timekeeper;
use timekeeper::{Reckoning, TOLERANCE_SECONDS};
use uuid::Uuid;

use crate::{
    Actor, Directory, Result, Time,
    people::{
        accounts::sign_out::{Ending, end_one},
        groups,
    },
    store::Conn,
};

const LOOK_EVERY: Duration = Duration::from_secs(60);
const REPAIR_EVERY_SECONDS: i64 = 6 * 3600;
const PRUNE_EVERY_SECONDS: i64 = 3600;

impl Directory {
    pub(crate) fn schedule_jobs(&self) {
        let shared = Arc::downgrade(&self.0);
        tokio::spawn(async move {
            loop {
                tokio::time::sleep(LOOK_EVERY).await;
                let Some(directory) = Self::if_open(&shared) else { return };
                // A failed job has not been marked as run, so the next look tries it again.
                directory.run_due_jobs().await.ok();
            }
        });
    }

    /// Runs the jobs that are due, and names them.
    pub async fn run_due_jobs(&self) -> Result<Vec<&'static str>> {
        let mut ran = Vec::new();
        // This writes at every look, so a database that cannot be written is noticed even when nobody is working.
        let reckoning = self.count_time().await?;
        let (system, now) = (Actor::system(), reckoning.clock);
        if self.is_due("repair-all-group", REPAIR_EVERY_SECONDS).await? {
            let mut change = self.change(&system).await?;
            if claim(&mut change.conn, "repair-all-group", now, REPAIR_EVERY_SECONDS).await? {
                groups::sync_all_group(&mut change, groups::Whom::Everyone).await?;
                change.commit().await?;
                ran.push("repair-all-group");
            }
        }
        if self.is_due("prune", PRUNE_EVERY_SECONDS).await? {
            let mut conn = self.write().await?;
            if claim(&mut conn, "prune", now, PRUNE_EVERY_SECONDS).await? {
                prune::run(&mut conn, self.settings(), reckoning.surely_past()).await?;
                conn.commit().await?;
                self.end_sessions_from_the_future(reckoning).await?;
                ran.push("prune");
            }
        }
        Ok(ran)
    }

    /// A run that is dated in the future does not count: a wrong clock wrote it, or reads it.
    async fn is_due(&self, job: &str, every: i64) -> Result<bool> {
        let (from, to) = (self.now().plus_seconds(-every), self.now().plus_seconds(every));
        let recent = sql!("SELECT 1 FROM cba_jobs WHERE name = $1 AND ran_at > $2 AND ran_at < $3", job, from, to);
        Ok(!recent.exists(&mut self.read().await?).await?)
    }

    /// A session that was opened while the clock was years ahead would last for those years.
    async fn end_sessions_from_the_future(&self, reckoning: Reckoning) -> Result<()> {
        if !reckoning.believes_clock() {
            return Ok(());
        }
        let dated_ahead = sql!(
            "SELECT acc_id, session_id FROM cba_sessions WHERE ended_at IS NULL AND created_at > $1",
            reckoning.clock.plus_seconds(TOLERANCE_SECONDS)
        );
        let sessions: Vec<(Uuid, Uuid)> = dated_ahead.all(&mut self.read().await?).await?;
        if sessions.is_empty() {
            return Ok(());
        }
        let system = Actor::system();
        let mut change = self.change(&system).await?;
        for (account, session) in sessions {
            end_one(&mut change, account, session, Ending::Revoked).await?;
        }
        change.commit().await
    }
}

async fn claim(conn: &mut Conn, job: &str, now: Time, every: i64) -> Result<bool> {
    let claim = sql!(
        "INSERT INTO cba_jobs (name, ran_at) VALUES ($1, $2)
         ON CONFLICT (name) DO UPDATE SET ran_at = $2 WHERE cba_jobs.ran_at <= $3 OR cba_jobs.ran_at >= $4",
        job,
        now,
        now.plus_seconds(-every),
        now.plus_seconds(every)
    );
    Ok(claim.run(conn).await? == 1)
}
