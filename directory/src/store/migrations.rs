//! The migrations, embedded. A released one is never edited: add the next to both lists.

use sqlx::{
    SqlSafeStr,
    migrate::{Migration, MigrationType, Migrator},
};

type Scripts = &'static [(&'static str, &'static str)];

pub const POSTGRES: Scripts = &[("initial", include_str!("../../../migrations/postgres/0001_initial.sql"))];
pub const SQLITE: Scripts = &[("initial", include_str!("../../../migrations/sqlite/0001_initial.sql"))];

pub fn migrator(scripts: Scripts) -> Migrator {
    let migrations = (1..).zip(scripts).map(|(version, (name, script))| {
        Migration::new(version, (*name).into(), MigrationType::Simple, (*script).into_sql_str(), false)
    });
    Migrator::with_migrations(migrations.collect())
}
