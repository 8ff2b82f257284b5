//! Records what a grant's change means for its person, beside the row about the grant itself.

use serde_json::{Value, json};

use super::Grant;
use crate::{
    changes::{Change, audit::Entry},
    live::FirmModel,
};

/// A delegation lends a role for a while and changes nobody's own.
pub fn record_for_person(change: &mut Change<'_>, model: &FirmModel, old: Option<&Grant>, new: Option<&Grant>) {
    let Some(grant) = new.or(old).filter(|grant| grant.delegated_from.is_none()) else { return };
    let Some(account) = grant.assigned_to.account() else { return };
    let entry = |action| Entry::on_user(action, account, &grant.assignee_name).firm(grant.firm_id);

    let roles = |grant: Option<&Grant>| json!({"roles": grant.map_or(&[][..], |grant| grant.roles.as_slice())});
    change.audit(entry("USER_ROLE_CHANGED").changed(roles(old), roles(new)));

    let location = |grant: Option<&Grant>| -> Option<Value> {
        let unit = model.units.get(grant?.scope_unit_id?).filter(|unit| unit.kind == "location")?;
        Some(json!({"unitId": unit.id, "kind": unit.kind, "key": unit.key, "name": unit.name}))
    };
    if let Some(now) = location(new) {
        change.audit(entry("LOCATION_ASSIGNED").before(location(old)).after(now));
    }
}
