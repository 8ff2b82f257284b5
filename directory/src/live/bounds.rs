//! Whether one grant lies within what its giver holds: in capability, scope, period, limit and visibility.

use std::collections::HashSet;

use cba_policy_sdk::{self as sdk, pattern_covers};

use super::{FirmModel, Holding, Principal};
use crate::{
    Error, Kind, Result, Text, Time,
    base::fields::Faults,
    model::{
        capability::{CapabilityDefinition, PEOPLE_MANAGE},
        grant::limit,
        role::RoleDefinition,
    },
};

/// Names each way in which a delegation is wider than its source.
pub fn check_delegation(delegation: Holding<'_>, source: Holding<'_>, now: Time) -> Result<()> {
    let (mut faults, wider) = (Faults::default(), || text!("exceeds-source"));
    if !source.contains_scope(delegation.grant.scope.as_ref()) {
        faults.add("scopeUnitId", wider());
    }
    if !starts_within(source.grant, delegation.grant, now) {
        faults.add("effectiveDate", wider());
    }
    if delegation.grant.until.is_none() {
        faults.add("expiryDate", text!("delegation-needs-end"));
    } else if !ends_within(source.grant, delegation.grant) {
        faults.add("expiryDate", wider());
    }
    // Visibility needs no check here: the policy takes the narrower of the two at each decision.
    if let Some(missing) = given_by(delegation).find(|capability| !source.gives(capability)) {
        let field = if delegation.grant.capabilities.is_empty() { "roles" } else { "capabilities" };
        faults.add(field, text!("not-held", key = missing.key));
    }
    if given_by(delegation).any(|capability| capability.monetary) && !limit_within(source.grant, delegation.grant) {
        faults.add("limit", wider());
    }
    faults.finish()
}

/// Each role is the giver's to assign, or else they hold all that it gives.
pub fn may_give(giver: &Principal, grant: &sdk::Grant, now: Time) -> Result<()> {
    let roles = grant.roles.iter().filter(|key| !may_assign(giver, key, grant, now));
    let rest = sdk::Grant { roles: roles.cloned().collect(), ..grant.clone() };
    if rest.roles.is_empty() && rest.capabilities.is_empty() {
        return Ok(());
    }
    let held = if manages(giver, PEOPLE_MANAGE, grant.scope.as_ref(), now) {
        require_held(giver, Holding { grant: &rest, model: &giver.model }, now)
    } else {
        Err(Error::forbidden())
    };
    // A role that is theirs to assign, only not on these terms, gets the message that says what to change.
    held.map_err(|refusal| {
        let is_too_wide =
            |key: &&String| carriers(giver, key, grant, now).next().is_some() && !is_carried(giver, key, grant, now);
        rest.roles.iter().find(is_too_wide).map_or(refusal, |key| refused(text!("assigned-too-widely", key = key)))
    })
}

pub fn require_held(giver: &Principal, given: Holding<'_>, now: Time) -> Result<()> {
    let grant = given.grant;
    let wide_enough: Vec<_> = own_holdings(giver)
        .filter(|held| held.contains_scope(grant.scope.as_ref()))
        .filter(|held| starts_within(held.grant, grant, now) && ends_within(held.grant, grant))
        .collect();
    for capability in given_by(given).filter(|capability| !sdk::MEMBER_CAPABILITIES.contains(&capability.key.as_str()))
    {
        let shows = |held: &Holding<'_>, wanted| held.visibilities(capability).iter().any(|own| own.includes(wanted));
        let admits = |held: &Holding<'_>| !capability.monetary || limit_within(held.grant, grant);
        let is_held = |wanted| wide_enough.iter().any(|held| shows(held, wanted) && admits(held));
        if !given.possible_visibilities(capability).into_iter().all(is_held) {
            return Err(refused(text!("not-held", key = capability.key)));
        }
    }
    // A wildcard also gives what is defined later, so only as wide a wildcard can give it.
    let own: Vec<_> = wide_enough.iter().flat_map(|held| patterns(held.grant, held.active_roles())).collect();
    let is_covered = |pattern: &str| own.iter().any(|own| pattern_covers(own, pattern));
    if let Some(pattern) = patterns(grant, given.all_roles()).find(|p| p.contains('*') && !is_covered(p)) {
        return Err(refused(text!("not-held", key = pattern)));
    }
    // A role's `mayAssign` is a right too: through an accomplice, it would come back to the giver.
    match given.all_roles().flat_map(|role| &role.may_assign).find(|key| !is_carried(giver, key, grant, now)) {
        Some(key) => Err(refused(text!("not-held", key = key))),
        None => Ok(()),
    }
}

fn may_assign(giver: &Principal, key: &str, grant: &sdk::Grant, now: Time) -> bool {
    let instead = giver.model.role(key).and_then(|role| role.definition.assign_with.as_deref());
    let mut enough = [PEOPLE_MANAGE].into_iter().chain(instead);
    is_carried(giver, key, grant, now) && enough.any(|capability| manages(giver, capability, grant.scope.as_ref(), now))
}

/// Whether one grant of the giver's lists the role in `mayAssign`, and is as wide as `grant` in every way.
fn is_carried(giver: &Principal, key: &str, grant: &sdk::Grant, now: Time) -> bool {
    carriers(giver, key, grant, now).any(|carrier| {
        ends_within(carrier.grant, grant) && (limit_within(carrier.grant, grant) || !leads_to_money(&giver.model, key))
    })
}

fn carriers<'a>(giver: &'a Principal, key: &str, grant: &sdk::Grant, now: Time) -> impl Iterator<Item = Holding<'a>> {
    own_holdings(giver)
        .filter(move |held| held.is_current(now) && held.contains_scope(grant.scope.as_ref()))
        .filter(move |held| held.active_roles().flat_map(|role| &role.may_assign).any(|listed| listed == key))
}

/// Whether the role has a monetary capability, or lets its holder assign one, in any number of steps.
pub fn leads_to_money(model: &FirmModel, key: &str) -> bool {
    let known = model.definitions.capabilities.values().map(|capability| &capability.definition);
    let monetary: Vec<_> = known.filter(|capability| capability.monetary).collect();
    let (mut waiting, mut seen) = (vec![key], HashSet::from([key]));
    while let Some(key) = waiting.pop() {
        let Some(role) = model.role(key) else { continue };
        if monetary.iter().any(|capability| model.role_has(role, &capability.key)) {
            return true;
        }
        waiting.extend(role.definition.may_assign.iter().map(String::as_str).filter(|key| seen.insert(*key)));
    }
    false
}

pub fn manages(giver: &Principal, capability: &str, scope: Option<&sdk::UnitRef>, now: Time) -> bool {
    giver.holdings_of(capability, now).any(|held| held.contains_scope(scope))
}

/// What was delegated to someone is not theirs to give.
pub fn own_holdings(giver: &Principal) -> impl Iterator<Item = Holding<'_>> {
    giver.holdings().filter(|held| !held.is_delegated())
}

/// An inactive role counts: it may come back.
pub fn given_by(held: Holding<'_>) -> impl Iterator<Item = &CapabilityDefinition> {
    let known = held.model.definitions.capabilities.values().map(|capability| &capability.definition);
    known.filter(move |capability| !held.possible_visibilities(capability).is_empty())
}

fn patterns<'a>(
    grant: &'a sdk::Grant,
    roles: impl Iterator<Item = &'a RoleDefinition>,
) -> impl Iterator<Item = &'a String> {
    grant.capabilities.iter().chain(roles.flat_map(|role| &role.capabilities))
}

/// A start in the past gives nothing that a start now would not.
fn starts_within(outer: &sdk::Grant, inner: &sdk::Grant, now: Time) -> bool {
    outer.from <= inner.from.max(Some(now.seconds()))
}

fn ends_within(outer: &sdk::Grant, inner: &sdk::Grant) -> bool {
    outer.until.is_none_or(|last| inner.until.is_some_and(|until| until <= last))
}

fn limit_within(outer: &sdk::Grant, inner: &sdk::Grant) -> bool {
    limit::contains(outer.limit.as_ref(), inner.limit.as_ref())
}

pub fn refused(detail: Text) -> Error {
    Error::new(Kind::Forbidden, "exceeds_own_rights", detail)
}
