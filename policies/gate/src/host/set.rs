//! The policies in force at one moment.

use std::{collections::HashMap, sync::Arc};

use cba_policy_runtime::{Module, Policy};

use super::{Answer, Version};

/// A module's digest, and the text of its settings.
pub(super) type Recipe = (String, Option<String>);

#[derive(Default)]
pub struct PolicySet {
    pub generation: u64,
    /// Primary policies first.
    pub(super) active: Vec<Arc<Version>>,
    pub(super) shadows: Vec<Arc<Version>>,
    /// Whether a shadow version has been left out until it is compiled.
    pub(super) lacks_shadows: bool,
    /// By digest.
    pub(super) modules: HashMap<String, Arc<Module>>,
    /// The next set takes these over, with their running instances.
    pub(super) configured: HashMap<Recipe, Arc<Policy>>,
}

impl PolicySet {
    pub fn active_for(&self, firm_id: i64) -> impl Iterator<Item = &Arc<Version>> {
        self.active.iter().filter(move |version| version.policy.is_bound_to(firm_id))
    }

    pub fn shadows_for(&self, firm_id: i64) -> impl Iterator<Item = &Arc<Version>> {
        self.shadows.iter().filter(move |version| version.policy.is_bound_to(firm_id))
    }

    pub fn ask(&self, firm_id: i64, input: &[u8]) -> Vec<Answer> {
        self.active_for(firm_id).map(|version| version.ask(input)).collect()
    }
}
