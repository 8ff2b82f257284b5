//! Who can do what in a firm: what each subject holds, confirmed by the policies that grant.
//!
//! A restricting policy judges a request, with its hour, path and amount, and a review has none. So it is only named.

use std::{collections::HashMap, sync::Arc};

use cba_directory::{
    Actor, Directory, Paging, Result, Time,
    access::{
        review::{Holder, Roll},
        units::UnitSummary,
    },
    live::{Conferral, Entitlement, Principal},
};

use super::{Outcome, PolicySet, Question};
use crate::Gate;

/// All its answers come from the same policies, for the same moment.
#[derive(Clone)]
pub struct Review {
    pub now: Time,
    directory: Directory,
    firm_id: i64,
    policies: Arc<PolicySet>,
    conferrals: Arc<HashMap<String, Conferral>>,
}

impl Gate {
    /// With those whom the actor may ask about, and who match the search.
    pub async fn review(&self, actor: &Actor, firm_id: i64, search: &Paging) -> Result<(Review, Vec<Holder>)> {
        let directory = self.directory.clone();
        let Roll { holders, conferrals } = directory.roll(actor, firm_id, search).await?;
        let (now, policies) = (directory.now(), self.policies_in_force().await?);
        Ok((Review { now, directory, firm_id, policies, conferrals: Arc::new(conferrals) }, holders))
    }
}

impl Review {
    /// The names of the policies in force in the firm, other than the shipped one that goes by grants.
    pub fn further_policies(&self) -> Vec<String> {
        let further = self.policies.active_for(self.firm_id).filter(|version| !version.is_this_builds_rbac);
        further.map(|version| version.label.name.clone()).collect()
    }

    /// Empty for someone who cannot enter the firm. With `only`, what allows that one capability.
    pub async fn entitlements(&self, holder: &Holder, only: Option<&str>) -> Result<Vec<Entitlement>> {
        let Some(principal) = self.directory.principal(holder.id(), self.firm_id).await? else { return Ok(Vec::new()) };
        let (review, only) = (self.clone(), only.map(str::to_owned));
        // Hundreds of evaluations would hold up everything else on an async thread.
        Ok(tokio::task::spawn_blocking(move || review.confirmed(&principal, only.as_deref())).await?)
    }

    fn confirmed(&self, principal: &Arc<Principal>, only: Option<&str>) -> Vec<Entitlement> {
        let is_asked = |key: &str| only.is_none_or(|only| only == key);
        let mut entitlements = principal.entitlements(self.now, &self.conferrals);
        for entitlement in &mut entitlements {
            let (scope, at) = (entitlement.scope.as_ref(), entitlement.starts_at.unwrap_or(self.now));
            let asked = entitlement.capabilities.drain(..).filter(|held| is_asked(&held.key));
            (entitlement.capabilities, entitlement.refused) =
                asked.partition(|held| self.allows(principal, &held.key, scope, at));
        }
        if self.policies.active_for(self.firm_id).any(|version| version.label.primary && !version.is_this_builds_rbac) {
            let current = || entitlements.iter().filter(|entitlement| entitlement.starts_at.is_none());
            let is_held = |key: &str| current().flat_map(|given| &given.capabilities).any(|held| held.key == key);
            let known = principal.model.definitions.capabilities.keys();
            let unheld =
                known.filter(|key| is_asked(key) && !is_held(key) && self.allows(principal, key, None, self.now));
            let unearned = Entitlement::outright(Conferral::Policy, unheld.cloned());
            entitlements.push(unearned);
        }
        entitlements.retain(|given| !given.capabilities.is_empty() || (only.is_none() && !given.refused.is_empty()));
        entitlements
    }

    /// For some rows or amounts at least. A policy that fails refuses, as it does a request.
    fn allows(&self, principal: &Arc<Principal>, capability: &str, scope: Option<&UnitSummary>, at: Time) -> bool {
        let mut question = Question::about(principal, capability, scope.map(UnitSummary::reference), at);
        question.resource.applies_obligations = true;
        let input = question.input();
        let granting = self.policies.active_for(self.firm_id).filter(|version| version.label.primary);
        let answers: Vec<_> = granting.map(|version| version.ask(&input)).collect();
        Outcome::of(&answers, true, &principal.model.units).is_allowed()
    }
}
