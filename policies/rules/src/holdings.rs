//! What the subject's grants give at this moment, in any scope.

use std::any::Any;
use std::collections::BTreeMap;
use std::sync::Arc;

use cba_policy_sdk::{Capability, Decision, Grant, MEMBER_CAPABILITIES, Role, Subject, pattern_gives};
use cel::common::types::Type;
use cel::common::value::{StaticVal, Val};

static TYPE: Type = Type::new_struct_type("holdings");

#[derive(Clone, Debug)]
pub struct Holdings {
    in_force: Arc<[Grant]>,
    roles: Arc<BTreeMap<String, Role>>,
    /// The capability that is asked for, if it is in every role. Of the others, the input does not say.
    in_every_role: Option<String>,
    pub next_change: i64,
}

impl Holdings {
    pub fn new(subject: Subject, asked: &Capability, now: i64) -> Self {
        let Subject { mut grants, roles, .. } = subject;
        let moments = grants.iter().flat_map(|grant| [grant.from, grant.until]).flatten();
        let next_change = moments.filter(|moment| *moment > now).fold(Decision::FOREVER, i64::min);
        grants.retain(|grant| grant.from.is_none_or(|from| from <= now) && grant.until.is_none_or(|until| now < until));
        let in_every_role = asked.default.then(|| asked.key.clone());
        Self { in_force: grants.into(), roles: Arc::new(roles), in_every_role, next_change }
    }

    pub fn has_role(&self, key: &str) -> bool {
        let Some(role) = self.roles.get(key) else { return false };
        let names_it = |roles: &[String]| roles.iter().any(|held| held == key);
        self.in_force.iter().filter(|grant| names_it(&grant.roles)).any(|grant| {
            grant.source.as_ref().is_none_or(|source| {
                let gives = |capability: &String| self.give(&source.roles, &source.capabilities, capability);
                names_it(&source.roles) || role.capabilities.iter().all(gives)
            })
        })
    }

    pub fn has_capability(&self, key: &str) -> bool {
        let gives = |grant: &Grant| {
            self.give(&grant.roles, &grant.capabilities, key)
                && grant.source.as_ref().is_none_or(|source| self.give(&source.roles, &source.capabilities, key))
        };
        MEMBER_CAPABILITIES.contains(&key) || self.in_force.iter().any(gives)
    }

    fn give(&self, roles: &[String], capabilities: &[String], key: &str) -> bool {
        let lists = |patterns: &[String]| patterns.iter().any(|pattern| pattern_gives(pattern, key));
        let role_gives = |role: &Role| self.in_every_role.as_deref() == Some(key) || lists(&role.capabilities);
        lists(capabilities) || roles.iter().filter_map(|key| self.roles.get(key)).any(role_gives)
    }
}

impl StaticVal for Holdings {}

impl Val for Holdings {
    fn get_type(&self) -> &Type {
        &TYPE
    }

    fn cel_type() -> &'static Type {
        &TYPE
    }

    fn clone_as_boxed<'v>(&self) -> Box<dyn Val + 'v>
    where
        Self: 'v,
    {
        Box::new(self.clone())
    }

    fn as_any(&self) -> Option<&dyn Any> {
        Some(self)
    }
}
