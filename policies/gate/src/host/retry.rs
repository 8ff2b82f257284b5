//! Whether a logged request would pass now, and with which grant it would.

use cba_directory::{
    Actor, Result,
    access::grants::{Need, NewGrant, Remedy},
    policies::{Attempt, PolicyAnswer},
};
use uuid::Uuid;

use super::{
    Answer, Ending, Outcome,
    rehearsal::{Hour, Rehearsal},
};
use crate::{Gate, route::router_of};

/// Each one that is tried is a call of every policy.
const MAX_TRIED: usize = 40;
const MAX_ROLES: usize = 4;

#[derive(Clone, Debug, Default)]
pub struct Retrial {
    pub ending: Ending,
    /// Allowed, but only for some rows or amounts.
    pub is_partial: bool,
    pub policies: Vec<PolicyAnswer>,
}

impl Gate {
    pub async fn retry(&self, attempt: &Attempt) -> Result<Retrial> {
        self.retry_with(attempt, None, None).await
    }

    /// As if the person held `grant` too, and were a member of `team`.
    pub async fn retry_with(&self, attempt: &Attempt, grant: Option<&NewGrant>, team: Option<Uuid>) -> Result<Retrial> {
        let rehearsal = match self.rehearse(attempt).await? {
            Ok(rehearsal) => rehearsal,
            Err(ending) => return Ok(Retrial { ending, ..Retrial::default() }),
        };
        let (principal, policies) = (&rehearsal.question.principal, self.policies.current().await?);
        let subject = grant.and_then(|grant| Some(principal.with_grant(grant.supposed_for(principal)?, team)));
        let (outcome, answers) = rehearsal.ask(&policies, subject.as_ref());
        Ok(Retrial {
            ending: Ending::from(&outcome),
            is_partial: matches!(outcome, Outcome::Allowed(Some(_))),
            policies: answers.iter().map(Answer::record).collect(),
        })
    }

    /// The few narrowest grants that the actor may give, and that the primary policies would then allow the request
    /// by. There are none if those allow it already, since what another policy refuses no grant can give.
    pub async fn remedies(&self, actor: &Actor, attempt: &Attempt) -> Result<Vec<Remedy>> {
        let Ok(rehearsal) = self.rehearse(attempt).await? else { return Ok(Vec::new()) };
        let (question, policies) = (&rehearsal.question, self.policies.current().await?);
        let (principal, resource) = (&question.principal, &question.resource);
        let need = Need { capability: &question.capability, resource };
        let mut remedies = self.directory.remedies(actor, principal, need).await?;

        let is_granted = |grant| {
            let subject = Option::map(grant, |grant| principal.with_grant(grant, None));
            let mut answers = rehearsal.ask(&policies, subject.as_ref()).1;
            answers.retain(|answer| answer.label.primary);
            Outcome::of(&answers, resource.applies_obligations, &principal.model.units).is_allowed()
        };
        if is_granted(None) {
            return Ok(Vec::new());
        }
        let (mut tried, mut roles) = (0, 0);
        remedies.retain(|Remedy { grant, .. }| {
            let is_role = !grant.roles.is_empty();
            tried += 1;
            let has_room = !is_role || (tried <= MAX_TRIED && roles < MAX_ROLES);
            let is_kept = has_room && is_granted(grant.supposed_for(principal));
            roles += usize::from(is_role && is_kept);
            is_kept
        });
        Ok(remedies)
    }

    async fn rehearse(&self, attempt: &Attempt) -> Result<Result<Rehearsal, Ending>> {
        let principal = self.directory.principal(attempt.user_id, attempt.firm_id).await?.ok_or(Ending::NotAMember);
        Ok(principal.and_then(|who| Rehearsal::new(&self.directory, &who, router_of(&who), attempt, Hour::Now)))
    }
}
