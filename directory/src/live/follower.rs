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

impl Directory {
    /// Applies every change that was committed before this call. Callers that arrive together share one read.
    pub async fn catch_up(&self) -> Result<()> {
        let asked_at = Instant::now();
        let attempt = async {
            let mut last_started = self.0.live.catch_up_turn.lock().await;
            if last_started.is_some_and(|started| started > asked_at) {
                return Ok(());
            }
            let started = Instant::now();
            self.apply_changes(&mut self.0.store.follow().await?).await?;
            self.0.live.confirm(started);
            *last_started = Some(started);
            Ok(())
        };
        tokio::time::timeout(GIVE_UP_AFTER, Box::pin(attempt)).await.map_err(Error::database_unavailable)?
    }

    async fn apply_changes(&self, conn: &mut Conn) -> Result<()> {
        let (newest, pruned): (i64, i64) = sql!("SELECT seq, pruned_seq FROM cba_state").one(conn).await?;
        let stale = match self.0.live.applied_seq() {
            Some(applied) if applied == newest => return Ok(()),
            Some(applied) if (pruned..newest).contains(&applied) => {
                let topics = sql!("SELECT topic FROM cba_changes WHERE seq > $1 AND seq <= $2", applied, newest);
                Stale::from_log(&topics.values::<String>(conn).await?)
            }
            // The first start, a log that was pruned past this gateway, or a database restored from a backup.
            _ => Stale::Everything,
        };
        self.reload(conn, &stale, newest).await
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
