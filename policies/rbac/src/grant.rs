//! What one grant gives for one request. Scope, period, limit and visibility are all met by the same grant.

use std::collections::BTreeMap;

use cba_policy_sdk::{FIRM_LEVEL, Grant, Input, Limit, UnitRef, pattern_gives};

use crate::limit;
use crate::rows::{Filter, Rows, Viewer};

/// A grant that covers the request, and what the service would still have to check.
pub struct Cover<'a> {
    pub grant_id: &'a str,
    /// How far the scope is from the resource's unit. A firm-wide grant is the farthest.
    pub distance: usize,
    pub within: Option<&'a UnitRef>,
    pub rows: Rows,
    pub viewer: Viewer<'a>,
    pub limit: Option<Limit>,
}

impl Cover<'_> {
    pub fn is_whole(&self) -> bool {
        self.within.is_none() && self.rows.is_all() && self.limit.is_none()
    }
}

/// Why a grant does not cover the request. A later variant came nearer, and so explains a denial better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Miss {
    Capability,
    Source,
    Level,
    Scope,
    Ended,
    NotStarted,
    NoAmount,
    Currency,
    BelowLimit,
    AboveLimit,
    Rows,
}

/// A request, with the work that all of the subject's grants share done once.
pub struct Question<'a> {
    input: &'a Input,
    /// The roles that have the capability, in the order of their keys.
    roles: Vec<(&'a str, Rows)>,
    /// The distance of each unit that covers the resource's.
    distances: BTreeMap<&'a UnitRef, usize>,
}

impl<'a> Question<'a> {
    pub fn new(input: &'a Input) -> Self {
        let capability = &input.capability;
        let roles = (input.subject.roles.iter())
            .filter(|(_, role)| capability.default || lists(&role.capabilities, &capability.key))
            .map(|(key, role)| (key.as_str(), role.visibility_of(&capability.key).into()))
            .collect();
        let mut distances = BTreeMap::new();
        for (distance, unit) in input.resource.unit.iter().flat_map(|unit| &unit.covered_by).enumerate() {
            distances.entry(unit).or_insert(distance);
        }
        Self { input, roles, distances }
    }

    pub fn ask(&self, grant: &'a Grant) -> Result<Cover<'a>, Miss> {
        let level = grant.scope.as_ref().map(|scope| scope.kind.as_str());
        let mut rows = self.rows_given(&grant.roles, &grant.capabilities, level)?;
        let mut viewer = Viewer { korid: self.input.subject.korid, teams: &self.input.subject.teams };
        if let Some(source) = &grant.source {
            let given = self.rows_given(&source.roles, &source.capabilities, source.scope_kind.as_deref());
            let given = given.map_err(|_| Miss::Source)?;
            rows = rows.and(given);
            // The receiver's own rows would be rows that the giver never had.
            if !given.is_all() && given.filters().any(Filter::is_personal) {
                viewer = Viewer { korid: source.korid, teams: &source.teams };
            }
        }

        let (distance, within) = match &grant.scope {
            Some(scope) if self.input.resource.unit.is_some() => (*self.distances.get(scope).ok_or(Miss::Scope)?, None),
            scope => (usize::MAX, scope.as_ref()),
        };

        let now = self.input.request.time;
        if grant.until.is_some_and(|until| now >= until) {
            return Err(Miss::Ended);
        }
        if grant.from.is_some_and(|from| now < from) {
            return Err(Miss::NotStarted);
        }

        let limit = limit::remaining(self.input, grant)?;
        match rows.settle(viewer, &self.input.resource) {
            Rows::NONE => Err(Miss::Rows),
            rows => Ok(Cover { grant_id: &grant.id, distance, within, rows, viewer, limit }),
        }
    }

    fn rows_given(&self, roles: &[String], capabilities: &[String], level: Option<&str>) -> Result<Rows, Miss> {
        let capability = &self.input.capability;
        let direct = if lists(capabilities, &capability.key) { Rows::ALL } else { Rows::NONE };
        let rows = roles.iter().filter_map(|key| self.rows_of_role(key)).fold(direct, Rows::or);
        let level = level.unwrap_or(FIRM_LEVEL);
        if rows == Rows::NONE {
            Err(Miss::Capability)
        } else if !capability.levels.is_empty() && !capability.levels.iter().any(|listed| listed == level) {
            Err(Miss::Level)
        } else {
            Ok(rows)
        }
    }

    fn rows_of_role(&self, key: &str) -> Option<Rows> {
        let index = self.roles.binary_search_by_key(&key, |(key, _)| key).ok()?;
        self.roles.get(index).map(|(_, rows)| *rows)
    }
}

pub fn lists(patterns: &[String], key: &str) -> bool {
    // Most patterns are plain keys, which need no splitting.
    let is_wildcard = |pattern: &str| pattern.starts_with('*') || pattern.ends_with('*');
    patterns.iter().any(|pattern| pattern == key || (is_wildcard(pattern) && pattern_gives(pattern, key)))
}
