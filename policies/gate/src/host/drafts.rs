//! A module with settings, before it is a version: checking it, trying it, and storing it.

use std::sync::Arc;

use cba_directory::{
    Actor, Error, Kind, Result, Text,
    policies::{NewVersion, PolicyVersion},
    sha256_hex, text,
};
use cba_policy_runtime::{Failure, Module, Policy, Rejected, Shipped};
use cba_policy_sdk::{Decision, Fault};
use serde_json::{Value, json};

use super::compiler;
use crate::Gate;

pub enum ModuleSource {
    Wasm(Vec<u8>),
    /// A shipped module's name, or the SHA-256 of a shipped or a stored one.
    Named(String),
}

pub struct Draft {
    pub module: ModuleSource,
    pub settings: Option<Value>,
}

struct Checked {
    wasm: Vec<u8>,
    module: Arc<Module>,
    policy: Arc<Policy>,
}

impl Gate {
    /// Compiles the module and tries it, with its settings, on sample inputs before storing it. It activates nothing.
    pub async fn upload_policy(&self, actor: &Actor, name: &str, draft: Draft) -> Result<PolicyVersion> {
        let given = draft.settings.clone();
        let Checked { wasm, module, .. } = self.check(actor, draft).await?;
        let version = NewVersion {
            module: &wasm,
            module_name: Shipped::all().into_iter().find(|shipped| shipped.wasm == wasm).map(|shipped| shipped.name),
            settings_schema: module.settings_schema(),
            settings: module.settings_schema().map(|_| given.unwrap_or_else(|| json!({}))),
        };
        self.directory.add_policy_version(actor, name, version).await
    }

    /// What the draft would answer to a recorded input. Nothing is stored.
    pub async fn try_policy(&self, actor: &Actor, draft: Draft, input: String) -> Result<Result<Decision, Failure>> {
        let Checked { policy, .. } = self.check(actor, draft).await?;
        Ok(tokio::task::spawn_blocking(move || policy.decide(input.as_bytes())).await?)
    }

    async fn check(&self, actor: &Actor, Draft { module, settings }: Draft) -> Result<Checked> {
        actor.require_csa()?;
        let wasm = match module {
            ModuleSource::Wasm(wasm) => wasm,
            ModuleSource::Named(name) => self.named_module(actor, &name).await?,
        };
        let module = match self.policies.at_hand(&sha256_hex(&wasm)) {
            Some(module) => module,
            None => compiler::compile(wasm.clone()).await?.map_err(refusal)?,
        };
        let policy = compiler::configure(Ok(module.clone()), settings).await?.map_err(refusal)?;
        Ok(Checked { wasm, module, policy })
    }

    async fn named_module(&self, actor: &Actor, name: &str) -> Result<Vec<u8>> {
        if let Some(shipped) = Shipped::named(name) {
            return Ok(shipped.wasm.to_vec());
        }
        let unknown = || Error::invalid("module", text!("unknown-module"));
        if name.len() != 64 || !name.bytes().all(|byte| byte.is_ascii_hexdigit()) {
            return Err(unknown());
        }
        let digest = name.to_ascii_lowercase();
        match self.directory.policy_module(actor, &digest).await {
            Err(error) if error.kind == Kind::NotFound => {
                let shipped = Shipped::all().into_iter().find(|shipped| sha256_hex(shipped.wasm) == digest);
                shipped.map(|shipped| shipped.wasm.to_vec()).ok_or_else(unknown)
            }
            stored => stored,
        }
    }
}

fn refusal(rejected: Rejected) -> Error {
    let whole = |detail| Error::new(Kind::Invalid, "policy_rejected", detail);
    match rejected {
        Rejected::Settings(faults) => {
            let with_fault = |error: Error, Fault { place, message }| {
                let field = if place.is_empty() { "settings".to_owned() } else { format!("settings.{place}") };
                error.with_field(field, Text::written(message.serbian(), message.english()))
            };
            faults.into_iter().fold(whole(text!("settings-rejected")), with_fault)
        }
        cause => {
            let field = if matches!(cause, Rejected::Configuration(_)) { "settings" } else { "module" };
            let detail = text!("policy-rejected", cause = cause);
            whole(detail.clone()).with_field(field, detail)
        }
    }
}
