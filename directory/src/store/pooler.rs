//! Finds out whether a URL leads to PostgreSQL itself or to a pooler that shares its sessions.

use std::time::Duration;

use sqlx::{Connection, PgConnection, Row, postgres::PgConnectOptions};

use crate::OpenError;

const PATIENCE: Duration = Duration::from_secs(10);

/// What goes through a transaction pooler, such as PgBouncer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pooling {
    None,
    /// Changes are followed on a direct connection.
    Queries,
    /// There is no direct connection, so changes are polled for.
    Everything,
}

impl Pooling {
    /// Fails with the reason if the gateway cannot work through what it finds.
    pub(super) async fn find(main: &PgConnectOptions, direct: Option<&PgConnectOptions>) -> Result<Self, OpenError> {
        let is_main_shared = shares_sessions(main).await?;
        Ok(match direct {
            Some(direct) if shares_sessions(direct).await? => Self::Everything,
            // A second URL says that the first is a pooler's, whatever it seemed to be.
            Some(_) => Self::Queries,
            None if is_main_shared => Self::Everything,
            None => Self::None,
        })
    }
}

/// Its statements have no names, so they leave nothing behind on the server.
pub(super) async fn connect(options: &PgConnectOptions) -> Result<PgConnection, OpenError> {
    let options = options.clone().statement_cache_capacity(0);
    in_time(PgConnection::connect_with(&options)).await?.map_err(|cause| match cause.to_string() {
        cause if cause.contains("unsupported startup parameter") => {
            OpenError::database(format!("{cause}: the pooler cannot pass it on, so remove it from the URL"))
        }
        cause => OpenError::database(cause),
    })
}

/// Without a pooler, each of two clients keeps a server process of its own.
async fn shares_sessions(options: &PgConnectOptions) -> Result<bool, OpenError> {
    let (mut first, mut second) = (connect(options).await?, connect(options).await?);
    let (firsts, seconds) = (server_of(&mut first).await?, server_of(&mut second).await?);
    let mut is_shared = firsts == seconds;
    // In this order, so that a pooler which takes its servers in turn does not seem to keep them apart.
    for _ in 0..2 {
        is_shared |= server_of(&mut second).await? != seconds;
        is_shared |= server_of(&mut first).await? != firsts;
    }
    if is_shared {
        require_transactions(&mut first).await?;
    }
    for conn in [first, second] {
        conn.close().await.map_err(OpenError::database)?;
    }
    Ok(is_shared)
}

async fn server_of(conn: &mut PgConnection) -> Result<i32, OpenError> {
    let row = in_time(sqlx::raw_sql("SELECT pg_backend_pid()").fetch_one(conn)).await?;
    row.and_then(|row| row.try_get(0)).map_err(OpenError::database)
}

async fn require_transactions(conn: &mut PgConnection) -> Result<(), OpenError> {
    in_time(async { conn.begin().await?.rollback().await }).await?.map_err(|cause| {
        OpenError::database(format!(
            "the pooler refuses transactions, which every change needs: set its pool_mode to transaction ({cause})"
        ))
    })
}

async fn in_time<T>(work: impl Future<Output = T>) -> Result<T, OpenError> {
    tokio::time::timeout(PATIENCE, work).await.map_err(|_| OpenError::database("no answer within 10 s"))
}
