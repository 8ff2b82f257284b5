//! Opens PostgreSQL, with the gateway's tables in the schema `cba`. Nothing is set that outlasts a transaction.

use std::time::Duration;

use sqlx::{
    ConnectOptions, Connection, PgConnection, PgPool,
    postgres::{PgConnectOptions, PgPoolOptions},
};

use super::{Pooling, Store, WriteFailures, migrations, pooler};
use crate::OpenError;

/// Long enough for a queue to clear, short enough that an outage is answered rather than waited out.
const ACQUIRE_TIMEOUT: Duration = Duration::from_secs(5);
/// Keeps a run of failing writes from opening a connection each.
const SHORTEST_LIFE: Duration = Duration::from_secs(2);
/// A gateway that freezes inside a change must not hold the change lock for ever.
pub const BEGIN_WRITE: &str = "BEGIN; SET LOCAL idle_in_transaction_session_timeout TO '60s'";
/// Gateways that start together take turns. The lock's number is "cba" in ASCII.
const BEGIN_MIGRATION: &str = "BEGIN; SET LOCAL search_path TO cba; SELECT pg_advisory_xact_lock(6513249)";

pub async fn open(url: &str, direct_url: &str) -> Result<Store, OpenError> {
    let (mut main, mut direct) = (parse(url)?, parse(direct_url)?);
    let pooling = Pooling::find(&main, (direct_url != url).then_some(&direct)).await?;
    let mut conn = pooler::connect(&direct).await?;
    migrate(&mut conn).await.map_err(migrations::explain)?;
    conn.close().await.map_err(OpenError::database)?;

    // A cached statement lives in the server's session.
    if pooling != Pooling::None {
        main = main.statement_cache_capacity(0);
    }
    if pooling == Pooling::Everything {
        direct = direct.statement_cache_capacity(0);
    }
    let failures = WriteFailures::default();
    let (follower, listener) = (pool(direct.clone(), 1, failures.clone()), pool(direct, 1, failures.clone()));
    Ok(Store::Postgres { pool: pool(main, 16, failures.clone()), follower, listener, pooling, failures })
}

fn parse(url: &str) -> Result<PgConnectOptions, OpenError> {
    let options: PgConnectOptions = url.parse().map_err(OpenError::database)?;
    // PgBouncer refuses `extra_float_digits`, and no column is a float.
    Ok(options.application_name("cba-gateway").extra_float_digits(None).disable_statement_logging())
}

/// Writes nothing when there is nothing to do, so a read-only database opens.
async fn migrate(conn: &mut PgConnection) -> sqlx::Result<()> {
    let known = migrations::migrator(migrations::POSTGRES);
    let checksums: Vec<_> = known.iter().map(|migration| migration.checksum.to_vec()).collect();
    if applied_checksums(conn).await? == checksums {
        return Ok(());
    }
    let versions: Vec<_> = known.iter().map(|migration| migration.version).collect();
    for version in versions {
        let mut transaction = conn.begin_with(BEGIN_MIGRATION).await?;
        apply(&mut transaction, version).await?;
        transaction.commit().await?;
    }
    Ok(())
}

async fn applied_checksums(conn: &mut PgConnection) -> sqlx::Result<Vec<Vec<u8>>> {
    let mut transaction = conn.begin().await?;
    let has_table = sqlx::query_scalar::<_, bool>("SELECT to_regclass('cba.cba_migrations') IS NOT NULL");
    let mut checksums = Vec::new();
    if has_table.fetch_one(&mut *transaction).await? {
        let applied = sqlx::query_scalar("SELECT checksum FROM cba.cba_migrations WHERE success ORDER BY version");
        checksums = applied.fetch_all(&mut *transaction).await?;
    }
    transaction.commit().await.map(|()| checksums)
}

async fn apply(conn: &mut PgConnection, version: i64) -> sqlx::Result<()> {
    let mut migrator = migrations::migrator(migrations::POSTGRES);
    migrator.dangerous_set_table_name("cba.cba_migrations");
    // Its own lock belongs to the session.
    migrator.set_locking(false);
    // Asked first, because even IF NOT EXISTS needs the right to create schemas.
    if sqlx::query("SELECT 1 FROM pg_namespace WHERE nspname = 'cba'").fetch_optional(&mut *conn).await?.is_none() {
        migrator.create_schema("cba");
    }
    Ok(migrator.run_direct(Some(version), conn, false).await?)
}

/// A connection that was open when a write failed is replaced: it may stay read-only, or lead to a former primary.
fn pool(options: PgConnectOptions, size: u32, failures: WriteFailures) -> PgPool {
    PgPoolOptions::new()
        .max_connections(size)
        .acquire_timeout(ACQUIRE_TIMEOUT)
        .before_acquire(move |_, conn| {
            let is_suspect = conn.age > SHORTEST_LIFE && failures.has_one_within(conn.age);
            Box::pin(async move { Ok(!is_suspect) })
        })
        .connect_lazy_with(options)
}
