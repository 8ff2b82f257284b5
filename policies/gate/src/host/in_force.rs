//! Keeps the compiled policies equal to the stored ones, and swaps them all at once.
//!
//! No request waits for a compiler. When a change needs a module that is not at hand, the set from before the change
//! goes on deciding, whole, until the new one is ready.

use std::{
    collections::{BTreeSet, HashMap},
    sync::{
        Arc, Weak,
        atomic::{AtomicU64, Ordering},
    },
};

use arc_swap::ArcSwap;
use cba_directory::{
    Actor, Directory, Kind, Result,
    policies::{Policy, PolicyVersion},
};
use cba_policy_runtime::{Module, RBAC_WASM, Rejected};
use tokio::{runtime::Handle, sync::Mutex};

use super::{
    PolicySet, Version,
    compiler::{self, Compiled, Loaded},
};
use crate::Metrics;

/// By digest.
type Modules = HashMap<String, Compiled>;
/// No policy generation is 0 once the directory is open.
const NO_GENERATION: u64 = 0;

pub struct PolicyHost {
    directory: Directory,
    metrics: Metrics,
    set: ArcSwap<PolicySet>,
    /// The generation that waits for a compiler.
    awaited: AtomicU64,
    reloading: Mutex<()>,
    home: Handle,
}

/// A version that the stored policies put in force, or in shadow.
struct Wanted {
    policy: Policy,
    version: PolicyVersion,
    shadow: bool,
    /// `None` until it is compiled.
    module: Option<Compiled>,
}

impl PolicyHost {
    pub async fn start(directory: Directory, metrics: Metrics) -> Result<Arc<Self>> {
        directory.install_shipped_policy(RBAC_WASM).await?;
        let host = Arc::new(Self {
            set: ArcSwap::default(),
            awaited: AtomicU64::new(NO_GENERATION),
            reloading: Mutex::default(),
            home: Handle::current(),
            directory,
            metrics,
        });
        host.settle().await?;
        tokio::spawn(follow(Arc::downgrade(&host), host.directory.changes()));
        Ok(host)
    }

    /// Once this gateway knows of a change, a request waits for the swap, unless that needs a compiler.
    pub async fn current(self: &Arc<Self>) -> Result<Arc<PolicySet>> {
        let (set, generation) = (self.set.load_full(), self.directory.policy_generation());
        if set.generation == generation || self.awaited.load(Ordering::SeqCst) == generation {
            return Ok(set);
        }
        self.home.spawn(self.clone().swap_or_compile()).await?
    }

    /// Returns once every change that this gateway knows of is in force, however long compiling takes.
    pub async fn settle(&self) -> Result<()> {
        let mut compiled = Modules::new();
        loop {
            let turn = self.reloading.lock().await;
            let missing = self.reload(self.directory.policy_generation(), &compiled).await?;
            drop(turn);
            if missing.is_empty() {
                return Ok(());
            }
            for digest in missing {
                let module = match self.module(&digest).await {
                    // Its policy has been deleted since, which the next round finds.
                    Err(error) if error.kind == Kind::NotFound => Err(Rejected::NotWasm),
                    module => module?,
                };
                compiled.insert(digest, module);
            }
        }
    }

    /// Any stored version, compiled but not in force.
    pub async fn candidate(&self, policy: &Policy, number: i64) -> Result<Arc<Version>> {
        let version = self.directory.policy_version(&Actor::system(), &policy.name, number).await?;
        let loaded = compiler::configure(self.module(&version.sha256).await?, version.settings().cloned()).await?;
        Ok(Version::new(policy, number, true, (&version.sha256, loaded), &self.metrics))
    }

    pub(super) fn at_hand(&self, digest: &str) -> Option<Arc<Module>> {
        self.set.load().modules.get(digest).cloned().or_else(|| compiler::recall(digest))
    }

    async fn module(&self, digest: &str) -> Result<Compiled> {
        match self.at_hand(digest) {
            Some(module) => Ok(Ok(module)),
            None => compiler::compile(self.directory.policy_module(&Actor::system(), digest).await?).await,
        }
    }

    async fn swap_or_compile(self: Arc<Self>) -> Result<Arc<PolicySet>> {
        let _turn = self.reloading.lock().await;
        let generation = self.directory.policy_generation();
        let is_handled = [self.set.load().generation, self.awaited.load(Ordering::SeqCst)].contains(&generation);
        if !is_handled && !self.reload(generation, &Modules::new()).await?.is_empty() {
            self.awaited.store(generation, Ordering::SeqCst);
            let host = self.clone();
            tokio::spawn(async move {
                host.settle().await.ok();
                // After a failure the next request tries again, rather than go on with the old set.
                host.awaited.compare_exchange(generation, NO_GENERATION, Ordering::SeqCst, Ordering::SeqCst).ok();
            });
        }
        Ok(self.set.load_full())
    }

    /// Swaps if every active version's module is at hand. Returns the digests of the modules that are not.
    async fn reload(&self, generation: u64, compiled: &Modules) -> Result<BTreeSet<String>> {
        let old = self.set.load_full();
        if old.generation == generation && !old.lacks_shadows {
            return Ok(BTreeSet::new());
        }
        let wanted = match self.wanted(compiled).await {
            // A policy was deleted between reading the list and reading its version.
            Err(error) if error.kind == Kind::NotFound => self.wanted(compiled).await?,
            wanted => wanted?,
        };
        let (ready, missing): (Vec<_>, Vec<_>) = wanted.into_iter().partition(|wanted| wanted.module.is_some());
        let missing_active: BTreeSet<_> =
            missing.iter().filter(|wanted| !wanted.shadow).map(|wanted| wanted.version.sha256.clone()).collect();
        if !missing_active.is_empty() {
            return Ok(missing_active);
        }
        let mut set = PolicySet { generation, lacks_shadows: !missing.is_empty(), ..Default::default() };
        for wanted in ready {
            self.add(&mut set, &old, wanted).await?;
        }
        if old.generation == generation {
            // Only shadows join. Cached answers go by the generation, so its active versions must never change.
            set.active.clone_from(&old.active);
        }
        self.publish(set, &old);
        Ok(missing.into_iter().map(|wanted| wanted.version.sha256).collect())
    }

    async fn wanted(&self, compiled: &Modules) -> Result<Vec<Wanted>> {
        let mut wanted = Vec::new();
        for policy in self.directory.all_policies().await? {
            for (number, shadow) in [(policy.active_version, false), (policy.shadow_version, true)] {
                let Some(number) = number else { continue };
                let version = self.directory.policy_version(&Actor::system(), &policy.name, number).await?;
                let module = self.at_hand(&version.sha256).map(Ok).or_else(|| compiled.get(&version.sha256).cloned());
                wanted.push(Wanted { policy: policy.clone(), version, shadow, module });
            }
        }
        Ok(wanted)
    }

    async fn add(&self, set: &mut PolicySet, old: &PolicySet, wanted: Wanted) -> Result<()> {
        let Wanted { policy, version, shadow, module: Some(module) } = wanted else { return Ok(()) };
        let (digest, number) = (&version.sha256, version.version);
        set.modules.extend(module.clone().ok().map(|module| (digest.clone(), module)));
        let recipe = (digest.clone(), version.settings().map(ToString::to_string));
        let loaded: Loaded = match set.configured.get(&recipe).or(old.configured.get(&recipe)).cloned() {
            Some(running) => Ok(running),
            None => compiler::configure(module, version.settings().cloned()).await?,
        };
        match &loaded {
            Ok(running) => drop(set.configured.insert(recipe, running.clone())),
            Err(cause) => {
                tracing::error!(policy = policy.name, version = number, %cause, "a stored policy cannot be loaded")
            }
        }
        let version = Version::new(&policy, number, shadow, (digest, loaded), &self.metrics);
        if shadow { &mut set.shadows } else { &mut set.active }.push(version);
        Ok(())
    }

    fn publish(&self, set: PolicySet, old: &PolicySet) {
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
        for (digest, module) in old.modules.iter().filter(|(digest, _)| !set.modules.contains_key(*digest)) {
            compiler::remember(digest.clone(), module.clone());
        }
        self.set.store(Arc::new(set));
    }

    async fn compile_latest(&self, policy: &Policy) -> Result<Compiled> {
        let version = self.directory.policy_version(&Actor::system(), &policy.name, policy.latest_version).await?;
        self.module(&version.sha256).await
    }
}

/// Swaps without waiting for a request, and compiles each new upload ahead, so that its activation is instant.
async fn follow(host: Weak<PolicyHost>, mut changes: tokio::sync::watch::Receiver<i64>) {
    let (mut prepared, mut latest) = (NO_GENERATION, None::<HashMap<String, i64>>);
    while let Some(host) = host.upgrade() {
        let generation = host.directory.policy_generation();
        if host.settle().await.is_ok()
            && generation != prepared
            && let Ok(policies) = host.directory.all_policies().await
        {
            prepared = generation;
            for policy in policies
                .iter()
                .filter(|p| latest.as_ref().is_some_and(|seen| seen.get(&p.name) != Some(&p.latest_version)))
            {
                host.compile_latest(policy).await.ok();
            }
            latest = Some(policies.into_iter().map(|policy| (policy.name, policy.latest_version)).collect());
        }
        drop(host);
        if changes.changed().await.is_err() {
            return;
        }
    }
}
