//! A connection to either engine, and the count of the writes that it was refused.

use std::{
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::{Duration, Instant},
};

use sqlx::{
    ConnectOptions, Connection, PgConnection, Postgres, Sqlite, SqliteConnection, Transaction, pool::PoolConnection,
    postgres::PgConnectOptions, sqlite::SqliteConnectOptions,
};

use super::CHANGE_CHANNEL;
use crate::{Result, base::error::cannot_write};

/// A connection, or a transaction that rolls back unless it is committed.
pub enum Conn {
    Postgres(PoolConnection<Postgres>),
    /// Through a transaction pooler.
    PostgresPooled(PoolConnection<Postgres>),
    PostgresTransaction(Transaction<'static, Postgres>, WriteFailures),
    /// To a firm's own database.
    PostgresTenant(PgConnection),
    Sqlite(PoolConnection<Sqlite>),
    SqliteTransaction(Transaction<'static, Sqlite>, WriteFailures),
    SqliteTenant(SqliteConnection),
}

pub(super) enum Engine<'a> {
    Postgres(&'a mut PgConnection),
    /// Each statement needs a transaction, or the pooler may prepare it on one server and run it on another.
    PostgresPooled(&'a mut PgConnection),
    Sqlite(&'a mut SqliteConnection),
}

/// Counts the writes that failed because the database is full or read-only.
#[derive(Clone, Default)]
pub struct WriteFailures(Arc<Mutex<Tally>>);

#[derive(Default)]
struct Tally {
    total: u64,
    latest: Option<Instant>,
}

impl WriteFailures {
    pub fn total(&self) -> u64 {
        self.tally().total
    }

    pub(super) fn has_one_within(&self, period: Duration) -> bool {
        self.tally().latest.is_some_and(|latest| latest.elapsed() < period)
    }

    fn tally(&self) -> MutexGuard<'_, Tally> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn note<T>(&self, outcome: sqlx::Result<T>) -> Result<T> {
        if outcome.as_ref().is_err_and(cannot_write) {
            let mut tally = self.tally();
            *tally = Tally { total: tally.total + 1, latest: Some(Instant::now()) };
        }
        Ok(outcome?)
    }
}

impl Conn {
    /// A read-only connection to a firm's own database, which may be behind a pooler too.
    pub async fn tenant(url: &str) -> sqlx::Result<Self> {
        if url.starts_with("sqlite:") {
            let options = url.parse::<SqliteConnectOptions>()?.read_only(true);
            return Ok(Self::SqliteTenant(options.connect().await?));
        }
        let options = url.parse::<PgConnectOptions>()?.extra_float_digits(None).statement_cache_capacity(0);
        let mut conn = PgConnection::connect_with(&options).await?;
        sqlx::raw_sql("BEGIN READ ONLY").execute(&mut conn).await?;
        Ok(Self::PostgresTenant(conn))
    }

    /// Wakes the other gateways when this transaction commits.
    pub async fn notify(&mut self) -> Result<()> {
        if self.has_schema() {
            sql!("SELECT pg_notify($1, '')", CHANGE_CHANNEL).run(self).await?;
        }
        Ok(())
    }

    pub async fn commit(self) -> Result<()> {
        match self {
            Self::PostgresTransaction(transaction, failures) => failures.note(transaction.commit().await),
            Self::SqliteTransaction(transaction, failures) => failures.note(transaction.commit().await),
            _ => Ok(()),
        }
    }

    /// Whether this is the gateway's own PostgreSQL, where its tables are in the schema `cba`.
    pub(super) fn has_schema(&self) -> bool {
        matches!(self, Self::Postgres(_) | Self::PostgresPooled(_) | Self::PostgresTransaction(..))
    }

    pub(super) fn note<T>(&self, outcome: sqlx::Result<T>) -> Result<T> {
        match self {
            Self::PostgresTransaction(_, failures) | Self::SqliteTransaction(_, failures) => failures.note(outcome),
            _ => Ok(outcome?),
        }
    }

    pub(super) fn engine(&mut self) -> Engine<'_> {
        match self {
            Self::Postgres(conn) => Engine::Postgres(conn),
            Self::PostgresPooled(conn) => Engine::PostgresPooled(conn),
            Self::PostgresTransaction(conn, _) => Engine::Postgres(conn),
            Self::PostgresTenant(conn) => Engine::Postgres(conn),
            Self::Sqlite(conn) => Engine::Sqlite(conn),
            Self::SqliteTransaction(conn, _) => Engine::Sqlite(conn),
            Self::SqliteTenant(conn) => Engine::Sqlite(conn),
        }
    }
}
