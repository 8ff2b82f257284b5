//! The narrowest grants that would give someone what they were refused. Whether one is enough is for the policies to say.

use cba_policy_sdk::{self as sdk, Decimal, FIRM_LEVEL, Resource, UnitRef};

use super::{
    Assignee, Limit, NewGrant,
    bounds::{given_by, may_give, own_holdings},
    check_within_own_unit,
};
use crate::{
    Actor, Directory, Result, Time,
    access::{capabilities::CapabilityDefinition, roles::Role},
    live::{FirmModel, Holding, Principal},
    model::capability::{ACCOUNTS_MANAGE, PEOPLE_MANAGE},
    people::firms::Standing,
};

/// How many of the places where someone works are tried as a scope.
const MAX_PLACES: usize = 50;

/// What a request called for.
#[derive(Clone, Copy)]
pub struct Need<'a> {
    pub capability: &'a str,
    pub resource: &'a Resource,
}

#[derive(Clone, Debug)]
pub struct Remedy {
    /// One role, or else the one capability.
    pub grant: NewGrant,
    /// The role needs a unit and nothing says which, so the grant's scope only stands for the one to be chosen.
    pub scope_is_open: bool,
    /// The keys of what the person would hold that they hold nowhere now.
    pub adds: Vec<String>,
    /// Whether it would also let them give rights to others.
    pub administers: bool,
}

struct Search<'a> {
    model: &'a FirmModel,
    capability: &'a CapabilityDefinition,
    resource: &'a Resource,
    /// `None` for an administrator, who may give anything.
    giver: Option<&'a Principal>,
    now: Time,
}

impl Directory {
    /// Those that the actor may give. Ordinary roles come first, the narrowest leading; then the capability by itself;
    /// and last the roles that would make an administrator of the person.
    pub async fn remedies(&self, actor: &Actor, asker: &Principal, need: Need<'_>) -> Result<Vec<Remedy>> {
        let standing = self.standing(actor, asker.firm.record.id).await?;
        let giver = if let Standing::Member(giver) = &standing { Some(&**giver) } else { None };
        let Some(search) = Search::new(&asker.model, need, giver, self.now()) else { return Ok(Vec::new()) };
        let places = places_of(asker, search.now);
        let found = search.contents().filter_map(|role| search.narrowest(role, &places));
        let mut remedies: Vec<_> = found.map(|(grant, is_open)| search.remedy(asker, &grant, is_open)).collect();
        remedies.sort_by_key(|remedy| (remedy.administers, remedy.grant.roles.is_empty(), remedy.adds.len()));
        Ok(remedies)
    }
}

/// Whether a firm's own member may give some grant that meets the need.
pub(crate) fn could_meet(giver: &Principal, need: Need<'_>, now: Time) -> bool {
    let search = Search::new(&giver.model, need, Some(giver), now);
    search.is_some_and(|search| search.contents().any(|role| search.narrowest(role, &[]).is_some()))
}

impl<'a> Search<'a> {
    fn new(model: &'a FirmModel, need: Need<'a>, giver: Option<&'a Principal>, now: Time) -> Option<Self> {
        let capability = &model.definitions.capabilities.get(need.capability)?.definition;
        Some(Self { model, capability, resource: need.resource, giver, now })
    }

    /// Each role that has the capability, and then `None` for the capability by itself.
    fn contents(&self) -> impl Iterator<Item = Option<&Role>> {
        let has_it = |role: &&Role| role.definition.active && self.model.role_has(role, &self.capability.key);
        self.model.roles().filter(has_it).filter(|role| !self.model.is_foreign(role)).map(Some).chain([None])
    }

    /// Also says whether its scope is only an example.
    fn narrowest(&self, role: Option<&Role>, places: &[UnitRef]) -> Option<(sdk::Grant, bool)> {
        let roles: Vec<_> = role.iter().map(|role| role.definition.key.clone()).collect();
        let capabilities = if role.is_none() { vec![self.capability.key.clone()] } else { Vec::new() };
        let contents = sdk::Grant { roles, capabilities, ..Default::default() };
        let fits = |scope: &Option<UnitRef>| {
            let level = scope.as_ref().map_or(FIRM_LEVEL, |scope| &scope.kind);
            let unit = scope.as_ref().and_then(|scope| self.model.units.find(scope));
            let takes_it = |role: &Role| {
                role.definition.allows_level(level) && check_within_own_unit(self.model, role, scope.as_ref()).is_ok()
            };
            self.capability.allows_level(level)
                && role.is_none_or(takes_it)
                && unit.is_none_or(|unit| !self.model.units.is_stopped(unit.id))
        };
        let known = self.scopes(places).into_iter().map(|scope| (scope, false));
        let examples = self.examples(role);
        let is_open = examples.len() > 1;
        let scopes = known.chain(examples.into_iter().map(|unit| (Some(unit), is_open)));
        scopes.filter(|(scope, _)| fits(scope)).find_map(|(scope, is_open)| {
            Some((self.on_givers_terms(sdk::Grant { scope, ..contents.clone() })?, is_open))
        })
    }

    /// In the order in which they are tried. `None` is the whole firm.
    fn scopes(&self, places: &[UnitRef]) -> Vec<Option<UnitRef>> {
        if let Some(unit) = &self.resource.unit {
            let covering = self.model.units.covered_by(&UnitRef { kind: unit.kind.clone(), key: unit.key.clone() });
            return covering.into_iter().map(Some).chain([None]).collect();
        }
        // A request that names no unit passes under a scope only where the service narrows its answer to it.
        let own = places.iter().filter(|_| self.resource.applies_obligations);
        own.cloned().map(Some).chain([None]).collect()
    }

    /// Units that would each do, for a request that names none.
    fn examples(&self, role: Option<&Role>) -> Vec<UnitRef> {
        if self.resource.unit.is_some() || !self.resource.applies_obligations {
            return Vec::new();
        }
        let level = role.and_then(|role| role.definition.level.as_deref());
        let mut units: Vec<_> =
            self.giver.into_iter().flat_map(own_holdings).filter_map(|held| held.grant.scope.clone()).collect();
        units.extend(role.and_then(|role| self.model.units.get(role.unit_id?)).map(|owner| owner.reference()));
        for kind in level.into_iter().chain(self.capability.levels.iter().map(String::as_str)) {
            let beneath = self.model.units.covers(&units).remove(kind).unwrap_or_default();
            units.extend(beneath.into_iter().take(2).map(|key| UnitRef { kind: kind.to_owned(), key }));
            units.extend(self.model.units.of_kind(kind).take(2).cloned());
        }
        units.sort();
        units.dedup();
        units
    }

    /// Up to the amount that was refused, and within the period and the limit that bind the giver.
    fn on_givers_terms(&self, grant: sdk::Grant) -> Option<sdk::Grant> {
        let wanted = sdk::Grant { limit: self.limit(), ..grant };
        let Some(giver) = self.giver else { return Some(wanted) };
        let bounded = own_holdings(giver).filter(|held| held.is_current(self.now)).flat_map(|held| {
            let own = held.grant.limit.clone();
            let min = own.as_ref().and_then(|own| own.min);
            let is_reached = |wanted: &sdk::Limit| wanted.max >= min;
            let limit =
                wanted.limit.clone().map(|limit| if is_reached(&limit) { sdk::Limit { min, ..limit } } else { limit });
            [limit.clone(), limit.or(own)].map(|limit| sdk::Grant { until: held.grant.until, limit, ..wanted.clone() })
        });
        [wanted.clone()].into_iter().chain(bounded).find(|grant| may_give(giver, grant, self.now).is_ok())
    }

    fn limit(&self) -> Option<sdk::Limit> {
        let amount = self.resource.amount.as_ref().filter(|_| self.capability.monetary)?;
        let max = amount.value.filter(|value| *value >= Decimal::ZERO)?;
        Some(sdk::Limit { min: None, max: Some(max), currency: amount.currency.clone()? })
    }

    fn remedy(&self, asker: &Principal, facts: &sdk::Grant, scope_is_open: bool) -> Remedy {
        let given = Holding { grant: facts, model: self.model };
        let is_new = |key: &&String| {
            !sdk::MEMBER_CAPABILITIES.contains(&key.as_str()) && asker.holdings_of(key, self.now).next().is_none()
        };
        let adds: Vec<_> = given_by(given).map(|capability| &capability.key).filter(is_new).cloned().collect();
        let grant = NewGrant {
            roles: facts.roles.clone(),
            capabilities: facts.capabilities.clone(),
            scope_unit_id: facts.scope.as_ref().and_then(|scope| self.model.units.find(scope)).map(|unit| unit.id),
            expiry_date: facts.until.map(|until| Time(0).plus_seconds(until - 1).day(&asker.firm.zone)),
            limit: Limit::in_force(facts),
            ..NewGrant::to(asker.firm.record.id, assignee(asker))
        };
        let administers =
            given_by(given).any(|capability| [PEOPLE_MANAGE, ACCOUNTS_MANAGE].contains(&capability.key.as_str()));
        Remedy { grant, scope_is_open, adds, administers }
    }
}

fn assignee(asker: &Principal) -> Assignee {
    match asker.subject.kind {
        sdk::SubjectKind::Account => Assignee::Account(asker.id),
        sdk::SubjectKind::ServiceKey => Assignee::ServiceKey(asker.id),
    }
}

/// Where someone works already: the scopes of their grants, and the units above their teams.
fn places_of(asker: &Principal, now: Time) -> Vec<UnitRef> {
    let scopes = asker.holdings().filter(|held| held.is_current(now)).filter_map(|held| held.grant.scope.clone());
    let teams = asker.subject.teams.iter().map(|key| UnitRef { kind: "team".to_owned(), key: key.clone() });
    scopes.chain(teams.flat_map(|team| asker.model.units.covered_by(&team))).take(MAX_PLACES).collect()
}

impl NewGrant {
    /// As a policy would see it in the holder's firm. `None` if its scope is not a known unit.
    pub fn supposed_for(&self, holder: &Principal) -> Option<sdk::Grant> {
        let scope = match self.scope_unit_id {
            Some(id) => Some(holder.model.units.get(id)?.reference()),
            None => None,
        };
        let in_capitals = |limit: sdk::Limit| sdk::Limit { currency: limit.currency.to_ascii_uppercase(), ..limit };
        Some(sdk::Grant {
            id: "supposed".to_owned(),
            roles: self.roles.clone(),
            capabilities: self.capabilities.clone(),
            scope,
            from: self.effective_date.map(|day| day.start(&holder.firm.zone)),
            until: self.expiry_date.map(|day| day.end(&holder.firm.zone)),
            limit: self.limit.as_ref().map(Limit::facts).map(in_capitals),
            source: None,
            attributes: self.attributes.clone(),
            identifiers: self.identifiers.clone(),
        })
    }
}
