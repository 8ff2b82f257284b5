//! Opens PostgreSQL, with the gateway's tables in the schema `cba`.

use std::time::Duration;

use sqlx::{
    ConnectOptions, Connection, PgConnection, PgPool,
    postgres::{PgConnectOptions, PgPoolOptions},
};

use super::{Store, migrations};
use crate::OpenError;

const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
/// Long enough for a queue to clear, short enough that an outage is answered rather than waited out.
const ACQUIRE_TIMEOUT: Duration = Duration::from_secs(5);
/// A gateway that freezes inside a change must not hold the change lock for ever.
const SESSION_SETUP: &str = "SET search_path TO cba; SET idle_in_transaction_session_timeout TO '60s'";

pub async fn open(url: &str, direct_url: &str) -> Result<Store, OpenError> {
    let (pooled, direct) = (parse(url)?, parse(direct_url)?);
    let conn = tokio::time::timeout(CONNECT_TIMEOUT, PgConnection::connect_with(&direct)).await;
    let mut conn = conn.map_err(|_| OpenError::database("no answer within 10 s"))?.map_err(OpenError::database)?;
    migrate(&mut conn).await.map_err(OpenError::database)?;
    conn.close().await.map_err(OpenError::database)?;
    Ok(Store::Postgres { pool: pool(pooled, 16), follower: pool(direct.clone(), 1), listener: pool(direct, 1) })
}

fn parse(url: &str) -> Result<PgConnectOptions, OpenError> {
    let options: PgConnectOptions = url.parse().map_err(OpenError::database)?;
    Ok(options.application_name("cba-gateway").disable_statement_logging())
}

async fn migrate(conn: &mut PgConnection) -> sqlx::Result<()> {
    sqlx::query("SET search_path TO cba").execute(&mut *conn).await?;
    let mut migrator = migrations::migrator(migrations::POSTGRES);
    migrator.dangerous_set_table_name("cba.cba_migrations");
    // Asked first, because even IF NOT EXISTS needs the right to create schemas.
    if sqlx::query("SELECT 1 FROM pg_namespace WHERE nspname = 'cba'").fetch_optional(&mut *conn).await?.is_none() {
        migrator.create_schema("cba");
    }
    Ok(migrator.run_direct(None, conn, false).await?)
}

fn pool(options: PgConnectOptions, size: u32) -> PgPool {
    PgPoolOptions::new()
        .max_connections(size)
        .acquire_timeout(ACQUIRE_TIMEOUT)
        .after_connect(|conn, _| Box::pin(async move { sqlx::raw_sql(SESSION_SETUP).execute(conn).await.map(drop) }))
        .connect_lazy_with(options)
}
