//! Keeps the compiled policies equal to the stored ones, and swaps them all at once.

use std::{
    collections::HashMap,
    sync::{Arc, Weak},
};

use arc_swap::ArcSwap;
use cba_directory::{
    Actor, Directory, Error, Kind, Result,
    policies::{Policy, PolicyVersion},
    text,
};
use cba_policy_runtime::{self as runtime, RBAC_WASM};
use tokio::{runtime::Handle, sync::Mutex};

use super::{
    Version,
    compiler::{self, Module},
};
use crate::{Gate, Metrics};

#[derive(Clone, Default)]
pub struct PolicySet {
    pub generation: u64,
    /// Primary policies first.
    active: Vec<Arc<Version>>,
    shadows: Vec<Arc<Version>>,
    /// Shadow versions that have yet to be compiled. No request waits for them.
    uncompiled: Vec<(Policy, i64)>,
    /// By digest.
    modules: HashMap<String, Arc<runtime::Policy>>,
}

impl PolicySet {
    pub fn active_for(&self, firm_id: i64) -> impl Iterator<Item = &Arc<Version>> {
        self.active.iter().filter(move |version| version.policy.is_bound_to(firm_id))
    }

    pub fn shadows_for(&self, firm_id: i64) -> impl Iterator<Item = &Arc<Version>> {
        self.shadows.iter().filter(move |version| version.policy.is_bound_to(firm_id))
    }

    pub fn ask(&self, firm_id: i64, input: &[u8]) -> Vec<super::Answer> {
        self.active_for(firm_id).map(|version| version.ask(input)).collect()
    }

    fn add(
        &mut self,
        policy: &Policy,
        number: i64,
        shadow: bool,
        (digest, module): (String, Module),
        metrics: &Metrics,
    ) {
        self.modules.extend(module.clone().ok().map(|module| (digest.clone(), module)));
        let version = Version::new(policy, number, shadow, (digest, module), metrics);
        if shadow { &mut self.shadows } else { &mut self.active }.push(version);
    }
}

pub struct PolicyHost {
    directory: Directory,
    metrics: Metrics,
    set: ArcSwap<PolicySet>,
    reloading: Mutex<()>,
    home: Handle,
}

impl PolicyHost {
    pub async fn start(directory: Directory, metrics: Metrics) -> Result<Arc<Self>> {
        directory.install_shipped_policy(RBAC_WASM).await?;
        let host = Arc::new(Self {
            set: ArcSwap::default(),
            reloading: Mutex::default(),
            home: Handle::current(),
            directory,
            metrics,
        });
        host.current().await?;
        tokio::spawn(follow(Arc::downgrade(&host), host.directory.changes()));
        Ok(host)
    }

    /// Once this gateway knows of a change, no request is decided without it: a request waits for the swap.
    pub async fn current(self: &Arc<Self>) -> Result<Arc<PolicySet>> {
        let set = self.set.load_full();
        if set.generation == self.directory.policy_generation() {
            return Ok(set);
        }
        let host = self.clone();
        self.home.spawn(async move { host.reload().await }).await?
    }

    /// Any stored version, compiled but not in force.
    pub async fn candidate(&self, policy: &Policy, number: i64) -> Result<Arc<Version>> {
        Ok(Version::new(policy, number, true, self.stored_module(&policy.name, number).await?, &self.metrics))
    }

    async fn reload(&self) -> Result<Arc<PolicySet>> {
        let _turn = self.reloading.lock().await;
        let generation = self.directory.policy_generation();
        if self.set.load().generation == generation {
            return Ok(self.set.load_full());
        }
        let set = match self.load(generation).await {
            // A policy was deleted between reading the list and reading its module.
            Err(error) if error.kind == Kind::NotFound => self.load(generation).await?,
            loaded => loaded?,
        };
        Ok(self.publish(set))
    }

    async fn attach_shadows(&self, set: &PolicySet) -> Result<()> {
        let mut whole = set.clone();
        for (policy, number) in std::mem::take(&mut whole.uncompiled) {
            whole.add(&policy, number, true, self.stored_module(&policy.name, number).await?, &self.metrics);
        }
        let _turn = self.reloading.lock().await;
        if self.set.load().generation == whole.generation {
            self.publish(whole);
        }
        Ok(())
    }

    fn publish(&self, set: PolicySet) -> Arc<PolicySet> {
        self.publish_versions(&set);
        let set = Arc::new(set);
        for (digest, module) in &self.set.swap(set.clone()).modules {
            compiler::remember(digest.clone(), module.clone());
        }
        set
    }

    async fn load(&self, generation: u64) -> Result<PolicySet> {
        let mut set = PolicySet { generation, ..Default::default() };
        for policy in self.directory.all_policies().await? {
            for (number, shadow) in [(policy.active_version, false), (policy.shadow_version, true)] {
                let Some(number) = number else { continue };
                if shadow && self.module_at_hand(&policy.name, number).await?.1.is_none() {
                    set.uncompiled.push((policy.clone(), number));
                } else {
                    set.add(&policy, number, shadow, self.stored_module(&policy.name, number).await?, &self.metrics);
                }
            }
        }
        Ok(set)
    }

    fn publish_versions(&self, set: &PolicySet) {
        let old = self.set.load();
        for (gauge, old, new) in [
            (&self.metrics.policy_version, &old.active, &set.active),
            (&self.metrics.shadow_version, &old.shadows, &set.shadows),
        ] {
            for gone in old.iter().filter(|old| !new.iter().any(|new| new.label.name == old.label.name)) {
                gauge.remove_label_values(&[&gone.label.name]).ok();
            }
            for label in new.iter().map(|version| &version.label) {
                gauge.with_label_values(&[&label.name]).set(label.number);
                self.metrics.shadow_mismatches.with_label_values(&[&label.name]);
            }
        }
    }

    /// The version's digest, and its module if that needs no compiling.
    async fn module_at_hand(&self, name: &str, number: i64) -> Result<(String, Option<Arc<runtime::Policy>>)> {
        let digest = self.directory.policy_version(&Actor::system(), name, number).await?.sha256;
        let module = self.set.load().modules.get(&digest).cloned().or_else(|| compiler::recall(&digest));
        Ok((digest, module))
    }

    async fn stored_module(&self, name: &str, number: i64) -> Result<(String, Module)> {
        let (digest, at_hand) = self.module_at_hand(name, number).await?;
        let module = match at_hand {
            Some(module) => Ok(module),
            None => compiler::compile(self.directory.policy_module(&Actor::system(), name, number).await?).await?,
        };
        if let Err(cause) = &module {
            tracing::error!(policy = name, version = number, %cause, "a stored policy cannot be loaded");
        }
        Ok((digest, module))
    }
}

/// Swaps without waiting for a request, and compiles each new upload ahead, so that its activation is instant.
async fn follow(host: Weak<PolicyHost>, mut changes: tokio::sync::watch::Receiver<i64>) {
    let (mut prepared, mut latest) = (0, None::<HashMap<String, i64>>);
    while let Some(host) = host.upgrade() {
        if let Ok(set) = host.current().await
            && set.generation != prepared
            && (set.uncompiled.is_empty() || host.attach_shadows(&set).await.is_ok())
            && let Ok(policies) = host.directory.all_policies().await
        {
            prepared = set.generation;
            for policy in policies
                .iter()
                .filter(|p| latest.as_ref().is_some_and(|seen| seen.get(&p.name) != Some(&p.latest_version)))
            {
                host.stored_module(&policy.name, policy.latest_version).await.ok();
            }
            latest = Some(policies.into_iter().map(|policy| (policy.name, policy.latest_version)).collect());
        }
        drop(host);
        if changes.changed().await.is_err() {
            return;
        }
    }
}

impl Gate {
    /// Compiles the module and tries it on sample inputs before storing it. It activates nothing.
    pub async fn upload_policy(&self, actor: &Actor, name: &str, wasm: Vec<u8>) -> Result<PolicyVersion> {
        actor.require_csa()?;
        if let Err(cause) = compiler::compile(wasm.clone()).await? {
            return Err(Error {
                code: "policy_rejected",
                ..Error::invalid("module", text!("policy-rejected", cause = cause))
            });
        }
        self.directory.add_policy_version(actor, name, &wasm).await
    }
}
