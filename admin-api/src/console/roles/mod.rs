//! Roles, of the cluster or of one firm.

mod edit;
mod matrix;
mod permissions;
mod unusable;

use cba_directory::{
    Paging, Result,
    access::{
        capabilities::Capability,
        roles::{Role, RoleFilter},
    },
};
use cba_web::{
    kit::{Screen, SignedInVisit},
    screens,
};

use super::pickers::every;

pub fn screens() -> Vec<Screen> {
    screens!(SignedInVisit:
        "/roles" => matrix::of_cluster;
        "/roles/new" => edit::new_form, edit::create;
        "/roles/{role}" => edit::form, edit::save;
        "/roles/{role}/delete" => edit::delete_form, edit::delete;
        "/firms/{firm}/roles" => matrix::of_firm;
        "/firms/{firm}/roles/new" => edit::new_form, edit::create;
        "/firms/{firm}/roles/{role}" => edit::form, edit::save;
        "/firms/{firm}/roles/{role}/delete" => edit::delete_form, edit::delete;
    )
}

/// Those in force in a firm, or the cluster's.
pub(super) async fn all_roles(visit: &SignedInVisit, firm_id: Option<i64>) -> Result<Vec<Role>> {
    every(|paging| async move { visit.directory.roles(&visit.actor, &RoleFilter { firm_id }, &paging).await }).await
}

/// Every capability under its heading, in the catalogues' order.
fn grouped_capabilities(visit: &SignedInVisit) -> Result<Vec<(String, Vec<Capability>)>> {
    let mut groups: Vec<(String, Vec<Capability>)> = Vec::new();
    for capability in all_capabilities(visit)? {
        let heading = capability.definition.group.clone().unwrap_or_else(|| visit.say("roles-ungrouped"));
        match groups.last_mut() {
            Some((last, all)) if *last == heading && all.iter().all(|c| c.catalog == capability.catalog) => {
                all.push(capability)
            }
            _ => groups.push((heading, vec![capability])),
        }
    }
    groups.sort_by_key(|(_, all)| all.iter().any(|capability| capability.built_in));
    Ok(groups)
}

/// With their titles and headings in the reader's language.
pub(super) fn all_capabilities(visit: &SignedInVisit) -> Result<Vec<Capability>> {
    let mut all = Vec::new();
    for page in 1.. {
        let next = visit.directory.capabilities(&visit.actor, &Paging { page: Some(page), ..Paging::largest() })?.items;
        if next.is_empty() {
            break;
        }
        all.extend(next);
    }
    for Capability { definition, .. } in &mut all {
        definition.title = visit.wording(&definition.title);
        definition.group = definition.group.as_deref().map(|heading| visit.wording(heading));
    }
    Ok(all)
}

/// The catalogue whose route table the firm uses: its roles are the ones that matter there.
pub(super) fn catalog_of(visit: &SignedInVisit, firm_id: i64) -> Option<String> {
    visit.directory.cluster().firms.get(&firm_id)?.record.route_table.clone()
}

pub(super) fn level(visit: &SignedInVisit, role: &Role) -> String {
    role.definition.level.as_ref().map_or_else(|| visit.say("roles-any-level"), |level| visit.term("kind", level))
}
