//! One decision, or a batch of them.

use cba_directory::{Error, Kind, Result, text};
use cba_web::api::{Answer, Json, Problem, ok};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use utoipa::ToSchema;

use super::{
    asker::{Asker, Verdict},
    entities::{Action, Entity, Message, missing},
};

const MAX_EVALUATIONS: usize = 1000;

/// All three are required, here or as the batch's defaults.
#[derive(Clone, Deserialize, ToSchema)]
pub struct Evaluation {
    subject: Option<Entity>,
    action: Option<Action>,
    resource: Option<Entity>,
}

#[derive(Deserialize, ToSchema)]
pub struct Evaluations {
    subject: Option<Entity>,
    action: Option<Action>,
    resource: Option<Entity>,
    #[serde(default)]
    evaluations: Vec<Evaluation>,
    #[serde(default)]
    options: EvaluationOptions,
}

#[derive(Default, Deserialize, ToSchema)]
struct EvaluationOptions {
    #[serde(default)]
    evaluations_semantic: Semantic,
}

#[derive(Clone, Copy, Default, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
enum Semantic {
    #[default]
    ExecuteAll,
    DenyOnFirstDeny,
    PermitOnFirstPermit,
}

#[derive(Serialize, ToSchema)]
pub struct AccessDecision {
    decision: bool,
    /// A denial's `reason`, or in a batch the `error` of one evaluation.
    #[serde(skip_serializing_if = "Option::is_none")]
    context: Option<Value>,
}

#[derive(Serialize, ToSchema)]
#[serde(untagged)]
pub enum AccessDecisions {
    Batch {
        evaluations: Vec<AccessDecision>,
    },
    /// For a request that lists no evaluations.
    Single(AccessDecision),
}

/// Ask whether a person may do something
#[utoipa::path(
    post, path = "/access/v1/evaluation", request_body = Evaluation,
    responses((status = OK, body = AccessDecision))
)]
pub async fn evaluate(asker: Asker, Message(evaluation): Message<Evaluation>) -> Answer<AccessDecision> {
    ok(decide(&asker, evaluation).await)
}

/// Ask several things at once
#[utoipa::path(
    post, path = "/access/v1/evaluations", request_body = Evaluations,
    responses((status = OK, body = AccessDecisions))
)]
pub async fn evaluate_many(asker: Asker, Message(batch): Message<Evaluations>) -> Answer<AccessDecisions> {
    let defaults = Evaluation { subject: batch.subject, action: batch.action, resource: batch.resource };
    if batch.evaluations.is_empty() {
        return ok(decide(&asker, defaults).await.map(AccessDecisions::Single));
    }
    if batch.evaluations.len() > MAX_EVALUATIONS {
        let too_many = Error::invalid("evaluations", text!("too-many-items", max = MAX_EVALUATIONS));
        return Err(Error { kind: Kind::Malformed, ..too_many }.into());
    }
    let mut evaluations = Vec::new();
    for own in batch.evaluations {
        let Evaluation { subject, action, resource } = defaults.clone();
        let whole = Evaluation {
            subject: own.subject.or(subject),
            action: own.action.or(action),
            resource: own.resource.or(resource),
        };
        let answer = decide(&asker, whole).await.unwrap_or_else(|error| {
            let error = json!({"message": error.to_string(), "status": Problem::from(error).status.as_u16()});
            AccessDecision { decision: false, context: Some(json!({"error": error})) }
        });
        let is_last = matches!(
            (batch.options.evaluations_semantic, answer.decision),
            (Semantic::DenyOnFirstDeny, false) | (Semantic::PermitOnFirstPermit, true)
        );
        evaluations.push(answer);
        if is_last {
            break;
        }
    }
    Ok(Json(AccessDecisions::Batch { evaluations }))
}

async fn decide(asker: &Asker, evaluation: Evaluation) -> Result<AccessDecision> {
    let subject = evaluation.subject.ok_or_else(|| missing("subject"))?;
    let action = evaluation.action.ok_or_else(|| missing("action"))?;
    let resource = evaluation.resource.ok_or_else(|| missing("resource"))?;
    resource.id("resource")?;
    let verdict = match asker.principal(&subject).await? {
        Some(principal) => asker.ask(&principal, &action.name, &resource)?,
        None => Verdict::Deny("the subject is not a user of this firm".to_owned()),
    };
    Ok(match verdict {
        Verdict::Permit { .. } => AccessDecision { decision: true, context: None },
        Verdict::Deny(reason) => AccessDecision { decision: false, context: Some(json!({"reason": reason})) },
    })
}
