//! What the policies would be told about someone after a change that has not been made.

use cba_policy_sdk as sdk;
use uuid::Uuid;

use super::{Principal, principal::roles_named};
use crate::model::role::Role;

impl Principal {
    /// With one more grant, and as a member of `team`.
    pub fn with_grant(&self, grant: sdk::Grant, team: Option<Uuid>) -> sdk::Subject {
        let mut subject = sdk::Subject::clone(&self.subject);
        subject.grants.push(grant);
        subject.roles = roles_named(&subject.grants, &self.model);
        subject.teams.extend(team.and_then(|id| self.model.units.get(id)).map(|team| team.key.clone()));
        subject
    }

    /// With `role` in the place of the one that has its key. `None` if that would change nothing for them.
    pub fn with_role(&self, role: &Role) -> Option<sdk::Subject> {
        let key = &role.definition.key;
        let is_overridden = role.firm_id.is_none() && self.model.own_roles.contains_key(key);
        let names_it = |grant: &sdk::Grant| {
            grant.roles.contains(key) || grant.source.as_ref().is_some_and(|source| source.roles.contains(key))
        };
        if is_overridden || !self.subject.grants.iter().any(names_it) {
            return None;
        }
        let mut subject = sdk::Subject::clone(&self.subject);
        subject.roles.remove(key);
        if role.definition.active {
            subject.roles.insert(key.clone(), self.model.role_facts(role));
        }
        Some(subject)
    }
}
