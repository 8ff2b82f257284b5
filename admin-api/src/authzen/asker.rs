//! A service key asking its firm's policies.

use std::sync::Arc;

use axum::{extract::FromRequestParts, http::request::Parts};
use cba_directory::{Actor, Directory, Error, Result, Time, live::Principal, text};
use cba_gate::host::{Outcome, PolicySet, Question};
use cba_policy_sdk::UnitRef;
use cba_web::{
    App,
    api::{AnyActor, Problem},
};

use super::entities::{Entity, FIRM, USER};

/// One request's view: all its answers come from the same policies at the same moment.
#[derive(Clone)]
pub struct Asker {
    pub directory: Directory,
    pub actor: Actor,
    pub firm_id: i64,
    policies: Arc<PolicySet>,
    now: Time,
}

pub enum Verdict {
    /// With how far above the resource the nearest allowing grant's scope is.
    Permit {
        distance: usize,
    },
    Deny(String),
}

impl FromRequestParts<App> for Asker {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Self, Problem> {
        let AnyActor(actor) = AnyActor::from_request_parts(parts, app).await?;
        let firm_id = actor.key_firm().ok_or_else(Error::forbidden)?;
        let policies = app.gate.policies_in_force().await?;
        Ok(Self { directory: app.directory.clone(), actor, firm_id, policies, now: app.directory.now() })
    }
}

impl Asker {
    /// `None` alike for a name that no account has and for another firm's account.
    pub async fn principal(&self, subject: &Entity) -> Result<Option<Arc<Principal>>> {
        match self.directory.subject_named(&self.actor, self.firm_id, subject.id("subject")?).await? {
            Some(id) if subject.r#type == USER => self.directory.principal(id, self.firm_id).await,
            _ => Ok(None),
        }
    }

    pub fn ask(&self, principal: &Arc<Principal>, capability: &str, resource: &Entity) -> Result<Verdict> {
        let (kind, key) = (resource.r#type.clone(), resource.id("resource")?.to_owned());
        if !principal.model.definitions.capabilities.contains_key(capability) {
            return Ok(Verdict::Deny("there is no such capability".to_owned()));
        }
        let unit = match kind.as_str() {
            FIRM if key == self.firm_id.to_string() => None,
            kind if cba_directory::access::units::KINDS.contains(&kind) => Some(UnitRef { kind: kind.to_owned(), key }),
            _ => return Ok(Verdict::Deny("the resource is neither a unit nor the key's own firm".to_owned())),
        };
        let mut question = Question::about(principal, capability, unit, self.now);
        resource.describe(&mut question.resource);
        let answers = self.policies.ask(self.firm_id, &question.input());
        match Outcome::of(&answers, false, &principal.model.units) {
            Outcome::Allowed(_) => {
                let named: Vec<_> =
                    answers.iter().flat_map(|answer| &answer.decision).flat_map(|d| &d.grants).collect();
                let scopes: Vec<_> =
                    principal.subject.grants.iter().filter(|g| named.contains(&&g.id)).flat_map(|g| &g.scope).collect();
                let mut above = question.resource.unit.iter().flat_map(|unit| &unit.covered_by);
                Ok(Verdict::Permit { distance: above.position(|unit| scopes.contains(&unit)).unwrap_or(usize::MAX) })
            }
            Outcome::Denied(reason) => Ok(Verdict::Deny(reason)),
            Outcome::Failed => Err(Error::unavailable("policy_failed", text!("policy-failed"))),
        }
    }
}
