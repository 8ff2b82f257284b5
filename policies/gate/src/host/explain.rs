//! Says how a request would be decided, and why, without making it.

use std::net::IpAddr;

use cba_directory::{
    Actor, Error, Kind, Result, Time,
    access::{
        grants::Grant,
        routes::{PathFault, PathMode, RequestPath, Rule},
    },
    policies::PolicyAnswer,
    text,
};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use utoipa::ToSchema;
use uuid::Uuid;

use super::{Outcome, Question};
use crate::{Gate, RequestFacts, Unroutable, find_route};

#[derive(Clone, Debug, Default, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct ExplainRequest {
    /// An account, or a service key.
    pub user_id: Uuid,
    pub firm_id: i64,
    pub method: String,
    /// With its query, if the rule reads that.
    pub path: String,
    /// The request's JSON body, if the rule reads it.
    #[schema(value_type = Option<Value>)]
    pub body: Option<Box<RawValue>>,
    #[schema(value_type = Option<String>)]
    pub client_address: Option<IpAddr>,
    /// Now unless given.
    pub time: Option<Time>,
}

/// How a request ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Ending {
    Allowed,
    NotAMember,
    NoRule,
    Archive,
    #[default]
    Denied,
    PolicyFailed,
    /// Only for a logged request, when its rule reads something that the log did not keep.
    Unknown,
}

impl From<&Outcome> for Ending {
    fn from(outcome: &Outcome) -> Self {
        match outcome {
            Outcome::Allowed(_) => Self::Allowed,
            Outcome::Denied(_) => Self::Denied,
            Outcome::Failed => Self::PolicyFailed,
        }
    }
}

#[derive(Clone, Debug, Default, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Explanation {
    pub allow: bool,
    /// `allowed`, `not_a_member`, `no_rule`, `archive`, `denied` or `policy_failed`.
    #[schema(value_type = String)]
    pub outcome: Ending,
    /// In English: the grant that allowed it, or what was missing.
    pub reason: String,
    /// In canonical form.
    pub path: String,
    pub rule: Option<Rule>,
    /// Each policy's answer, shadow versions last.
    pub policies: Vec<PolicyAnswer>,
    /// The stored grants that allowed it.
    pub grants: Vec<Grant>,
    /// As the service would receive them.
    pub obligations: Option<serde_json::Value>,
    /// What the policies were told. It can be pasted into a file of test cases.
    #[schema(value_type = Option<Object>)]
    pub input: Option<Box<RawValue>>,
}

impl Gate {
    pub async fn explain(&self, actor: &Actor, request: &ExplainRequest) -> Result<Explanation> {
        let directory = &self.directory;
        directory.firm(actor, request.firm_id).await?;
        match directory.account(actor, request.user_id).await {
            Err(error) if error.kind == Kind::NotFound => drop(directory.service_key(actor, request.user_id).await?),
            account => drop(account?),
        }
        let method = request.method.trim().to_ascii_uppercase();
        http::Method::try_from(method.as_str()).map_err(|_| Error::invalid("method", text!("bad-method")))?;
        let (path, query) =
            request.path.split_once('?').map_or((request.path.as_str(), None), |(path, query)| (path, Some(query)));
        let bad_path = |fault: PathFault| Error::invalid("path", Error::from(fault).detail);
        let mode = directory.cluster().firms.get(&request.firm_id).map_or(PathMode::Canonical, |firm| firm.path_mode());
        let path = RequestPath::read(path, mode).map_err(bad_path)?;
        let refused = |outcome, reason: &str| Explanation {
            outcome,
            reason: reason.to_owned(),
            path: path.plain().as_str().to_owned(),
            ..Default::default()
        };

        let Some(principal) = directory.principal(request.user_id, request.firm_id).await? else {
            return Ok(refused(
                Ending::NotAMember,
                "no active group leads to the firm, or the account or the firm is not active",
            ));
        };
        let matched = match find_route(directory, &principal, &method, &path) {
            Ok(matched) => matched,
            Err(Unroutable::BadPath(fault)) => return Err(bad_path(fault)),
            Err(Unroutable::NoRule) => return Ok(refused(Ending::NoRule, "no rule of the firm's route table matches")),
        };
        let rule = Some(matched.route.rule.clone());
        if matched.breaks_archive_rule(&principal) {
            return Ok(Explanation {
                rule,
                ..refused(Ending::Archive, "the archive is read-only, and for USER accounts only")
            });
        }

        let body = request.body.as_ref().map(|body| body.get().as_bytes());
        let (unit, amount) =
            matched.read(RequestFacts { query, body, content_type: Some("application/json"), client: None })?;
        let now = request.time.unwrap_or_else(|| directory.now());
        let question = Question::routed(&principal, &matched, unit, amount, request.client_address, now);
        let (policies, input) = (self.policies.current().await?, question.input());
        let answers = policies.ask(request.firm_id, &input);
        let outcome = Outcome::of(&answers, question.resource.applies_obligations, &principal.model.units);
        let shadows = policies.shadows_for(request.firm_id).map(|version| version.ask(&input));
        let records: Vec<_> = answers.iter().cloned().chain(shadows).map(|answer| answer.record()).collect();

        let mut grants = Vec::new();
        for id in records.iter().filter(|record| !record.shadow).flat_map(|record| &record.grants).take(50) {
            // A policy may name anything; only the subject's own grants are looked up.
            if let Some(id) =
                principal.subject.grants.iter().find(|grant| grant.id == *id).and_then(|grant| grant.id.parse().ok())
            {
                grants.extend(directory.grant(actor, id).await.ok());
            }
        }
        let reason = outcome.reason(&answers);
        let obligations = if let Outcome::Allowed(obligations) = &outcome { obligations.clone() } else { None };
        let input = serde_json::from_slice(&input)?;
        Ok(Explanation {
            allow: outcome.is_allowed(),
            rule,
            policies: records,
            grants,
            obligations,
            input,
            ..refused(Ending::from(&outcome), &reason)
        })
    }
}
