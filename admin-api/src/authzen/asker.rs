//! A service key asking its firm's policies.

use std::sync::Arc;

use axum::{extract::FromRequestParts, http::request::Parts};
use cba_directory::{Actor, Directory, Error, Result, Time, live::Principal, text};
use cba_gate::{
    Evaluated, Gate, Purpose,
    host::{Outcome, PolicySet, Question, Told},
};
use cba_policy_sdk::{Message, UnitRef};
use cba_web::{
    App,
    api::{AnyActor, Problem},
};

use super::{
    entities::{Action, Entity, FIRM, USER},
    properties::Properties,
};

/// One request's view: all its answers come from the same policies at the same moment.
#[derive(Clone)]
pub struct Asker {
    pub directory: Directory,
    pub actor: Actor,
    pub firm_id: i64,
    gate: Arc<Gate>,
    policies: Arc<PolicySet>,
    now: Time,
}

#[derive(Clone, Copy)]
pub struct Asked<'a> {
    pub subject: &'a Entity,
    pub action: &'a Action,
    pub resource: &'a Entity,
    pub context: Option<&'a Properties>,
}

pub enum Verdict {
    /// With how far above the resource the nearest allowing grant's scope is.
    Permit {
        distance: usize,
    },
    Deny {
        reason: String,
        message: Option<Message>,
    },
}

impl Verdict {
    pub fn deny(reason: &str) -> Self {
        Self::Deny { reason: reason.to_owned(), message: None }
    }
}

impl FromRequestParts<App> for Asker {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Self, Problem> {
        let AnyActor(actor) = AnyActor::from_request_parts(parts, app).await?;
        let firm_id = actor.key_firm().ok_or_else(Error::forbidden)?;
        let (gate, policies) = (app.gate.clone(), app.gate.policies_in_force().await?);
        Ok(Self { directory: app.directory.clone(), actor, firm_id, gate, policies, now: app.directory.now() })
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

    /// Obligations never apply here, so a permit leaves nothing unchecked.
    pub fn ask(&self, principal: &Arc<Principal>, asked: Asked<'_>, purpose: Purpose) -> Result<Verdict> {
        let Asked { subject, action, resource, context } = asked;
        let (kind, key) = (resource.r#type.clone(), resource.id("resource")?.to_owned());
        if !principal.model.definitions.capabilities.contains_key(&action.name) {
            return Ok(Verdict::deny("there is no such capability"));
        }
        let unit = match kind.as_str() {
            FIRM if key == self.firm_id.to_string() => None,
            kind if cba_directory::access::units::KINDS.contains(&kind) => Some(UnitRef { kind: kind.to_owned(), key }),
            _ => return Ok(Verdict::deny("the resource is neither a unit nor the key's own firm")),
        };
        let told = Told {
            subject: Properties::values(subject.properties.as_ref()),
            action: Properties::values(action.properties.as_ref()),
            context: Properties::values(context),
        };
        let mut question = Question::about(principal, &action.name, unit, self.now).asked_by_service(told);
        if let Some(row) = &resource.properties {
            row.describe(&mut question.resource);
        }
        let question = Arc::new(question);
        let Evaluated { outcome, answers } = self.gate.evaluate(&self.policies, &question, purpose);
        match outcome {
            Outcome::Allowed(_) => {
                let named: Vec<_> =
                    answers.iter().flat_map(|answer| &answer.decision).flat_map(|d| &d.grants).collect();
                let scopes: Vec<_> =
                    principal.subject.grants.iter().filter(|g| named.contains(&&g.id)).flat_map(|g| &g.scope).collect();
                let mut above = question.resource.unit.iter().flat_map(|unit| &unit.covered_by);
                Ok(Verdict::Permit { distance: above.position(|unit| scopes.contains(&unit)).unwrap_or(usize::MAX) })
            }
            Outcome::Denied(reason) => Ok(Verdict::Deny { reason, message: Outcome::message(&answers).cloned() }),
            Outcome::Failed => Err(Error::unavailable("policy_failed", text!("policy-failed"))),
        }
    }
}
