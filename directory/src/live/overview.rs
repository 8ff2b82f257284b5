//! What a person holds in a firm right now, for a front end to show or hide menus and buttons.

use std::collections::{BTreeMap, BTreeSet};

use cba_policy_sdk::{self as sdk, MEMBER_CAPABILITIES, UnitRef, Visibility};
use serde::Serialize;
use utoipa::ToSchema;

use super::{Holding, Principal};
use crate::{
    Time,
    model::{
        custom::{Attributes, Identifiers},
        grant::Limit,
        role::Labels,
        unit::{UnitGraph, UnitSummary},
    },
};

#[derive(Clone, Debug, Default, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Overview {
    /// Held anywhere in the firm.
    pub roles: Vec<String>,
    /// Held anywhere in the firm, with wildcards spelt out.
    pub capabilities: Vec<String>,
    /// The same by scope, the whole firm first.
    pub scopes: Vec<ScopeOverview>,
    /// When a grant next starts or ends.
    pub changes_at: Option<Time>,
}

#[derive(Clone, Debug, Default, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct ScopeOverview {
    /// `null` for the whole firm.
    pub unit: Option<UnitSummary>,
    /// The keys of the units that the scope covers, by kind. Empty for the whole firm.
    pub covers: BTreeMap<String, Vec<String>>,
    pub roles: Vec<HeldRole>,
    /// A key appears once for each visibility and limit that it is held with.
    pub capabilities: Vec<HeldCapability>,
}

#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub struct HeldRole {
    pub key: String,
    pub name: String,
    pub labels: Labels,
}

#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub struct HeldCapability {
    pub key: String,
    #[schema(value_type = String)]
    pub visibility: Visibility,
    pub limit: Option<Limit>,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct ProjectRole {
    /// The project's key.
    pub project_id: String,
    pub role: String,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct Team {
    #[serde(flatten)]
    pub unit: UnitSummary,
    #[schema(value_type = Object)]
    pub attributes: Attributes,
    #[schema(value_type = BTreeMap<String, String>)]
    pub identifiers: Identifiers,
}

impl Overview {
    pub fn project_roles(&self) -> Vec<ProjectRole> {
        let mut all = Vec::new();
        for scope in &self.scopes {
            let Some(project) = scope.unit.as_ref().filter(|unit| unit.kind == "project") else { continue };
            let held = |role: &HeldRole| ProjectRole { project_id: project.key.clone(), role: role.key.clone() };
            all.extend(scope.roles.iter().map(held));
        }
        all
    }
}

impl Principal {
    pub fn teams(&self) -> Vec<Team> {
        let team = |key: &String| {
            let unit = self.model.units.find(&UnitRef { kind: "team".to_owned(), key: key.clone() })?.clone();
            let (attributes, identifiers) = self.model.units.custom_facts(unit.id).cloned().unwrap_or_default();
            Some(Team { unit, attributes, identifiers })
        };
        self.subject.teams.iter().filter_map(team).collect()
    }

    /// The keys of the roles held at this moment, in any scope.
    pub fn role_keys(&self, now: Time) -> Vec<String> {
        let keys = self.holdings().filter(|held| held.is_current(now)).flat_map(|held| &held.grant.roles);
        let active: BTreeSet<_> = keys.filter(|key| self.subject.roles.contains_key(*key)).collect();
        active.into_iter().cloned().collect()
    }

    /// With `at`, only the scopes that cover that unit.
    pub fn overview(&self, now: Time, at: Option<&UnitRef>) -> Overview {
        let is_csa = self.subject.role_type == sdk::RoleType::Csa;
        let known = self.model.definitions.capabilities.values().map(|capability| &capability.definition);
        let unearned = known.filter(|c| is_csa || MEMBER_CAPABILITIES.contains(&c.key.as_str()));
        let capabilities =
            unearned.map(|c| HeldCapability { key: c.key.clone(), visibility: Visibility::All, limit: None });
        let mut scopes =
            BTreeMap::from([(None, ScopeOverview { capabilities: capabilities.collect(), ..Default::default() })]);

        let covering = at.map(|unit| self.model.units.covered_by(unit));
        let applies = |scope: &UnitRef| covering.as_ref().is_none_or(|covering| covering.contains(scope));
        for held in self.holdings().filter(|held| held.is_current(now) && held.grant.scope.as_ref().is_none_or(applies))
        {
            let scope = held.grant.scope.as_ref();
            self.add(held, now, scopes.entry(scope).or_insert_with(|| empty_scope(&self.model.units, scope)));
        }

        let scopes: Vec<_> = scopes.into_values().collect();
        let roles: BTreeSet<_> = scopes.iter().flat_map(|s| &s.roles).map(|role| &role.key).collect();
        let capabilities: BTreeSet<_> = scopes.iter().flat_map(|s| &s.capabilities).map(|held| &held.key).collect();
        let edges = self.subject.grants.iter().flat_map(|grant| [grant.from, grant.until]).flatten();
        Overview {
            roles: roles.into_iter().cloned().collect(),
            capabilities: capabilities.into_iter().cloned().collect(),
            changes_at: edges.filter(|edge| *edge > now.seconds()).min().map(|edge| Time(0).plus_seconds(edge)),
            scopes,
        }
    }

    pub(super) fn add(&self, held: Holding<'_>, now: Time, scope: &mut ScopeOverview) {
        for role in held.active_roles() {
            let role = HeldRole { key: role.key.clone(), name: role.name.clone(), labels: role.labels.clone() };
            push_new(&mut scope.roles, role);
        }
        let limit = Limit::in_force(held.grant);
        let known = self.model.definitions.capabilities.values().map(|capability| &capability.definition);
        for capability in known.filter(|capability| self.is_valid(capability, now)) {
            for visibility in held.visibilities(capability) {
                let limit = limit.clone().filter(|_| capability.monetary);
                push_new(&mut scope.capabilities, HeldCapability { key: capability.key.clone(), visibility, limit });
            }
        }
    }
}

fn empty_scope(units: &UnitGraph, scope: Option<&UnitRef>) -> ScopeOverview {
    ScopeOverview {
        unit: scope.and_then(|scope| units.find(scope)).cloned(),
        covers: units.covers(scope),
        ..Default::default()
    }
}

fn push_new<T: PartialEq>(items: &mut Vec<T>, item: T) {
    if !items.contains(&item) {
        items.push(item);
    }
}
