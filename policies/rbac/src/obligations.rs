//! Turns partial covers into few conditions: thousands of scoped grants become one list of units.

use std::collections::{BTreeMap, BTreeSet};

use cba_policy_sdk::{Condition, Limit, UnitRef};

use crate::grant::Cover;
use crate::rows::{Filter, Rows, Viewer};

/// One way for a row to pass. Terms that differ only in their unit sort next to each other.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Term<'a> {
    filter: Filter,
    viewer: Viewer<'a>,
    limit: Option<&'a Limit>,
    within: Option<&'a UnitRef>,
}

pub fn conditions(covers: &[Cover]) -> Vec<Condition> {
    let mut terms = BTreeSet::new();
    let mut in_use = Rows::NONE;
    for cover in covers {
        in_use = in_use.or(cover.rows);
        terms.extend(cover.rows.filters().map(|filter| Term {
            filter,
            viewer: viewer_for(filter, cover.viewer),
            limit: cover.limit.as_ref(),
            within: cover.within,
        }));
    }
    let needed: Vec<_> = terms.iter().filter(|term| !has_wider(term, &terms, in_use)).collect();
    let alike = needed.chunk_by(|a, b| a.filter == b.filter && a.viewer == b.viewer && a.limit == b.limit);
    alike.filter_map(condition).collect()
}

/// Whether `terms` also has this term with some of its tests left out, which makes it needless.
fn has_wider(term: &Term, terms: &BTreeSet<Term>, in_use: Rows) -> bool {
    in_use.filters().filter(|filter| term.filter.has(*filter)).any(|filter| {
        term.limit.map(Some).into_iter().chain([None]).any(|limit| {
            term.within.map(Some).into_iter().chain([None]).any(|within| {
                let is_wider = filter != term.filter
                    || limit.is_some() != term.limit.is_some()
                    || within.is_some() != term.within.is_some();
                is_wider && terms.contains(&Term { filter, viewer: viewer_for(filter, term.viewer), limit, within })
            })
        })
    })
}

/// Nobody for a filter that names nobody, so that its terms merge.
fn viewer_for(filter: Filter, viewer: Viewer) -> Viewer {
    if filter.is_personal() { viewer } else { Viewer::default() }
}

fn condition(terms: &[&Term]) -> Option<Condition> {
    let Term { filter, viewer, limit, within } = **terms.first()?;
    let units: Vec<_> = terms.iter().filter_map(|term| term.within).collect();
    let mut by_kind = BTreeMap::new();
    for same_kind in units.chunk_by(|a, b| a.kind == b.kind) {
        by_kind.insert(same_kind.first()?.kind.clone(), same_kind.iter().map(|unit| unit.key.clone()).collect());
    }
    Some(Condition {
        units: within.map(|_| by_kind),
        owner: if filter.has(Filter::OWNER) { Some(viewer.korid?) } else { None },
        teams: filter.has(Filter::TEAMS).then(|| viewer.teams.to_vec()),
        public: filter.has(Filter::PUBLIC),
        limit: limit.cloned(),
    })
}
