//! A small warehouse service, as one firm would run it behind the gateway.
//!
//! It has no accounts and no permissions of its own. It trusts the gateway's signed context
//! (`context.rs`) and narrows every query by the obligations in it (`obligations.rs`).

mod context;
mod failure;
mod obligations;
mod page;
mod people;
mod seed;
mod tasks;

use std::{path::Path, sync::Arc};

use anyhow::Context as _;
use axum::{
    Router,
    routing::{get, post},
};
use sqlx::{SqlitePool, sqlite::SqliteConnectOptions};

pub use crate::seed::{LOCATIONS, PEOPLE, Person, TEAMS};

#[derive(Clone)]
struct Service {
    database: SqlitePool,
    verifier: Arc<context::Verifier>,
}

/// The service of firm `firm_id`, over the SQLite file `database`, which it creates and fills when it is new.
/// `gateway` is the gateway's public URL, where the keys are.
pub async fn service(firm_id: i64, database: &Path, gateway: &str) -> anyhow::Result<Router> {
    let options = SqliteConnectOptions::new().filename(database).create_if_missing(true);
    let pool =
        SqlitePool::connect_with(options).await.with_context(|| format!("cannot open {}", database.display()))?;
    seed::fill(&pool, firm_id).await.with_context(|| format!("cannot fill {}", database.display()))?;
    let service = Service { database: pool, verifier: Arc::new(context::Verifier::new(firm_id, gateway)?) };
    Ok(Router::new()
        .route("/", get(page::show))
        .route("/api/zaduznice", get(tasks::list))
        .route("/api/zaduznice/{id}", get(tasks::get))
        .route("/api/zaduznice/{id}/start", post(tasks::start))
        .route("/api/zaduznice/{id}/complete", post(tasks::complete))
        .route("/api/zaduznice/{id}/reopen", post(tasks::reopen))
        .route("/api/zaduznice/{id}/assign", post(tasks::assign))
        .route("/api/reports", get(tasks::report))
        .route("/api/users", get(people::list))
        .with_state(service))
}
