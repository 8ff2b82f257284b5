//! The decision log: recorded inputs and answers, for reading and for replay.

use serde::{Deserialize, Serialize};
use serde_json::{Value, value::RawValue};
use utoipa::{IntoParams, ToSchema};
use uuid::Uuid;

use crate::{
    Actor, Directory, Page, Paging, RefusalCode, Result, Time,
    model::reach::Own,
    store::{Arg, Json, Sql, insert_rows},
};

/// Why a decision was kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum DecisionKind {
    Denial,
    /// A shadow version would have answered otherwise.
    Shadow,
    /// The hour's first allow for its account and rule.
    First,
    Sample,
}

impl DecisionKind {
    pub const ALL: [Self; 4] = [Self::Denial, Self::Shadow, Self::First, Self::Sample];

    pub fn as_str(self) -> &'static str {
        match self {
            Self::Denial => "denial",
            Self::Shadow => "shadow",
            Self::First => "first",
            Self::Sample => "sample",
        }
    }
}

stored_as!(DecisionKind, String, |text| serde_json::from_value(text.into()).ok(), |kind| kind.as_str().to_owned());

#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct PolicyAnswer {
    pub policy: String,
    /// Whether this was a shadow version, whose answer counted for nothing.
    // It follows `policy` in the stored JSON, which is searched for the pair.
    pub shadow: bool,
    pub version: i64,
    pub primary: bool,
    pub allow: bool,
    pub reason: Option<String>,
    /// The ids of the grants that allowed the request.
    pub grants: Vec<String>,
    /// A refusal's `reason` as a `code` with `values`, if the policy gave one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Object>)]
    pub cause: Option<cba_policy_sdk::Cause>,
    /// As the policy gave them, with each scope named by its root.
    pub obligations: Option<Value>,
    /// What the refused person is told, as `sr` and `en`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Object>)]
    pub message: Option<cba_policy_sdk::Message>,
    /// Why the policy gave no answer.
    pub failure: Option<String>,
}

#[derive(Clone, Debug, Serialize, ToSchema, sqlx::FromRow)]
#[serde(rename_all = "camelCase")]
pub struct NewDecision {
    pub at: Time,
    pub kind: DecisionKind,
    pub firm_id: i64,
    /// The id of the account or the service key.
    pub user_id: Uuid,
    pub username: String,
    pub method: String,
    pub path: String,
    pub rule: String,
    pub capability: String,
    pub allow: bool,
    /// What the refused client was given.
    #[sqlx(rename = "code")]
    pub refusal_code: Option<RefusalCode>,
    #[schema(value_type = Vec<PolicyAnswer>)]
    pub policies: Json<Vec<PolicyAnswer>>,
    /// What the policies were told.
    #[schema(value_type = Object)]
    pub input: Json<Box<RawValue>>,
}

#[derive(Clone, Debug, Serialize, ToSchema, sqlx::FromRow)]
pub struct DecisionRecord {
    pub id: i64,
    #[serde(flatten)]
    #[sqlx(flatten)]
    pub decision: NewDecision,
}

#[derive(Clone, Debug, Default, Deserialize, IntoParams)]
#[serde(rename_all = "camelCase")]
#[into_params(parameter_in = Query)]
pub struct DecisionFilter {
    pub firm_id: Option<i64>,
    pub user_id: Option<Uuid>,
    pub kind: Option<DecisionKind>,
    pub allow: Option<bool>,
    /// Decisions in which a version of this policy answered.
    pub policy: Option<String>,
    pub from: Option<Time>,
    /// Excluded.
    pub to: Option<Time>,
    /// Leaves out a shadow disagreement over a request that has another entry too.
    #[serde(default)]
    pub once_per_request: bool,
}

impl NewDecision {
    fn row(&self) -> Vec<Arg> {
        let Self {
            at, kind, firm_id, user_id, username, method, path, rule, capability, allow, policies, input, ..
        } = self;
        row![
            at,
            kind,
            firm_id,
            user_id,
            username,
            method,
            path,
            rule,
            capability,
            allow,
            policies,
            input,
            self.refusal_code
        ]
    }
}

impl Directory {
    pub async fn record_decisions(&self, decisions: &[NewDecision]) -> Result<()> {
        let head =
            "INSERT INTO cba_decisions (at, kind, firid, subject_id, username, method, path, rule, capability, allow,
                    answers, input, code)";
        let rows = decisions.iter().map(NewDecision::row).collect();
        let mut conn = self.write().await?;
        insert_rows(&mut conn, head, rows, "").await?;
        conn.commit().await
    }

    /// Newest first.
    pub async fn decisions(
        &self,
        actor: &Actor,
        filter: &DecisionFilter,
        paging: &Paging,
    ) -> Result<Page<DecisionRecord>> {
        let words = "LOWER(username || ' ' || path || ' ' || capability || COALESCE(' ' || code || ' ' || REPLACE(code, '-', ''), ''))";
        let query = matching(actor, filter)?.search(words, paging);
        query.page(&mut self.read().await?, "id DESC", paging).await
    }

    pub async fn count_decisions(&self, actor: &Actor, filter: &DecisionFilter) -> Result<i64> {
        matching(actor, filter)?.count(&mut self.read().await?).await
    }

    /// Oldest first, for walking the whole log.
    pub async fn decisions_after(
        &self,
        actor: &Actor,
        filter: &DecisionFilter,
        id: i64,
        limit: i64,
    ) -> Result<Vec<DecisionRecord>> {
        matching(actor, filter)?
            .push(" AND id > ?", id)
            .push(" ORDER BY id LIMIT ?", limit)
            .all(&mut self.read().await?)
            .await
    }
}

pub(super) fn matching(actor: &Actor, filter: &DecisionFilter) -> Result<Sql> {
    actor.require_admin()?;
    let mut query = sql!(
        "SELECT id, at, kind, firid AS firm_id, subject_id AS user_id, username, method, path, rule, capability, allow,
                answers AS policies, input, code FROM cba_decisions WHERE TRUE"
    );
    if actor.is_cga() {
        query = query.then(" AND (subject_id IN (SELECT key_id FROM cba_service_keys) OR subject_id IN ");
        query = actor.own(query, Own::Accounts).then(")");
    }
    if filter.once_per_request {
        query = query.then(
            " AND (kind <> 'shadow' OR NOT EXISTS (SELECT 1 FROM cba_decisions twin
                WHERE twin.at = cba_decisions.at AND twin.input = cba_decisions.input
                  AND (twin.kind <> 'shadow' OR (twin.id < cba_decisions.id AND twin.answers <> cba_decisions.answers))))",
        );
    }
    // A disagreement holds the active policies' answers too, and is not theirs.
    let in_shadow = if filter.kind == Some(DecisionKind::Shadow) { r#","shadow":true"# } else { "" };
    let policy = filter.policy.as_ref().map(|name| format!(r#""policy":{}{in_shadow}"#, Value::from(name.as_str())));
    Ok(actor
        .restrict_firms(query, "firid")
        .filter("firid = ?", filter.firm_id)
        .filter("subject_id = ?", filter.user_id)
        .filter("kind = ?", filter.kind)
        .filter("allow = ?", filter.allow)
        .filter("REPLACE(answers, ?, '') <> answers", policy)
        .filter("at >= ?", filter.from)
        .filter("at < ?", filter.to))
}
