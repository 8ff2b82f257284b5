//! The kinds of unit, and a firm's units as a graph.

mod graph;

pub use graph::{UnitGraph, UnitSummary};
use uuid::Uuid;

use crate::{
    Result, Text,
    store::{Conn, Sql},
};

pub const KINDS: [&str; 12] = [
    "headquarters",
    "head-department",
    "division",
    "department",
    "vendor",
    "engagement",
    "location",
    "team",
    "project",
    "position",
    "party",
    "party-role",
];

/// Where in a firm an actor sees other people's grants, and the members of units.
pub(crate) enum Sight {
    WholeFirm,
    /// These units and all beneath them. There may be none.
    Scopes(Vec<Uuid>),
}

impl Sight {
    /// Narrows a query to the units in sight.
    pub(crate) fn restrict(&self, query: Sql, column: &'static str) -> Sql {
        match self {
            Self::WholeFirm => query,
            Self::Scopes(scopes) => units_within(query.then(" AND ").then(column).then(" IN "), scopes),
        }
    }
}

pub(crate) fn check_kind(kind: &str) -> Result<(), Text> {
    if KINDS.contains(&kind) { Ok(()) } else { Err(text!("unknown-kind", kind = kind, kinds = KINDS.join(", "))) }
}

/// The units of the firm that the account is a member of, stopped ones too, by kind and key.
pub(crate) async fn memberships(conn: &mut Conn, account: Uuid, firm_id: i64) -> Result<Vec<UnitSummary>> {
    let units = sql!(
        "SELECT u.unit_id AS id, u.kind, u.unit_key AS key, u.name
         FROM cba_unit_members m JOIN cba_units u ON u.unit_id = m.unit_id
         WHERE m.acc_id = $1 AND u.firid = $2 ORDER BY u.kind, u.unit_key",
        account,
        firm_id
    );
    units.all(conn).await
}

/// A team that is stopped shows its members no rows.
pub(crate) fn team_keys(memberships: &[UnitSummary], graph: &UnitGraph) -> Vec<String> {
    let teams = memberships.iter().filter(|unit| unit.kind == "team" && !graph.is_stopped(unit.id));
    teams.map(|team| team.key.clone()).collect()
}

/// Appends a subquery: these units, and all that lie beneath them.
pub(crate) fn units_within(query: Sql, scopes: &[Uuid]) -> Sql {
    query.then("(WITH RECURSIVE beneath (id) AS (SELECT unit_id FROM cba_units WHERE unit_id IN ").list(scopes).then(
        " UNION SELECT link.unit_id FROM beneath JOIN cba_unit_links link ON link.target_id = beneath.id AND link.part_of)
          SELECT id FROM beneath)",
    )
}
