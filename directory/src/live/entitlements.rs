//! What a subject holds, grant by grant, for a review. It reads the same facts as the policies do.

use std::collections::HashMap;

use cba_policy_sdk::{self as sdk, MEMBER_CAPABILITIES, Visibility};

use super::{HeldCapability, Holding, Principal, ScopeOverview};
use crate::{
    Day, Time,
    model::{grant::Limit, unit::UnitSummary},
};

/// How someone comes to hold something.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Conferral {
    Membership,
    ClusterAdministration,
    Grant,
    /// As a member of the unit with this name.
    Unit(String),
    /// From the account with this username.
    Delegation(String),
    Profile(i64),
    /// A primary policy allows it without a grant.
    Policy,
}

#[derive(Clone, Debug)]
pub struct Entitlement {
    pub conferral: Conferral,
    /// The keys of its active roles.
    pub roles: Vec<String>,
    /// `None` for the whole firm.
    pub scope: Option<UnitSummary>,
    pub first_day: Option<Day>,
    pub last_day: Option<Day>,
    /// When it starts, if it has not yet.
    pub starts_at: Option<Time>,
    pub limit: Option<Limit>,
    pub capabilities: Vec<HeldCapability>,
    /// What it names, and the policies refuse all the same. Left empty here, since only they can tell.
    pub refused: Vec<HeldCapability>,
}

impl Entitlement {
    /// In the whole firm, with no end and no limit.
    pub fn outright(conferral: Conferral, keys: impl IntoIterator<Item = String>) -> Self {
        let held = keys.into_iter().map(|key| HeldCapability { key, visibility: Visibility::All, limit: None });
        let (roles, scope, first_day, last_day, starts_at, limit, refused) = Default::default();
        Self { conferral, roles, scope, first_day, last_day, starts_at, limit, capabilities: held.collect(), refused }
    }
}

impl Principal {
    /// What is held now or will be. `conferrals` tells of the grants that were not given directly.
    pub fn entitlements(&self, now: Time, conferrals: &HashMap<String, Conferral>) -> Vec<Entitlement> {
        if self.subject.role_type == sdk::RoleType::Csa {
            let all = self.model.definitions.capabilities.keys().cloned();
            return vec![Entitlement::outright(Conferral::ClusterAdministration, all)];
        }
        let membership = Entitlement::outright(Conferral::Membership, MEMBER_CAPABILITIES.map(str::to_owned));
        let granted = self.holdings().filter_map(|held| self.entitlement(held, now, conferrals));
        [membership].into_iter().chain(granted).collect()
    }

    /// `None` for a grant that has ended, or gives nothing.
    fn entitlement(
        &self,
        held: Holding<'_>,
        now: Time,
        conferrals: &HashMap<String, Conferral>,
    ) -> Option<Entitlement> {
        let (grant, moment) = (held.grant, |second: i64| Time(0).plus_seconds(second));
        let starts_at = grant.from.map(moment).filter(|start| *start > now);
        let judged_at = starts_at.unwrap_or(now);
        let mut given = ScopeOverview::default();
        if held.is_current(judged_at) {
            self.add(held, judged_at, &mut given);
        }
        given.capabilities.retain(|held| !MEMBER_CAPABILITIES.contains(&held.key.as_str()));
        if given.capabilities.is_empty() {
            return None;
        }
        let profile = self.subject.profile_id.filter(|_| grant.id.starts_with("profile:")).map(Conferral::Profile);
        Some(Entitlement {
            conferral: profile.or_else(|| conferrals.get(&grant.id).cloned()).unwrap_or(Conferral::Grant),
            roles: given.roles.into_iter().map(|role| role.key).collect(),
            scope: match &grant.scope {
                Some(scope) => Some(self.model.units.find(scope)?.clone()),
                None => None,
            },
            first_day: grant.from.map(|from| moment(from).day(&self.firm.zone)),
            last_day: grant.until.map(|until| moment(until - 1).day(&self.firm.zone)),
            starts_at,
            limit: given.capabilities.iter().find_map(|held| held.limit.clone()),
            capabilities: given.capabilities,
            refused: Vec::new(),
        })
    }
}
