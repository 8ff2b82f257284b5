//! One decision, or a batch of them.

use cba_directory::{Error, Result, text};
use cba_gate::Purpose;
use cba_web::api::{Answer, Json, Problem, ok};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json, value::RawValue};
use utoipa::ToSchema;

use super::{
    asker::{Asked, Asker, Verdict},
    entities::{Action, Entity},
    message::{Message, malformed, missing, optional_object, parse},
    properties::Properties,
};

const MAX_EVALUATIONS: usize = 1000;

/// All but `context` are required, here or as the batch's defaults.
#[derive(Default, Deserialize, ToSchema)]
pub struct Evaluation {
    #[serde(default, deserialize_with = "optional_object")]
    subject: Option<Entity>,
    #[serde(default, deserialize_with = "optional_object")]
    action: Option<Action>,
    #[serde(default, deserialize_with = "optional_object")]
    resource: Option<Entity>,
    /// Free-form.
    #[schema(value_type = Option<Object>)]
    context: Option<Properties>,
}

#[derive(Deserialize, ToSchema)]
pub struct Evaluations {
    #[serde(default, deserialize_with = "optional_object")]
    subject: Option<Entity>,
    #[serde(default, deserialize_with = "optional_object")]
    action: Option<Action>,
    #[serde(default, deserialize_with = "optional_object")]
    resource: Option<Entity>,
    /// Free-form.
    #[schema(value_type = Option<Object>)]
    context: Option<Properties>,
    #[serde(default)]
    #[schema(value_type = Vec<Evaluation>)]
    evaluations: Vec<Box<RawValue>>,
    #[serde(default, deserialize_with = "optional_object")]
    options: Option<EvaluationOptions>,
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
    /// A denial's `reason` and perhaps its `message` for the person, or in a batch the `error` of one evaluation.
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
    ok(decide(&asker, &evaluation, &Evaluation::default()).await)
}

/// Ask several things at once
#[utoipa::path(
    post, path = "/access/v1/evaluations", request_body = Evaluations,
    responses((status = OK, body = AccessDecisions))
)]
pub async fn evaluate_many(asker: Asker, Message(batch): Message<Evaluations>) -> Answer<AccessDecisions> {
    let Evaluations { subject, action, resource, context, evaluations: items, options } = batch;
    let defaults = Evaluation { subject, action, resource, context };
    if items.is_empty() {
        return ok(decide(&asker, &Evaluation::default(), &defaults).await.map(AccessDecisions::Single));
    }
    if items.len() > MAX_EVALUATIONS {
        return Err(malformed(Error::invalid("evaluations", text!("too-many-items", max = MAX_EVALUATIONS))).into());
    }
    let semantic = options.unwrap_or_default().evaluations_semantic;
    let mut evaluations = Vec::new();
    for item in items {
        // Each is read by itself, so that its faults are its own.
        let answer = async { decide(&asker, &parse(item.get().as_bytes())?, &defaults).await };
        let answer = answer.await.unwrap_or_else(|error| {
            let error = json!({"message": error.to_string(), "status": Problem::from(error).status.as_u16()});
            AccessDecision { decision: false, context: Some(json!({"error": error})) }
        });
        let is_last = matches!(
            (semantic, answer.decision),
            (Semantic::DenyOnFirstDeny, false) | (Semantic::PermitOnFirstPermit, true)
        );
        evaluations.push(answer);
        if is_last {
            break;
        }
    }
    Ok(Json(AccessDecisions::Batch { evaluations }))
}

async fn decide(asker: &Asker, own: &Evaluation, defaults: &Evaluation) -> Result<AccessDecision> {
    let asked = Asked {
        subject: own.subject.as_ref().or(defaults.subject.as_ref()).ok_or_else(|| missing("subject"))?,
        action: own.action.as_ref().or(defaults.action.as_ref()).ok_or_else(|| missing("action"))?,
        resource: own.resource.as_ref().or(defaults.resource.as_ref()).ok_or_else(|| missing("resource"))?,
        context: own.context.as_ref().or(defaults.context.as_ref()),
    };
    asked.resource.id("resource")?;
    let verdict = match asker.principal(asked.subject).await? {
        Some(principal) => asker.ask(&principal, asked, Purpose::Decision)?,
        None => Verdict::deny("the subject is not a user of this firm"),
    };
    let context = match verdict {
        Verdict::Permit { .. } => return Ok(AccessDecision { decision: true, context: None }),
        Verdict::Deny { reason, message: None } => json!({"reason": reason}),
        Verdict::Deny { reason, message: Some(message) } => {
            json!({"reason": reason, "message": {"sr": message.serbian(), "en": message.english()}})
        }
    };
    Ok(AccessDecision { decision: false, context: Some(context) })
}
