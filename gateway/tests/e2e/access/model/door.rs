//! The two ways in which a model asks for a decision.

use std::sync::Arc;

use cba_directory::{
    Kind, Result,
    access::routes::{PathMode, RequestPath},
};
use cba_gate::{Gate, RequestFacts};

use crate::{
    access::{approves, reads},
    harness::{Member, World},
};

pub enum Door {
    Proxy,
    /// The proxy's own steps and caches, on the gateway's directory, without the sockets and the decision log.
    Gate(Arc<Gate>),
}

impl Door {
    pub async fn gate(world: &World) -> Self {
        let directory = world.node.gateway().directory().clone();
        Self::Gate(Gate::start(directory, &prometheus::Registry::new()).await.unwrap())
    }

    /// Whether they may approve this many euros in the unit or, with no amount, read its orders.
    pub async fn allows(&self, member: &Member, unit: usize, amount: Option<u32>) -> bool {
        match (self, amount) {
            (Self::Proxy, None) => reads(member, &unit.to_string()).await,
            (Self::Proxy, Some(total)) => approves(member, &unit.to_string(), &total.to_string()).await,
            (Self::Gate(gate), _) => match ask(gate, member.api.token(), unit, amount).await {
                Ok(()) => true,
                Err(refusal) if refusal.kind == Kind::Forbidden => false,
                Err(error) => panic!("{}: {error}", error.code),
            },
        }
    }
}

async fn ask(gate: &Gate, token: &str, unit: usize, amount: Option<u32>) -> Result<()> {
    let path = format!("/units/{unit}/orders");
    let body = amount.map(|total| format!(r#"{{"total":"{total}","currency":"EUR"}}"#));
    let (caller, path) = (gate.authenticate(token).await?, RequestPath::read(&path, PathMode::Canonical)?);
    let matched = gate.route(&caller, if body.is_some() { "POST" } else { "GET" }, &path)?;
    let body = body.as_ref().map(String::as_bytes);
    let facts = RequestFacts { body, content_type: Some("application/json"), ..Default::default() };
    gate.reauthorize(&caller, &matched, facts).await.map(drop)
}
