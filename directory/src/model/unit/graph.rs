//! A firm's units in memory, and what each scope covers.

use std::collections::{BTreeMap, HashMap, HashSet};

use cba_policy_sdk::{self as sdk, UnitRef};
use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use crate::{
    Result,
    model::custom::{Attributes, Identifiers},
    store::{Conn, Json},
};

#[derive(Clone, Debug, PartialEq, Serialize, ToSchema, sqlx::FromRow)]
pub struct UnitSummary {
    pub id: Uuid,
    pub kind: String,
    pub key: String,
    pub name: String,
}

impl UnitSummary {
    pub fn reference(&self) -> UnitRef {
        UnitRef { kind: self.kind.clone(), key: self.key.clone() }
    }
}

type Links = HashMap<Uuid, Vec<Uuid>>;

#[derive(Default)]
pub struct UnitGraph {
    units: HashMap<Uuid, UnitSummary>,
    ids: BTreeMap<UnitRef, Uuid>,
    parents: Links,
    children: Links,
    related: Links,
    related_from: Links,
    /// The inactive units, and all that lie beneath one.
    stopped: HashSet<Uuid>,
    /// Only for the units that have any.
    custom: HashMap<Uuid, (Attributes, Identifiers)>,
}

impl UnitGraph {
    pub(crate) async fn load(conn: &mut Conn, firm_id: i64) -> Result<Self> {
        let mut graph = Self::default();
        let units = sql!("SELECT unit_id AS id, kind, unit_key AS key, name FROM cba_units WHERE firid = $1", firm_id);
        for unit in units.all::<UnitSummary>(conn).await? {
            graph.ids.insert(unit.reference(), unit.id);
            graph.units.insert(unit.id, unit);
        }
        let links =
            sql!("SELECT unit_id, target_id, part_of FROM cba_unit_links WHERE firid = $1 ORDER BY 1, 2", firm_id);
        for (unit, target, part_of) in links.all::<(Uuid, Uuid, bool)>(conn).await? {
            let (out, back) = if part_of {
                (&mut graph.parents, &mut graph.children)
            } else {
                (&mut graph.related, &mut graph.related_from)
            };
            out.entry(unit).or_default().push(target);
            back.entry(target).or_default().push(unit);
        }
        let special = sql!(
            "SELECT unit_id, active, attributes, identifiers FROM cba_units
             WHERE firid = $1 AND (NOT active OR attributes <> '{}' OR identifiers <> '{}')",
            firm_id
        );
        let special: Vec<(Uuid, bool, Json<Attributes>, Json<Identifiers>)> = special.all(conn).await?;
        let inactive = special.iter().filter(|(_, active, ..)| !active).map(|(id, ..)| *id);
        graph.stopped = reach(&graph.children, inactive).into_iter().collect();
        for (id, _, Json(attributes), Json(identifiers)) in special {
            if !(attributes.is_empty() && identifiers.is_empty()) {
                graph.custom.insert(id, (attributes, identifiers));
            }
        }
        Ok(graph)
    }

    /// Whether it is inactive, or lies beneath a unit that is.
    pub fn is_stopped(&self, id: Uuid) -> bool {
        self.stopped.contains(&id)
    }

    /// `None` for a unit that has neither.
    pub fn custom_facts(&self, id: Uuid) -> Option<&(Attributes, Identifiers)> {
        self.custom.get(&id)
    }

    /// What a policy is told about the unit that a request names, known or not.
    pub fn as_resource(&self, unit: UnitRef) -> sdk::Unit {
        let custom = self.ids.get(&unit).and_then(|id| self.custom_facts(*id));
        let (attributes, identifiers) = custom.cloned().unwrap_or_default();
        sdk::Unit { covered_by: self.covered_by(&unit), kind: unit.kind, key: unit.key, attributes, identifiers }
    }

    /// In no order.
    pub fn all(&self) -> impl Iterator<Item = &UnitSummary> {
        self.units.values()
    }

    pub fn get(&self, id: Uuid) -> Option<&UnitSummary> {
        self.units.get(&id)
    }

    pub fn find(&self, unit: &UnitRef) -> Option<&UnitSummary> {
        self.get(*self.ids.get(unit)?)
    }

    /// The units directly beneath this one.
    pub fn children(&self, id: Uuid) -> &[Uuid] {
        self.children.get(&id).map_or(&[], Vec::as_slice)
    }

    /// By key.
    pub fn of_kind<'a>(&'a self, kind: &'a str) -> impl Iterator<Item = &'a UnitRef> {
        self.ids.keys().filter(move |unit| unit.kind == kind)
    }

    /// The units whose scope covers this one, nearest first. Empty for an unknown unit.
    pub fn covered_by(&self, unit: &UnitRef) -> Vec<UnitRef> {
        let sources = reach(&self.related_from, self.ids.get(unit).copied());
        reach(&self.parents, sources).into_iter().filter_map(|id| self.get(id)).map(UnitSummary::reference).collect()
    }

    /// The keys, by kind, of all that the scopes cover: what is beneath them, and whatever that is related to.
    pub fn covers<'a>(&self, scopes: impl IntoIterator<Item = &'a UnitRef>) -> BTreeMap<String, Vec<String>> {
        let beneath = reach(&self.children, scopes.into_iter().filter_map(|scope| self.ids.get(scope).copied()));
        let mut keys = BTreeMap::<_, Vec<_>>::new();
        for unit in reach(&self.related, beneath).into_iter().filter_map(|id| self.get(id)) {
            keys.entry(unit.kind.clone()).or_default().push(unit.key.clone());
        }
        keys.values_mut().for_each(|keys| keys.sort_unstable());
        keys
    }

    /// Whether `inner` is `outer` or beneath it. Being related is not enough: as a scope, `inner` would cover more.
    pub fn is_within(&self, inner: &UnitRef, outer: &UnitRef) -> bool {
        self.ids.get(outer).is_some_and(|outer| reach(&self.parents, self.ids.get(inner).copied()).contains(outer))
    }

    /// A unit that is part of itself, if there is one.
    pub(crate) fn find_cycle(&self) -> Option<&UnitSummary> {
        // Peel units off from the top. What remains is in a cycle or beneath one, so walking up from it must repeat.
        let mut parents_left: HashMap<_, _> = self.parents.iter().map(|(id, parents)| (*id, parents.len())).collect();
        let mut free: Vec<_> = self.units.keys().filter(|id| !parents_left.contains_key(id)).collect();
        while let Some(id) = free.pop() {
            for child in self.children.get(id).into_iter().flatten() {
                parents_left.entry(*child).and_modify(|left| *left -= 1);
                if parents_left.get(child) == Some(&0) {
                    parents_left.remove(child);
                    free.push(child);
                }
            }
        }
        let (mut id, mut visited) = (parents_left.keys().min()?, HashSet::new());
        while visited.insert(id) {
            id = self.parents.get(id)?.iter().find(|parent| parents_left.contains_key(parent))?;
        }
        self.get(*id)
    }
}

/// The starting units and all that the links lead to, breadth first.
fn reach(links: &Links, start: impl IntoIterator<Item = Uuid>) -> Vec<Uuid> {
    let mut seen = HashSet::new();
    let mut found: Vec<_> = start.into_iter().filter(|id| seen.insert(*id)).collect();
    let mut next = 0;
    while let Some(id) = found.get(next) {
        found.extend(links.get(id).into_iter().flatten().filter(|target| seen.insert(**target)));
        next += 1;
    }
    found
}
