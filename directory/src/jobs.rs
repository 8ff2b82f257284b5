//! Scheduled upkeep. Whichever gateway first finds a job due claims it in the database and runs it.

use std::{sync::Arc, time::Duration};

use crate::{Actor, Directory, Result, Time, people::groups, policies::DecisionKind, store::Conn};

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
        let (system, now) = (Actor::system(), self.now());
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
                self.prune(&mut conn, now).await?;
                conn.commit().await?;
                ran.push("prune");
            }
        }
        Ok(ran)
    }

    async fn is_due(&self, job: &str, every: i64) -> Result<bool> {
        let recent =
            sql!("SELECT 1 FROM cba_jobs WHERE name = $1 AND ran_at > $2", job, self.now().plus_seconds(-every));
        Ok(!recent.exists(&mut self.read().await?).await?)
    }

    async fn prune(&self, conn: &mut Conn, now: Time) -> Result<()> {
        let settings = self.settings();
        let logins_before = now.minus_days(settings.audit.login_retention_days);
        for kind in DecisionKind::ALL {
            trim_decisions(conn, kind, settings.decisions.max_entries.into()).await?;
        }
        let statements = [
            sql!("DELETE FROM cba_audit WHERE at < $1", now.minus_days(settings.audit.retention_days)),
            sql!("DELETE FROM cba_decisions WHERE at < $1", now.minus_days(settings.decisions.retention_days)),
            sql!("DELETE FROM cba_logins WHERE at < $1", logins_before),
            sql!("DELETE FROM cba_unknown_names WHERE last_failure_at < $1", logins_before),
            sql!("DELETE FROM cba_sessions WHERE expires_at < $1", logins_before),
            sql!("DELETE FROM cba_refresh_tokens WHERE expires_at < $1", now.minus_days(1)),
            sql!("DELETE FROM cba_host_tokens WHERE expires_at < $1", now.minus_days(1)),
            sql!("DELETE FROM cba_hand_overs WHERE expires_at < $1", now),
            sql!("DELETE FROM cba_password_resets WHERE expires_at < $1", now),
            sql!("DELETE FROM cba_obligations WHERE expires_at < $1", now),
            sql!("DELETE FROM cba_signing_keys WHERE expires_at < $1", now),
            // Last, because it takes the change lock.
            sql!(
                "UPDATE cba_state SET pruned_seq = COALESCE((SELECT MAX(seq) FROM cba_changes WHERE at < $1), pruned_seq)",
                now.minus_days(1)
            ),
            sql!("DELETE FROM cba_changes WHERE seq <= (SELECT pruned_seq FROM cba_state)"),
        ];
        for statement in statements {
            statement.run(conn).await?;
        }
        Ok(())
    }
}

async fn claim(conn: &mut Conn, job: &str, now: Time, every: i64) -> Result<bool> {
    let claim = sql!(
        "INSERT INTO cba_jobs (name, ran_at) VALUES ($1, $2)
         ON CONFLICT (name) DO UPDATE SET ran_at = $2 WHERE cba_jobs.ran_at <= $3",
        job,
        now,
        now.plus_seconds(-every)
    );
    Ok(claim.run(conn).await? == 1)
}

/// Cuts the firms that have the most, so that one firm's flood does not push out another's entries.
async fn trim_decisions(conn: &mut Conn, kind: DecisionKind, mut room: i64) -> Result<()> {
    let counts = sql!("SELECT firid, COUNT(*) FROM cba_decisions WHERE kind = $1 GROUP BY firid ORDER BY 2", kind);
    let counts: Vec<(i64, i64)> = counts.all(conn).await?;
    for ((firm_id, count), firms_left) in counts.iter().zip((1..=counts.len() as i64).rev()) {
        let kept = (room / firms_left).min(*count);
        room -= kept;
        if kept < *count {
            let surplus = sql!(
                "DELETE FROM cba_decisions WHERE kind = $1 AND firid = $2
                 AND id <= (SELECT id FROM cba_decisions WHERE kind = $1 AND firid = $2 ORDER BY id DESC LIMIT 1 OFFSET $3)",
                kind,
                firm_id,
                kept
            );
            surplus.run(conn).await?;
        }
    }
    Ok(())
}
