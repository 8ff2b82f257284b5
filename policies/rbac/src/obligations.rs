//! Turns partial covers into few conditions: thousands of scoped grants become one list of units.

use std::collections::{BTreeMap, BTreeSet};

use cba_policy_sdk::{Condition, Limit, Subject, UnitRef};

use crate::grant::Cover;
use crate::rows::{Filter, Rows};

/// One way for a row to pass. Terms that differ only in their unit sort next to each other.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Term<'a> {
    filter: Filter,
    limit: Option<&'a Limit>,
    within: Option<&'a UnitRef>,
}

pub fn conditions(subject: &Subject, covers: &[Cover]) -> Vec<Condition> {
    let mut terms = BTreeSet::new();
    let mut in_use = Rows::NONE;
    for cover in covers {
        in_use = in_use.or(cover.rows);
        terms.extend(cover.rows.filters().map(|filter| Term {
            filter,
            limit: cover.limit.as_ref(),
            within: cover.within,
        }));
    }
    let needed: Vec<_> = terms.iter().filter(|term| !has_wider(term, &terms, in_use)).collect();
    let alike = needed.chunk_by(|a, b| a.filter == b.filter && a.limit == b.limit);
    alike.filter_map(|terms| condition(subject, terms)).collect()
}

/// Whether `terms` also has this term with some of its tests left out, which makes it needless.
fn has_wider(term: &Term, terms: &BTreeSet<Term>, in_use: Rows) -> bool {
    in_use.filters().filter(|filter| term.filter.has(*filter)).any(|filter| {
        term.limit.map(Some).into_iter().chain([None]).any(|limit| {
            term.within.map(Some).into_iter().chain([None]).any(|within| {
                let is_wider = filter != term.filter
                    || limit.is_some() != term.limit.is_some()
                    || within.is_some() != term.within.is_some();
                is_wider && terms.contains(&Term { filter, limit, within })
            })
        })
    })
}

fn condition(subject: &Subject, terms: &[&Term]) -> Option<Condition> {
    let Term { filter, limit, within } = **terms.first()?;
    let units: Vec<_> = terms.iter().filter_map(|term| term.within).collect();
    let mut by_kind = BTreeMap::new();
    for same_kind in units.chunk_by(|a, b| a.kind == b.kind) {
        by_kind.insert(same_kind.first()?.kind.clone(), same_kind.iter().map(|unit| unit.key.clone()).collect());
    }
    Some(Condition {
        units: within.map(|_| by_kind),
        owner: if filter.has(Filter::OWNER) { Some(subject.korid?) } else { None },
        teams: filter.has(Filter::TEAMS).then(|| subject.teams.clone()),
        public: filter.has(Filter::PUBLIC),
        limit: limit.cloned(),
    })
}
