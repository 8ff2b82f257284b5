//! What an administrator should look into: a firm that is not ready, people without a role, and leavers' rights.

mod leavers;
mod roleless;
mod setup;

use std::collections::BTreeMap;

use jiff::tz::TimeZone;
pub use leavers::Leaver;
pub use roleless::Roleless;
pub use setup::FirmSetup;

use crate::{Directory, store::Sql};

/// A subquery: the inactive units, and those beneath them.
const STOPPED_UNITS: &str = "(WITH RECURSIVE stopped (id) AS (SELECT unit_id FROM cba_units WHERE NOT active
    UNION SELECT link.unit_id FROM stopped JOIN cba_unit_links link ON link.target_id = stopped.id AND link.part_of)
    SELECT id FROM stopped)";

impl Directory {
    /// Appends an expression: the day that it will be in `days`, in the zone of the firm of the grant `g`.
    pub(super) fn day_of_grants_firm(&self, query: Sql, days: i64) -> Sql {
        let (cluster, then) = (self.cluster(), self.now().plus_seconds(days * 86_400));
        let mut zones = BTreeMap::from([("UTC", then.day(&TimeZone::UTC))]);
        for firm in cluster.firms.values() {
            zones.entry(firm.record.time_zone.as_str()).or_insert_with(|| then.day(&firm.zone));
        }
        let mut query = query.then("(SELECT CASE zoned.time_zone");
        for (zone, day) in zones {
            query = query.push(" WHEN ?", zone).push(" THEN ?", day);
        }
        query.push(" ELSE ? END FROM cba_firms zoned WHERE zoned.firid = g.firid)", then.day(&TimeZone::UTC))
    }

    /// Narrows a query to the grants `g` that count now or will: they have not ended, and no inactive unit stops them.
    pub(super) fn counting(&self, query: Sql) -> Sql {
        self.unended(query)
            .then(" AND g.assignee_id NOT IN ")
            .then(STOPPED_UNITS)
            .then(" AND COALESCE(g.scope_unit_id, g.assignee_id) NOT IN ")
            .then(STOPPED_UNITS)
    }

    /// Narrows a query to the grants `g` that have not ended.
    pub(super) fn unended(&self, query: Sql) -> Sql {
        self.day_of_grants_firm(query.then(" AND (g.expiry_date IS NULL OR g.expiry_date >= "), 0).then(")")
    }
}
