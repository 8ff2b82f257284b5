//! The modules that a version can be made from.

use cba_directory::{Actor, Page, Paging, Result, policies::PolicyModule, sha256_hex};
use cba_policy_runtime::Shipped;

use crate::Gate;

impl Gate {
    /// The shipped ones first. It compiles none of them.
    pub async fn policy_modules(&self, actor: &Actor, paging: &Paging) -> Result<Page<PolicyModule>> {
        let mut stored = self.directory.stored_modules(actor).await?;
        let mut modules = Vec::new();
        for Shipped { name, wasm, settings_schema } in Shipped::all() {
            let sha256 = sha256_hex(wasm);
            let in_use = stored.extract_if(.., |module| module.sha256 == sha256);
            modules.push(PolicyModule {
                name: Some(name.to_owned()),
                policies: in_use.flat_map(|module| module.policies).collect(),
                size: wasm.len() as i64,
                settings_schema: settings_schema.map(serde_json::from_str).transpose()?,
                sha256,
            });
        }
        modules.extend(stored);
        paging.apply(modules, |module| {
            format!("{} {} {}", module.name.as_deref().unwrap_or_default(), module.sha256, module.policies.join(" "))
        })
    }
}
