//! Keeps this gateway's live state in step with the change log.

use std::{
    sync::{Arc, Weak},
    time::{Duration, Instant},
};

use super::topic::Stale;
use crate::{Directory, Error, Result, Shared, store::Conn};

/// Bounds the delay when a notification is lost, and on SQLite, which has none.
const POLL_EVERY: Duration = Duration::from_millis(250);
const GIVE_UP_AFTER: Duration = Duration::from_secs(10);

/// The state's number and the log's last entry, and that entry as of the number `$1`.
const POSITION: &str = "SELECT seq AS newest, pruned_seq AS pruned,
    (SELECT c.seq || ' ' || c.at || ' ' || c.topic FROM cba_changes c WHERE c.seq <= s.seq
     ORDER BY c.seq DESC, c.topic DESC LIMIT 1) AS last_entry,
    (SELECT c.seq || ' ' || c.at || ' ' || c.topic FROM cba_changes c WHERE c.seq <= $1
     ORDER BY c.seq DESC, c.topic DESC LIMIT 1) AS last_applied_entry
    FROM cba_state s";

#[derive(sqlx::FromRow)]
struct Position {
    newest: i64,
    pruned: i64,
    last_entry: Option<String>,
    last_applied_entry: Option<String>,
}

/// Whoever holds this is the one who catches up.
#[derive(Default)]
pub(super) struct Progress {
    last_started: Option<Instant>,
    /// After a failover, a number may stand for another change than the one that was applied under it.
    last_entry: Option<String>,
}

impl Directory {
    /// Applies every change that was committed before this call. Callers that arrive together share one read.
    pub async fn catch_up(&self) -> Result<()> {
        let asked_at = Instant::now();
        let attempt = async {
            let mut progress = self.0.live.progress.lock().await;
            if progress.last_started.is_some_and(|started| started > asked_at) {
                return Ok(());
            }
            let started = Instant::now();
            self.apply_changes(&mut self.0.store.follow().await?, &mut progress).await?;
            self.0.live.confirm(started);
            progress.last_started = Some(started);
            Ok(())
        };
        tokio::time::timeout(GIVE_UP_AFTER, Box::pin(attempt)).await.map_err(Error::database_unavailable)?
    }

    async fn apply_changes(&self, conn: &mut Conn, progress: &mut Progress) -> Result<()> {
        let applied = self.0.live.applied_seq();
        let Position { newest, pruned, last_entry, last_applied_entry } = sql!(POSITION, applied).one(conn).await?;
        let is_same_history = last_applied_entry == progress.last_entry;
        let stale = match applied.filter(|_| is_same_history) {
            Some(applied) if applied == newest => return Ok(()),
            Some(applied) if (pruned..newest).contains(&applied) => {
                let topics = sql!("SELECT topic FROM cba_changes WHERE seq > $1 AND seq <= $2", applied, newest);
                Stale::from_log(&topics.values::<String>(conn).await?)
            }
            // The first start, a log that was pruned past this gateway, or a database that went back.
            _ => Stale::Everything,
        };
        self.reload(conn, &stale, newest).await?;
        progress.last_entry = last_entry;
        Ok(())
    }

    pub(crate) fn follow_changes(&self) {
        tokio::spawn(poll(Arc::downgrade(&self.0)));
        tokio::spawn(listen(Arc::downgrade(&self.0)));
    }

    /// For background tasks, which must not keep the directory alive.
    pub(crate) fn if_open(shared: &Weak<Shared>) -> Option<Self> {
        shared.upgrade().filter(|shared| !shared.store.is_closed()).map(Self)
    }
}

async fn poll(shared: Weak<Shared>) {
    loop {
        tokio::time::sleep(POLL_EVERY).await;
        let Some(directory) = Directory::if_open(&shared) else { return };
        // A failure is logged where it arises, and shows as the state's age.
        directory.catch_up().await.ok();
    }
}

async fn listen(shared: Weak<Shared>) {
    while let Some(directory) = Directory::if_open(&shared) {
        let listener = directory.0.store.listen().await;
        drop(directory);
        match listener {
            Ok(None) => return,
            Ok(Some(mut listener)) => loop {
                // A lost connection wakes this too, so whatever it swallowed is read from the log.
                let woken = tokio::time::timeout(Duration::from_secs(5), listener.try_recv()).await;
                let Some(directory) = Directory::if_open(&shared) else { return };
                match woken {
                    Ok(Ok(_)) => drop(directory.catch_up().await),
                    Ok(Err(_)) => break,
                    Err(_quiet) => {}
                }
            },
            Err(cause) => tracing::debug!(%cause, "cannot listen for changes; polling alone"),
        }
        tokio::time::sleep(Duration::from_secs(1)).await;
    }
}
