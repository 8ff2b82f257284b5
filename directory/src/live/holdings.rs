//! What a grant holds, spelt out. Menus and the checks on administrators use this; requests are decided by policies.

use cba_policy_sdk::{self as sdk, FIRM_LEVEL, Visibility, pattern_gives};

use super::{FirmModel, Principal};
use crate::{
    Time,
    model::{
        capability::{Capability, CapabilityDefinition},
        role::{Role, RoleDefinition},
    },
};

#[derive(Clone, Copy)]
pub struct Holding<'a> {
    pub grant: &'a sdk::Grant,
    pub model: &'a FirmModel,
}

/// Which of a grant's roles count.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Roles {
    /// For what someone holds.
    Active,
    /// For what someone gives: an inactive role may come back.
    Any,
}

impl<'a> Holding<'a> {
    pub fn is_current(self, now: Time) -> bool {
        within(self.grant.from, self.grant.until, now)
    }

    pub fn is_delegated(self) -> bool {
        self.grant.source.is_some()
    }

    /// Every way in which the grant shows the capability's rows. Empty when it does not give the capability.
    pub fn visibilities(self, capability: &CapabilityDefinition) -> Vec<Visibility> {
        self.visibilities_through(Roles::Active, capability)
    }

    /// The same, once all its roles are active.
    pub fn possible_visibilities(self, capability: &CapabilityDefinition) -> Vec<Visibility> {
        self.visibilities_through(Roles::Any, capability)
    }

    fn visibilities_through(self, counted: Roles, capability: &CapabilityDefinition) -> Vec<Visibility> {
        let grant = self.grant;
        let level = grant.scope.as_ref().map(|scope| scope.kind.as_str());
        let own = through(self.model, self.defined(&grant.roles, counted), &grant.capabilities, level, capability);
        let Some(source) = &grant.source else { return own };
        let roles = self.defined(&source.roles, counted);
        let theirs = through(self.model, roles, &source.capabilities, source.scope_kind.as_deref(), capability);
        let narrower = |a: Visibility, b: Visibility| if a.includes(b) { Some(b) } else { b.includes(a).then_some(a) };
        own.iter().flat_map(|a| theirs.iter().filter_map(|b| narrower(*a, *b))).collect()
    }

    pub fn gives(self, capability: &CapabilityDefinition) -> bool {
        !self.visibilities(capability).is_empty()
    }

    pub fn active_roles(self) -> impl Iterator<Item = &'a RoleDefinition> {
        self.defined(&self.grant.roles, Roles::Active).map(|role| &role.definition)
    }

    pub fn all_roles(self) -> impl Iterator<Item = &'a RoleDefinition> {
        self.defined(&self.grant.roles, Roles::Any).map(|role| &role.definition)
    }

    /// Whether all that `scope` covers is covered by this grant's scope too.
    pub fn contains_scope(self, scope: Option<&sdk::UnitRef>) -> bool {
        match (&self.grant.scope, scope) {
            (None, _) => true,
            (Some(_), None) => false,
            (Some(own), Some(scope)) => self.model.units.is_within(scope, own),
        }
    }

    fn defined(self, keys: &'a [String], counted: Roles) -> impl Iterator<Item = &'a Role> {
        let roles = keys.iter().filter_map(move |key| self.model.role(key));
        roles.filter(move |role| role.definition.active || counted == Roles::Any)
    }
}

fn through<'a>(
    model: &FirmModel,
    roles: impl Iterator<Item = &'a Role>,
    patterns: &[String],
    level: Option<&str>,
    capability: &CapabilityDefinition,
) -> Vec<Visibility> {
    if !capability.allows_level(level.unwrap_or(FIRM_LEVEL)) {
        return Vec::new();
    }
    let lists = |patterns: &[String]| patterns.iter().any(|pattern| pattern_gives(pattern, &capability.key));
    let roles = roles.filter(|role| {
        lists(&role.definition.capabilities) || (capability.default && model.role_has(role, &capability.key))
    });
    let direct = lists(patterns).then_some(Visibility::All);
    roles.map(|role| role.definition.facts().visibility_of(&capability.key)).chain(direct).collect()
}

impl Principal {
    pub(crate) fn holdings(&self) -> impl Iterator<Item = Holding<'_>> {
        self.subject.grants.iter().map(|grant| Holding { grant, model: &self.model })
    }

    /// The grants that give the capability at this moment.
    pub(crate) fn holdings_of(&self, key: &str, now: Time) -> impl Iterator<Item = Holding<'_>> {
        // A cluster's own capability that merely has such a key carries no authority.
        let is_genuine = |known: &&Capability| known.built_in || !sdk::NAMED_ONLY_CAPABILITIES.contains(&key);
        let capability = self.model.definitions.capabilities.get(key).filter(is_genuine);
        let capability = capability.map(|known| &known.definition).filter(|known| self.is_valid(known, now));
        self.holdings().filter(move |held| held.is_current(now) && capability.is_some_and(|c| held.gives(c)))
    }

    pub(crate) fn is_valid(&self, capability: &CapabilityDefinition, now: Time) -> bool {
        let (from, until) = capability.period(&self.firm.zone);
        within(from, until, now)
    }
}

fn within(from: Option<i64>, until: Option<i64>, now: Time) -> bool {
    from.is_none_or(|from| from <= now.seconds()) && until.is_none_or(|until| now.seconds() < until)
}
