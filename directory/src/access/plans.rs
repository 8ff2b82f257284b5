//! How the database runs the queries whose cost must not grow with the cluster. Tests read this in place of a stopwatch.

use jiff::tz::TimeZone;
use uuid::Uuid;

use super::grants::room;
use crate::{
    Actor, Directory, Paging, Result,
    changes::audit::{self, AuditFilter},
    people::groups::people_among,
    store::{Conn, Sql},
};

pub enum Query<'a> {
    AuditPage(&'a AuditFilter),
    /// Whether these accounts are people of the firm.
    Newcomers(i64, &'a [Uuid]),
    /// Whether they hold too many grants there.
    RoomOfNewcomers(i64, &'a [Uuid]),
}

impl Directory {
    /// A line for each step.
    pub async fn sqlite_plan(&self, actor: &Actor, query: &Query<'_>) -> Result<Vec<String>> {
        let conn = &mut self.read().await?;
        let explain = sql!("EXPLAIN QUERY PLAN ").nest(self.planned(conn, actor, query).await?);
        Ok(explain.all::<(i64, i64, i64, String)>(conn).await?.into_iter().map(|step| step.3).collect())
    }

    /// Runs the query, so each step says how many rows it read.
    pub async fn postgres_plan(&self, actor: &Actor, query: &Query<'_>) -> Result<Vec<String>> {
        let conn = &mut self.read().await?;
        let explain = sql!("EXPLAIN (ANALYZE, COSTS OFF, TIMING OFF) ").nest(self.planned(conn, actor, query).await?);
        explain.values(conn).await
    }

    async fn planned(&self, conn: &mut Conn, actor: &Actor, query: &Query<'_>) -> Result<Sql> {
        actor.require_admin()?;
        Ok(match *query {
            Query::AuditPage(filter) => {
                audit::matching(conn, actor, filter, &Paging::default()).await?.then(" ORDER BY id DESC LIMIT 50")
            }
            Query::Newcomers(firm_id, ids) => people_among(actor, firm_id, ids),
            Query::RoomOfNewcomers(firm_id, ids) => {
                let max = self.settings().limits.grants_per_account.into();
                room::overfull(room::accounts(ids), firm_id, self.now().day(&TimeZone::UTC), max)
            }
        })
    }
}
