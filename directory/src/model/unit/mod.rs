//! The kinds of unit, and a firm's units as a graph.

mod graph;

pub use graph::{UnitGraph, UnitSummary};
use uuid::Uuid;

use crate::{Result, Text, store::Conn};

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

pub(crate) fn check_kind(kind: &str) -> Result<(), Text> {
    if KINDS.contains(&kind) { Ok(()) } else { Err(text!("unknown-kind", kind = kind, kinds = KINDS.join(", "))) }
}

pub(crate) async fn team_keys(conn: &mut Conn, account: Uuid, firm_id: i64) -> Result<Vec<String>> {
    let teams = sql!(
        "SELECT u.unit_key FROM cba_unit_members m JOIN cba_units u ON u.unit_id = m.unit_id
         WHERE m.acc_id = $1 AND u.firid = $2 AND u.kind = 'team' ORDER BY u.unit_key",
        account,
        firm_id
    );
    teams.values(conn).await
}
