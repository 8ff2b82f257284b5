//! Opens SQLite, with one writer and several readers.

use std::{fs, io::Write, os::unix::fs::OpenOptionsExt, path::Path, time::Duration};

use sqlx::{
    ConnectOptions,
    sqlite::{SqliteConnectOptions, SqliteJournalMode, SqlitePoolOptions, SqliteSynchronous},
};

use super::{Store, migrations};
use crate::OpenError;

const PATIENCE: Duration = Duration::from_secs(30);
/// Twice what the index of the write-ahead log starts with.
const INDEX_BYTES: usize = 64 << 10;

pub async fn open(options: SqliteConnectOptions) -> Result<Store, OpenError> {
    // SQLite has no migration lock. The lock is on a file of its own, since closing any handle to the database
    // would drop SQLite's locks on it.
    let path = options.get_filename().to_owned();
    let private = |path: &Path| {
        let file = fs::OpenOptions::new().append(true).create(true).mode(0o600).open(path);
        file.map_err(|cause| OpenError::file(path, cause))
    };
    let lock = private(&path.with_extension("lock"))?;
    let locked = tokio::task::spawn_blocking(move || lock.lock().map(|()| lock)).await.map_err(OpenError::database)?;
    let lock = locked.map_err(OpenError::database)?;
    if !path.exists() {
        private(&path)?;
    }

    let mut options = options
        .journal_mode(SqliteJournalMode::Wal)
        .synchronous(SqliteSynchronous::Full)
        .foreign_keys(true)
        .busy_timeout(PATIENCE)
        .disable_statement_logging();
    let mut reading = options.clone().read_only(true);
    if !has_room_for_index(&path, &lock) {
        tracing::warn!("the disk is full, so no other process can open the database until this one is restarted");
        // This keeps the index in memory. A read-only connection would give up the lock that makes it safe.
        options = options.vfs("unix-excl");
        reading = options.clone().pragma("query_only", "ON");
    }
    // Connections stay open, since the last to close removes the index, and there may be no room to make it again.
    let lasting = SqlitePoolOptions::new().idle_timeout(None).max_lifetime(None);
    let pool = |size| lasting.clone().max_connections(size).acquire_timeout(PATIENCE).test_before_acquire(false);
    let writer = pool(1).connect_with(options).await.map_err(OpenError::database)?;
    let mut migrator = migrations::migrator(migrations::SQLITE);
    migrator.dangerous_set_table_name("cba_migrations");
    migrator.run(&writer).await.map_err(migrations::explain)?;
    Ok(Store::Sqlite { readers: pool(8).connect_lazy_with(reading), writer, failures: Default::default() })
}

/// SQLite plans `column = $1` by the value that is bound, and so compiles the whole statement again on every run, at ten
/// times the cost of running it. A unary plus changes no value, and hides it from the planner.
pub fn with_lasting_plan(query: &str) -> String {
    query.replace("= $", "= +$")
}

/// Even reading needs the index, which is a file that SQLite makes beside the database.
fn has_room_for_index(database: &Path, mut scratch: &fs::File) -> bool {
    let mut index = database.as_os_str().to_owned();
    index.push("-shm");
    if fs::metadata(index).is_ok_and(|index| index.len() >= INDEX_BYTES as u64 / 2) {
        return true;
    }
    let written = scratch.write_all(&vec![0; INDEX_BYTES]);
    scratch.set_len(0).and(written).is_ok()
}
