//! One firm's units, roles and profile table, loaded when first needed.

use std::{collections::BTreeMap, sync::Arc, time::Duration};

use cba_policy_sdk as sdk;
use tokio::sync::Mutex;

use super::{Definitions, Stamp};
use crate::{
    Directory, Result,
    model::{
        role::{self, Role},
        unit::UnitGraph,
    },
};

/// The mutex makes requests that miss together share one load.
pub type Cache = moka::sync::Cache<i64, Arc<Mutex<Option<(Stamp, Arc<FirmModel>)>>>>;

pub fn cache() -> Cache {
    Cache::builder().time_to_idle(Duration::from_secs(3600)).build()
}

#[derive(Clone)]
pub struct FirmModel {
    pub definitions: Arc<Definitions>,
    pub units: Arc<UnitGraph>,
    pub(crate) own_roles: Arc<BTreeMap<String, Role>>,
    pub(crate) profiles: Arc<BTreeMap<i64, String>>,
    route_table: Option<Arc<str>>,
}

impl FirmModel {
    pub(super) fn under(&self, definitions: Arc<Definitions>) -> Arc<Self> {
        Arc::new(Self { definitions, ..self.clone() })
    }

    /// A firm's own role takes the place of the cluster's role with the same key.
    pub fn role(&self, key: &str) -> Option<&Role> {
        self.own_roles.get(key).or_else(|| self.definitions.roles.get(key))
    }

    pub fn role_has(&self, role: &Role, key: &str) -> bool {
        let capability = self.definitions.capabilities.get(key);
        capability.is_some_and(|capability| self.definitions.role_has(role, capability, self.route_table.as_deref()))
    }

    /// A policy reads `default` as "in every role", so a catalogue's defaults are spelt out in the roles they enter.
    pub(crate) fn role_facts(&self, role: &Role) -> sdk::Role {
        let mut facts = role.definition.facts();
        for capability in self.definitions.capabilities.values().filter(|capability| capability.catalog.is_some()) {
            let enters = self.definitions.is_default_in(role, capability, self.route_table.as_deref());
            if enters && !facts.capabilities.contains(&capability.id) {
                facts.capabilities.push(capability.id.clone());
            }
        }
        facts
    }

    /// As it would be once this role of the firm is saved.
    pub(crate) fn with_role(&self, role: &Role) -> Self {
        let mut model = self.clone();
        Arc::make_mut(&mut model.own_roles).insert(role.definition.key.clone(), role.clone());
        model
    }

    /// The firm-wide grant that a profile stands for, if the profile table has it.
    pub(crate) fn profile_grant(&self, profile: i64) -> Option<sdk::Grant> {
        let roles = vec![self.profiles.get(&profile)?.clone()];
        Some(sdk::Grant { id: format!("profile:{profile}"), roles, ..Default::default() })
    }

    /// Whether the role came with a catalogue other than those that the firm's route table draws on.
    pub fn is_foreign(&self, role: &Role) -> bool {
        let is_used = |catalog: &str| self.definitions.uses_catalog(self.route_table.as_deref(), catalog);
        let uses_any = || self.definitions.roles.values().filter_map(|role| role.catalog.as_deref()).any(is_used);
        role.catalog.as_deref().is_some_and(|catalog| !is_used(catalog) && uses_any())
    }

    pub fn roles(&self) -> impl Iterator<Item = &Role> {
        let inherited = self.definitions.roles.iter().filter(|(key, _)| !self.own_roles.contains_key(*key));
        self.own_roles.values().chain(inherited.map(|(_, role)| role))
    }
}

impl Directory {
    pub async fn firm_model(&self, firm_id: i64) -> Result<Arc<FirmModel>> {
        let live = &self.0.live;
        let slot = live.models.get_with(firm_id, Arc::default);
        let mut slot = slot.lock().await;
        let stamp = live.generations.firm_stamp(firm_id);
        if let Some((loaded_under, model)) =
            slot.as_mut().filter(|(loaded_under, _)| loaded_under.has_records_of(stamp))
        {
            if *loaded_under != stamp {
                (*loaded_under, *model) = (stamp, model.under(self.definitions()));
            }
            return Ok(model.clone());
        }
        let conn = &mut self.read().await?;
        let profiles = sql!("SELECT profile_id, role_key FROM cba_profiles WHERE firid = $1", firm_id);
        let route_table = sql!("SELECT route_table FROM cba_firms WHERE firid = $1", firm_id);
        let model = Arc::new(FirmModel {
            definitions: self.definitions(),
            units: Arc::new(UnitGraph::load(conn, firm_id).await?),
            own_roles: Arc::new(role::load(conn, Some(firm_id)).await?),
            profiles: Arc::new(profiles.all::<(i64, String)>(conn).await?.into_iter().collect()),
            route_table: route_table.values::<Option<String>>(conn).await?.pop().flatten().map(Arc::from),
        });
        *slot = Some((stamp, model.clone()));
        Ok(model)
    }
}
