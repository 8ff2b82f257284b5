//! One compiled version of a policy, and its answers.

use std::sync::{Arc, LazyLock};

use cba_directory::{
    policies::{Policy, PolicyAnswer},
    sha256_hex,
};
use cba_policy_runtime::RBAC_WASM;
use cba_policy_sdk::Decision;
use prometheus::IntCounter;
use serde_json::json;

use super::compiler::Loaded;
use crate::Metrics;

static RBAC_DIGEST: LazyLock<String> = LazyLock::new(|| sha256_hex(RBAC_WASM));

pub struct Version {
    pub label: Arc<Label>,
    pub policy: Policy,
    /// It is known to read neither the path nor the client's address.
    pub(super) is_this_builds_rbac: bool,
    module: Loaded,
}

/// Apart from the module, so that a cached answer does not keep a replaced module in memory.
pub struct Label {
    pub name: String,
    pub number: i64,
    pub primary: bool,
    pub shadow: bool,
    allowed: IntCounter,
    denied: IntCounter,
    failed: IntCounter,
}

#[derive(Clone)]
pub struct Answer {
    pub label: Arc<Label>,
    /// Or why there is none.
    pub decision: Result<Arc<Decision>, String>,
}

impl Version {
    pub fn new(
        policy: &Policy,
        number: i64,
        shadow: bool,
        (digest, module): (&str, Loaded),
        metrics: &Metrics,
    ) -> Arc<Self> {
        let name = policy.name.as_str();
        let label = Label {
            name: name.to_owned(),
            number,
            primary: policy.primary,
            shadow,
            allowed: metrics.policy_decisions.with_label_values(&[name, "allow"]),
            denied: metrics.policy_decisions.with_label_values(&[name, "deny"]),
            failed: metrics.policy_failures.with_label_values(&[name]),
        };
        Arc::new(Self {
            label: Arc::new(label),
            policy: policy.clone(),
            is_this_builds_rbac: digest == RBAC_DIGEST.as_str(),
            module,
        })
    }

    pub fn may_read_path(&self, capability: &str) -> bool {
        !self.is_this_builds_rbac && self.module.as_ref().is_ok_and(|module| module.may_read_path(capability))
    }

    pub fn may_read_client_address(&self, capability: &str) -> bool {
        !self.is_this_builds_rbac && self.module.as_ref().is_ok_and(|module| module.may_read_client_address(capability))
    }

    pub fn ask(&self, input: &[u8]) -> Answer {
        let decision = match &self.module {
            Ok(module) => module.decide(input).map(Arc::new).map_err(|failure| failure.to_string()),
            Err(rejected) => Err(rejected.to_string()),
        };
        Answer { label: self.label.clone(), decision }
    }

    /// The answers as they would be with this version's in the place of its policy's active one.
    pub fn ask_instead(&self, input: &[u8], active: &[Answer]) -> Vec<Answer> {
        let mut answers = active.to_vec();
        match answers.iter_mut().find(|answer| answer.label.name == self.label.name) {
            Some(own) => *own = self.ask(input),
            None => answers.push(self.ask(input)),
        }
        answers
    }
}

impl Answer {
    /// The Unix second from which the policy must be asked again.
    pub fn reusable_until(&self) -> i64 {
        self.decision.as_ref().ok().and_then(|decision| decision.reusable_until).unwrap_or(i64::MIN)
    }

    pub fn count(&self) {
        match &self.decision {
            Ok(decision) if decision.allow => self.label.allowed.inc(),
            Ok(_) => self.label.denied.inc(),
            Err(_) => self.label.failed.inc(),
        }
    }

    /// Roughly the bytes that it keeps alive.
    pub fn weight(&self) -> usize {
        let Ok(decision) = &self.decision else { return 256 };
        // It is kept once more in the refusal.
        let message = decision.message.as_ref().map_or(0, |message| 2 * (message.sr.len() + message.en.len()));
        let conditions = decision.obligations.iter().flat_map(|obligations| &obligations.any_of);
        let keys =
            conditions.map(|condition| 4 + condition.units.iter().flatten().map(|(_, keys)| keys.len()).sum::<usize>());
        let values = decision.cause.iter().flat_map(|cause| &cause.values);
        let cause: usize = values.map(|(name, value)| 64 + name.len() + value.len()).sum();
        256 + cause
            + message
            + decision.reason.as_ref().map_or(0, String::len)
            + 64 * (decision.grants.len() + keys.sum::<usize>())
    }

    pub fn record(&self) -> PolicyAnswer {
        let decision = self.decision.as_deref().ok().cloned().unwrap_or_default();
        PolicyAnswer {
            policy: self.label.name.clone(),
            version: self.label.number,
            primary: self.label.primary,
            shadow: self.label.shadow,
            allow: decision.allow,
            reason: decision.reason,
            grants: decision.grants,
            cause: decision.cause,
            obligations: decision.obligations.map(|obligations| json!(obligations)),
            message: decision.message,
            failure: self.decision.as_ref().err().cloned(),
        }
    }
}
