//! One interface over SQLite and PostgreSQL, so that each query is written once.

#[macro_use]
mod sql;
#[macro_use]
mod column;
mod migrations;
mod postgres;
mod sqlite;

use std::{os::unix::fs::DirBuilderExt, path::Path};

pub use column::Json;
pub use sql::{Arg, Column, Sql, insert_rows};
use sqlx::{
    ConnectOptions, Connection, PgConnection, PgPool, Postgres, Sqlite, SqliteConnection, SqlitePool, Transaction,
    pool::PoolConnection,
    postgres::{PgConnectOptions, PgListener},
    sqlite::SqliteConnectOptions,
};

use crate::{OpenError, Result};

const CHANGE_CHANNEL: &str = "cba_changes";

pub enum Store {
    Postgres {
        pool: PgPool,
        /// The change follower's own, so that a busy pool cannot make the state stale.
        follower: PgPool,
        listener: PgPool,
    },
    Sqlite {
        readers: SqlitePool,
        writer: SqlitePool,
    },
}

/// A connection, or a transaction that rolls back unless it is committed.
pub enum Conn {
    Postgres(PoolConnection<Postgres>),
    PostgresTransaction(Transaction<'static, Postgres>),
    /// To a firm's own database.
    PostgresTenant(PgConnection),
    Sqlite(PoolConnection<Sqlite>),
    SqliteTransaction(Transaction<'static, Sqlite>),
    SqliteTenant(SqliteConnection),
}

enum Engine<'a> {
    Postgres(&'a mut PgConnection),
    Sqlite(&'a mut SqliteConnection),
}

impl Store {
    pub async fn open(data_dir: &Path, url: Option<&str>, direct_url: Option<&str>) -> Result<Self, OpenError> {
        let created = std::fs::DirBuilder::new().recursive(true).mode(0o700).create(data_dir);
        created.map_err(|cause| OpenError::file(data_dir, cause))?;
        match url {
            None => sqlite::open(SqliteConnectOptions::new().filename(data_dir.join("cba.sqlite"))).await,
            Some(url) if url.starts_with("sqlite:") => sqlite::open(url.parse().map_err(OpenError::database)?).await,
            Some(url) if url.starts_with("postgres://") || url.starts_with("postgresql://") => {
                postgres::open(url, direct_url.unwrap_or(url)).await
            }
            Some(_) => Err(OpenError::database("the URL must start with postgres:// or sqlite:")),
        }
    }

    pub async fn read(&self) -> Result<Conn> {
        Ok(match self {
            Self::Postgres { pool, .. } => Conn::Postgres(pool.acquire().await?),
            Self::Sqlite { readers, .. } => Conn::Sqlite(readers.acquire().await?),
        })
    }

    pub async fn follow(&self) -> Result<Conn> {
        match self {
            Self::Postgres { follower, .. } => Ok(Conn::Postgres(follower.acquire().await?)),
            Self::Sqlite { .. } => self.read().await,
        }
    }

    pub async fn write(&self) -> Result<Conn> {
        // On a task of its own: a BEGIN that is cancelled halfway would leave the connection inside a transaction.
        Ok(match self {
            Self::Postgres { pool, .. } => {
                let pool = pool.clone();
                Conn::PostgresTransaction(tokio::spawn(async move { pool.begin().await }).await??)
            }
            Self::Sqlite { writer, .. } => {
                let writer = writer.clone();
                Conn::SqliteTransaction(tokio::spawn(async move { writer.begin_with("BEGIN IMMEDIATE").await }).await??)
            }
        })
    }

    /// Hears of other gateways' commits. SQLite has no such thing, and is only polled.
    pub async fn listen(&self) -> sqlx::Result<Option<PgListener>> {
        let Self::Postgres { listener, .. } = self else { return Ok(None) };
        let mut listener = PgListener::connect_with(listener).await?;
        listener.listen(CHANGE_CHANNEL).await?;
        Ok(Some(listener))
    }

    pub fn is_closed(&self) -> bool {
        match self {
            Self::Postgres { pool, .. } => pool.is_closed(),
            Self::Sqlite { writer, .. } => writer.is_closed(),
        }
    }

    pub async fn close(&self) {
        match self {
            Self::Postgres { pool, follower, listener } => {
                tokio::join!(pool.close(), follower.close(), listener.close());
            }
            Self::Sqlite { readers, writer } => {
                tokio::join!(readers.close(), writer.close());
            }
        }
    }
}

impl Conn {
    /// A read-only connection to a firm's own database.
    pub async fn tenant(url: &str) -> sqlx::Result<Self> {
        if url.starts_with("sqlite:") {
            let options = url.parse::<SqliteConnectOptions>()?.read_only(true);
            return Ok(Self::SqliteTenant(options.connect().await?));
        }
        let mut conn = PgConnection::connect_with(&url.parse::<PgConnectOptions>()?).await?;
        sqlx::query("BEGIN READ ONLY").execute(&mut conn).await?;
        Ok(Self::PostgresTenant(conn))
    }

    /// Wakes the other gateways when this transaction commits.
    pub async fn notify(&mut self) -> Result<()> {
        if matches!(self.engine(), Engine::Postgres(_)) {
            sql!("SELECT pg_notify($1, '')", CHANGE_CHANNEL).run(self).await?;
        }
        Ok(())
    }

    pub async fn commit(self) -> Result<()> {
        match self {
            Self::PostgresTransaction(transaction) => transaction.commit().await?,
            Self::SqliteTransaction(transaction) => transaction.commit().await?,
            _ => {}
        }
        Ok(())
    }

    fn engine(&mut self) -> Engine<'_> {
        match self {
            Self::Postgres(conn) => Engine::Postgres(conn),
            Self::PostgresTransaction(conn) => Engine::Postgres(conn),
            Self::PostgresTenant(conn) => Engine::Postgres(conn),
            Self::Sqlite(conn) => Engine::Sqlite(conn),
            Self::SqliteTransaction(conn) => Engine::Sqlite(conn),
            Self::SqliteTenant(conn) => Engine::Sqlite(conn),
        }
    }
}
