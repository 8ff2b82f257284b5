//! What makes a grant well formed, whoever gives it.

use cba_policy_sdk::{self as sdk, FIRM_LEVEL};

use super::{
    Assignee, Grant,
    bounds::{given_by, leads_to_money},
};
use crate::{
    Error, Result, Text,
    base::fields::{Faults, distinct},
    changes::Change,
    live::{FirmModel, Holding, LiveFirm},
    model::{capability::check_pattern, custom, role::Role},
    people::firms::firm_person,
    store::Json,
};

impl Grant {
    /// Checks the fields, puts them in their stored form, and returns the grant as a policy would see it.
    pub(super) async fn validate(
        &mut self,
        change: &mut Change<'_>,
        firm: &LiveFirm,
        model: &FirmModel,
        old_roles: &[String],
    ) -> Result<sdk::Grant> {
        let mut faults = Faults::default();
        self.name_assignee(change, model, &mut faults).await?;
        (self.roles, self.capabilities) = (Json(distinct(&self.roles)), Json(distinct(&self.capabilities)));
        self.based_on = faults.optional("basedOn", self.based_on.as_deref(), 200);
        custom::check(&self.attributes, &mut self.identifiers.0, &mut faults);
        if self.delegated_from.is_some() && !(self.attributes.is_empty() && self.identifiers.is_empty()) {
            faults.add("attributes", text!("delegation-has-source-facts"));
        }
        if self.effective_date.zip(self.expiry_date).is_some_and(|(start, end)| end < start) {
            faults.add("expiryDate", text!("end-before-start"));
        }
        if let Some(Json(limit)) = &mut self.limit {
            limit.check(&mut faults);
        }
        let Some(facts) = self.facts(firm, model) else {
            let unknown = text!("unknown-unit", unit = self.scope_unit_id.unwrap_or_default());
            faults.add("scopeUnitId", unknown.clone());
            return faults.finish().and(Err(Error::invalid("scopeUnitId", unknown)));
        };
        self.scope_name = self.scope_unit_id.and_then(|id| model.units.get(id)).map(|unit| unit.name.clone());
        check_contents(Holding { grant: &facts, model }, old_roles, &mut faults);
        faults.finish().map(|()| facts)
    }

    async fn name_assignee(&mut self, change: &mut Change<'_>, model: &FirmModel, faults: &mut Faults) -> Result<()> {
        let conn = &mut change.conn;
        let name = match self.assigned_to {
            Assignee::Account(id) => {
                let found = firm_person(conn, change.actor, self.firm_id, id).await?;
                found.map(|found| found.person.username).ok_or_else(|| text!("user-not-in-firm", id = id))
            }
            Assignee::Unit(id) => {
                model.units.get(id).map(|u| u.name.clone()).ok_or_else(|| text!("unknown-unit", unit = id))
            }
            Assignee::ServiceKey(id) => {
                let key = sql!(
                    "SELECT name FROM cba_service_keys WHERE key_id = $1 AND firid = $2 AND revoked_at IS NULL",
                    id,
                    self.firm_id
                );
                key.values(conn).await?.pop().ok_or_else(|| text!("unknown-service-key", id = id))
            }
        };
        self.assignee_name = faults.take("assignedTo", name).unwrap_or_default();
        Ok(())
    }
}

/// An inactive role may stay, or its grant could not be given an end before the role comes back.
fn check_contents(held: Holding<'_>, old_roles: &[String], faults: &mut Faults) {
    let Holding { grant, model } = held;
    let (known, faults_before) = (&model.definitions.capabilities, faults.all.len());
    let level = grant.scope.as_ref().map_or(FIRM_LEVEL, |scope| &scope.kind);
    if grant.roles.is_empty() && grant.capabilities.is_empty() {
        faults.add("roles", text!("empty-grant"));
    }
    for key in &grant.roles {
        match model.role(key).map(|role| &role.definition) {
            None => faults.add("roles", text!("unknown-role", key = key)),
            Some(role) if !role.active && !old_roles.contains(key) => {
                faults.add("roles", text!("inactive-role", key = key))
            }
            Some(role) if !role.allows_level(level) => {
                faults.add(
                    "scopeUnitId",
                    text!("role-level", key = key, level = role.level.as_deref().unwrap_or_default()),
                );
            }
            Some(_) => {}
        }
    }
    for role in grant.roles.iter().filter_map(|key| model.role(key)) {
        faults.take("scopeUnitId", check_within_own_unit(model, role, grant.scope.as_ref()));
    }
    for pattern in &grant.capabilities {
        faults.take("capabilities", check_pattern(known, pattern));
        if known.get(pattern).is_some_and(|capability| !capability.definition.allows_level(level)) {
            faults.add("capabilities", text!("capability-level", key = pattern, level = level));
        }
    }
    let binds_something = || {
        given_by(held).any(|capability| capability.monetary) || assignable(held).any(|key| leads_to_money(model, key))
    };
    if grant.limit.is_some() && faults.all.len() == faults_before && !binds_something() {
        faults.add("limit", text!("limit-without-money"));
    }
}

/// A unit's role is given only for that unit, or one beneath it.
pub fn check_within_own_unit(model: &FirmModel, role: &Role, scope: Option<&sdk::UnitRef>) -> Result<(), Text> {
    let Some(owner) = role.unit_id.and_then(|id| model.units.get(id)) else { return Ok(()) };
    if scope.is_some_and(|scope| model.units.is_within(scope, &owner.reference())) {
        return Ok(());
    }
    Err(text!("role-of-other-unit", key = role.definition.name, unit = owner.name))
}

fn assignable(held: Holding<'_>) -> impl Iterator<Item = &String> {
    held.all_roles().flat_map(|role| &role.may_assign)
}
