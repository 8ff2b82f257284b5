//! Warns of a role that lists others to give, and does not let its holder give them.

use cba_directory::access::roles::{Role, RoleDefinition, unusable_assignments};
use cba_web::{
    kit::{Html, SignedInVisit, Tone},
    say,
};

/// Empty when there is nothing to warn of.
pub fn notice(visit: &SignedInVisit, role: &RoleDefinition, in_force: &[Role]) -> Html {
    let names: Vec<_> = unusable_assignments(role, in_force).iter().map(|other| other.label(visit.language)).collect();
    let warning = say!(visit, "roles-unusable", name = role.label(visit.language), roles = names.join(", "));
    (!names.is_empty()).then(|| visit.notice(Tone::Warning, warning)).into()
}
