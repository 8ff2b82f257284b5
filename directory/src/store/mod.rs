//! One interface over SQLite and PostgreSQL, so that each query is written once.

#[macro_use]
mod sql;
#[macro_use]
mod column;
mod conn;
mod migrations;
mod pooler;
mod postgres;
mod schema;
mod sqlite;

use std::{os::unix::fs::DirBuilderExt, path::Path};

pub use column::Json;
pub use conn::Conn;
use conn::{Engine, WriteFailures};
pub use pooler::Pooling;
pub use sql::{Arg, Column, Sql, insert_rows};
use sqlx::{PgPool, SqlitePool, postgres::PgListener, sqlite::SqliteConnectOptions};

use crate::{OpenError, Result};

const CHANGE_CHANNEL: &str = "cba_changes";

pub enum Store {
    Postgres {
        pool: PgPool,
        /// The change follower's own, so that a busy pool cannot make the state stale.
        follower: PgPool,
        listener: PgPool,
        pooling: Pooling,
        failures: WriteFailures,
    },
    Sqlite {
        readers: SqlitePool,
        writer: SqlitePool,
        failures: WriteFailures,
    },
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

    pub fn pooling(&self) -> Pooling {
        if let Self::Postgres { pooling, .. } = self { *pooling } else { Pooling::None }
    }

    pub fn write_failures(&self) -> u64 {
        let (Self::Postgres { failures, .. } | Self::Sqlite { failures, .. }) = self;
        failures.total()
    }

    pub async fn read(&self) -> Result<Conn> {
        Ok(match self {
            Self::Postgres { pool, pooling: Pooling::None, .. } => Conn::Postgres(pool.acquire().await?),
            Self::Postgres { pool, .. } => Conn::PostgresPooled(pool.acquire().await?),
            Self::Sqlite { readers, .. } => Conn::Sqlite(readers.acquire().await?),
        })
    }

    pub async fn follow(&self) -> Result<Conn> {
        match self {
            Self::Postgres { follower, pooling: Pooling::Everything, .. } => {
                Ok(Conn::PostgresPooled(follower.acquire().await?))
            }
            Self::Postgres { follower, .. } => Ok(Conn::Postgres(follower.acquire().await?)),
            Self::Sqlite { .. } => self.read().await,
        }
    }

    pub async fn write(&self) -> Result<Conn> {
        // On a task of its own: a BEGIN that is cancelled halfway would leave the connection inside a transaction.
        Ok(match self {
            Self::Postgres { pool, failures, .. } => {
                let pool = pool.clone();
                let begun = tokio::spawn(async move { pool.begin_with(postgres::BEGIN_WRITE).await }).await?;
                Conn::PostgresTransaction(failures.note(begun)?, failures.clone())
            }
            Self::Sqlite { writer, failures, .. } => {
                let writer = writer.clone();
                let begun = tokio::spawn(async move { writer.begin_with("BEGIN IMMEDIATE").await }).await?;
                Conn::SqliteTransaction(failures.note(begun)?, failures.clone())
            }
        })
    }

    /// Hears of other gateways' commits. SQLite has no such thing, nor does a pooler pass it on: those are only polled.
    pub async fn listen(&self) -> sqlx::Result<Option<PgListener>> {
        let Self::Postgres { listener, pooling: Pooling::None | Pooling::Queries, .. } = self else { return Ok(None) };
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
            Self::Postgres { pool, follower, listener, .. } => {
                tokio::join!(pool.close(), follower.close(), listener.close());
            }
            Self::Sqlite { readers, writer, .. } => {
                tokio::join!(readers.close(), writer.close());
            }
        }
    }
}
