//! Changes to which versions run. Each returns only once this gateway acts on it, even if that takes a compilation.

use cba_directory::{
    Actor, Result,
    policies::{Policy, PolicyPatch},
};

use crate::Gate;

impl Gate {
    pub async fn update_policy(&self, actor: &Actor, name: &str, patch: PolicyPatch) -> Result<Policy> {
        self.in_force(self.directory.update_policy(actor, name, patch).await?).await
    }

    pub async fn roll_back_policy(&self, actor: &Actor, name: &str) -> Result<Policy> {
        self.in_force(self.directory.roll_back_policy(actor, name).await?).await
    }

    async fn in_force(&self, changed: Policy) -> Result<Policy> {
        // The change is committed, so this must not report it as failed. The next request tries again.
        self.policies.settle().await.ok();
        Ok(changed)
    }
}
