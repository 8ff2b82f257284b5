//! Who may give what. A firm's own administrators and delegators can never give more than they have.

use cba_policy_sdk::{self as sdk, pattern_covers};
use uuid::Uuid;

use super::{ASSIGNEES_OF, Assignee, Grant, SELECT};
use crate::{
    Directory, Error, Kind, Result, Text, Time,
    access::{capabilities::CapabilityDefinition, units::Unit},
    base::fields::Faults,
    changes::Change,
    live::{Holding, Principal},
    model::grant::limit,
    people::firms::{PEOPLE_MANAGE, Standing},
    store::Conn,
};

impl Directory {
    /// For a grant that is no delegation: the actor could give it, and so may also change or revoke it.
    pub(super) async fn require_may_give(
        &self,
        change: &mut Change<'_>,
        grant: &Grant,
        facts: &sdk::Grant,
    ) -> Result<()> {
        let Standing::Member(giver) = self.standing(change.actor, grant.firm_id).await? else { return Ok(()) };
        member_may_give(&mut change.conn, &giver, grant, facts, change.now).await
    }

    pub(crate) async fn require_authority_over_members(
        &self,
        change: &mut Change<'_>,
        unit: &Unit,
        joining: &[Uuid],
    ) -> Result<()> {
        let Standing::Member(giver) = self.standing(change.actor, unit.firm_id).await? else { return Ok(()) };
        let place = sdk::UnitRef { kind: unit.kind.clone(), key: unit.key.clone() };
        if !manages(&giver, PEOPLE_MANAGE, Some(&place), change.now) {
            return Err(Error::forbidden());
        }
        if joining.contains(&giver.id) {
            return Err(refused(text!("own-rights")));
        }
        for grant in sql!(SELECT).push(" AND g.assignee_id = ?", unit.id).all::<Grant>(&mut change.conn).await? {
            let facts = grant.facts(&giver.firm, &giver.model).ok_or_else(Error::forbidden)?;
            if facts.until.is_none_or(|until| until > change.now.seconds()) {
                may_give(&giver, &facts, change.now)?;
            }
        }
        Ok(())
    }
}

pub(super) async fn member_may_give(
    conn: &mut Conn,
    giver: &Principal,
    grant: &Grant,
    facts: &sdk::Grant,
    now: Time,
) -> Result<()> {
    if matches!(grant.assigned_to, Assignee::ServiceKey(_)) {
        return Err(Error::forbidden());
    }
    if is_held_by(conn, grant, giver.id).await? {
        return Err(refused(text!("own-rights")));
    }
    may_give(giver, facts, now)
}

/// Directly, or as a member of the unit that it is assigned to.
pub async fn is_held_by(conn: &mut Conn, grant: &Grant, subject: Uuid) -> Result<bool> {
    sql!("SELECT 1 WHERE $1 IN ", grant.assigned_to.id()).push(ASSIGNEES_OF, subject).exists(conn).await
}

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
    let is_monetary = given_by(delegation).any(|capability| capability.monetary);
    if is_monetary && !limit::contains(source.grant.limit.as_ref(), delegation.grant.limit.as_ref()) {
        faults.add("limit", wider());
    }
    faults.finish()
}

pub(super) fn may_give(giver: &Principal, grant: &sdk::Grant, now: Time) -> Result<()> {
    let roles = grant.roles.iter().filter(|key| !may_assign(giver, key, grant.scope.as_ref(), now));
    let rest = sdk::Grant { roles: roles.cloned().collect(), ..grant.clone() };
    if rest.roles.is_empty() && rest.capabilities.is_empty() {
        return Ok(());
    }
    if !manages(giver, PEOPLE_MANAGE, grant.scope.as_ref(), now) {
        return Err(Error::forbidden());
    }
    let given = Holding { grant: &rest, model: &giver.model };
    let wide_enough: Vec<_> = own_holdings(giver)
        .filter(|held| held.contains_scope(grant.scope.as_ref()))
        .filter(|held| starts_within(held.grant, grant, now) && ends_within(held.grant, grant))
        .collect();
    for capability in given_by(given) {
        let shows = |held: &Holding<'_>, wanted| held.visibilities(capability).iter().any(|own| own.includes(wanted));
        let admits = |held: &Holding<'_>| {
            !capability.monetary || limit::contains(held.grant.limit.as_ref(), grant.limit.as_ref())
        };
        let is_held = |wanted| wide_enough.iter().any(|held| shows(held, wanted) && admits(held));
        if !sdk::MEMBER_CAPABILITIES.contains(&capability.key.as_str())
            && !given.visibilities(capability).into_iter().all(is_held)
        {
            return Err(refused(text!("not-held", key = capability.key)));
        }
    }
    // A wildcard also gives what is defined later, so only as wide a wildcard can give it.
    let covered =
        |pattern: &str| wide_enough.iter().flat_map(|held| held.patterns()).any(|own| pattern_covers(own, pattern));
    if let Some(pattern) = given.patterns().find(|pattern| pattern.contains('*') && !covered(pattern)) {
        return Err(refused(text!("not-held", key = pattern)));
    }
    // A role's `mayAssign` is a right too: through an accomplice, it would come back to the giver.
    let mut assignable =
        rest.roles.iter().filter_map(|key| giver.model.role(key)).flat_map(|role| &role.definition.may_assign);
    match assignable.find(|key| !lists_as_assignable(giver, key, grant.scope.as_ref(), now)) {
        Some(key) => Err(refused(text!("not-held", key = key))),
        None => Ok(()),
    }
}

fn may_assign(giver: &Principal, key: &str, scope: Option<&sdk::UnitRef>, now: Time) -> bool {
    let instead = giver.model.role(key).and_then(|role| role.definition.assign_with.as_deref());
    lists_as_assignable(giver, key, scope, now)
        && [PEOPLE_MANAGE].into_iter().chain(instead).any(|capability| manages(giver, capability, scope, now))
}

fn lists_as_assignable(giver: &Principal, key: &str, scope: Option<&sdk::UnitRef>, now: Time) -> bool {
    let held = own_holdings(giver).filter(|held| held.is_current(now) && held.contains_scope(scope));
    let mut roles = held.flat_map(|held| &held.grant.roles).filter_map(|key| giver.model.role(key));
    roles.any(|role| role.definition.active && role.definition.may_assign.iter().any(|listed| listed == key))
}

fn manages(giver: &Principal, capability: &str, scope: Option<&sdk::UnitRef>, now: Time) -> bool {
    giver.holdings_of(capability, now).any(|held| held.contains_scope(scope))
}

/// What was delegated to someone is not theirs to give.
pub(super) fn own_holdings(giver: &Principal) -> impl Iterator<Item = Holding<'_>> {
    giver.holdings().filter(|held| !held.is_delegated())
}

fn given_by(held: Holding<'_>) -> impl Iterator<Item = &CapabilityDefinition> {
    let known = held.model.definitions.capabilities.values().map(|capability| &capability.definition);
    known.filter(move |capability| held.gives(capability))
}

/// A start in the past gives nothing that a start now would not.
fn starts_within(outer: &sdk::Grant, inner: &sdk::Grant, now: Time) -> bool {
    outer.from <= inner.from.max(Some(now.seconds()))
}

fn ends_within(outer: &sdk::Grant, inner: &sdk::Grant) -> bool {
    outer.until.is_none_or(|last| inner.until.is_some_and(|until| until <= last))
}

fn refused(detail: Text) -> Error {
    Error::new(Kind::Forbidden, "exceeds_own_rights", detail)
}
