//! Opens SQLite, with one writer and several readers.

use std::{fs, os::unix::fs::OpenOptionsExt, time::Duration};

use sqlx::{
    ConnectOptions,
    sqlite::{SqliteConnectOptions, SqliteJournalMode, SqlitePoolOptions, SqliteSynchronous},
};

use super::{Store, migrations};
use crate::OpenError;

const PATIENCE: Duration = Duration::from_secs(30);

pub async fn open(options: SqliteConnectOptions) -> Result<Store, OpenError> {
    // SQLite has no migration lock. The lock is on a file of its own, since closing any handle to the database
    // would drop SQLite's locks on it.
    let path = options.get_filename().to_owned();
    let private = |path: &std::path::Path| {
        let file = fs::OpenOptions::new().append(true).create(true).mode(0o600).open(path);
        file.map_err(|cause| OpenError::file(path, cause))
    };
    let lock = private(&path.with_extension("lock"))?;
    let locked = tokio::task::spawn_blocking(move || lock.lock().map(|()| lock)).await.map_err(OpenError::database)?;
    let _lock = locked.map_err(OpenError::database)?;
    if !path.exists() {
        private(&path)?;
    }

    let options = options
        .journal_mode(SqliteJournalMode::Wal)
        .synchronous(SqliteSynchronous::Full)
        .foreign_keys(true)
        .busy_timeout(PATIENCE)
        .disable_statement_logging();
    let pool =
        |size| SqlitePoolOptions::new().max_connections(size).acquire_timeout(PATIENCE).test_before_acquire(false);
    let writer = pool(1).connect_with(options.clone()).await.map_err(OpenError::database)?;
    let mut migrator = migrations::migrator(migrations::SQLITE);
    migrator.dangerous_set_table_name("cba_migrations");
    migrator.run(&writer).await.map_err(OpenError::database)?;
    Ok(Store::Sqlite { readers: pool(8).connect_lazy_with(options.read_only(true)), writer })
}
