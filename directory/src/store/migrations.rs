//! The migrations, embedded. A released one is never edited: add the next to both folders, and to the list.

use sqlx::{
    SqlSafeStr,
    migrate::{MigrateError, Migration, MigrationType, Migrator},
};

use crate::OpenError;

type Scripts = &'static [(&'static str, &'static str)];

/// Each script by its file's name, for both engines.
macro_rules! scripts {
    ($($name:literal),+ $(,)?) => {
        pub const POSTGRES: Scripts = &[$(($name, include_str!(concat!("../../../migrations/postgres/", $name, ".sql")))),+];
        pub const SQLITE: Scripts = &[$(($name, include_str!(concat!("../../../migrations/sqlite/", $name, ".sql")))),+];
    };
}

scripts![
    "0001_initial",
    "0002_firm_hosts",
    "0003_service_habits",
    "0004_authority",
    "0005_recovery",
    "0006_accounts",
    "0007_people",
    "0008_own_administration",
    "0009_access_requests",
    "0010_policy_settings",
    "0011_sign_in",
    "0012_search"
];

pub fn migrator(scripts: Scripts) -> Migrator {
    let migrations = (1..).zip(scripts).map(|(version, (name, script))| {
        Migration::new(version, (*name).into(), MigrationType::Simple, (*script).into_sql_str(), false)
    });
    Migrator::with_migrations(migrations.collect())
}

pub fn explain(failure: impl Into<sqlx::Error>) -> OpenError {
    match failure.into() {
        sqlx::Error::Migrate(cause) if let MigrateError::VersionMissing(number) = *cause => {
            OpenError::database(format!(
                "a newer version of cba has changed it (migration {number}); run that version, or restore a backup"
            ))
        }
        other => OpenError::database(other),
    }
}
