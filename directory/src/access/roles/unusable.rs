//! Finds what a role lists in `mayAssign` and its holder cannot give.

use cba_policy_sdk::{FIRM_LEVEL, pattern_gives};

use super::{Role, RoleDefinition};
use crate::people::firms::PEOPLE_MANAGE;

/// Of the roles in force, those that this role alone does not let its holder give: it lacks the capability that
/// giving takes, or it is held for a unit and they are given for a whole firm.
pub fn unusable_assignments<'a>(role: &RoleDefinition, in_force: &'a [Role]) -> Vec<&'a RoleDefinition> {
    let holds = |key: &str| role.capabilities.iter().any(|pattern| pattern_gives(pattern, key));
    let is_usable = |other: &RoleDefinition| {
        let fits = role.allows_level(FIRM_LEVEL) || other.level.as_deref() != Some(FIRM_LEVEL);
        fits && (holds(PEOPLE_MANAGE) || other.assign_with.as_deref().is_some_and(holds))
    };
    let listed = in_force.iter().map(|other| &other.definition).filter(|other| role.may_assign.contains(&other.key));
    listed.filter(|other| !is_usable(other)).collect()
}
