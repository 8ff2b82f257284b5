//! Requests for access: a refused person asks, and whoever may give that access grants or declines.

mod answer;
mod ask;
mod mail;
mod visible;

pub use ask::{OwnRefusal, OwnRequest};
use cba_policy_sdk::Resource;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use uuid::Uuid;

use crate::{
    Language, RefusalCode, Result, Time,
    access::grants::Need,
    changes::audit::Entry,
    policies::Attempt,
    sha256_hex,
    store::{Json, Sql},
};

const MAX_NOTE_CHARS: usize = 500;

const SELECT: &str = "SELECT d.request_id AS id, d.code AS refusal_code, d.firid AS firm_id, d.subject_id AS user_id,
    u.username, u.first_name, u.last_name, d.method, d.path, d.capability, d.resource, d.note, d.language, d.status,
    d.created_at, d.answered_at, d.answered_by, d.answered_by_id, d.reply, d.grant_id
    FROM cba_access_requests d JOIN cba_users u ON u.acc_id = d.subject_id WHERE TRUE";

/// A request's own copy of its refusal, as an [`Attempt`].
const SELECT_REFUSAL: &str = "SELECT d.code, d.at, d.firid AS firm_id, d.subject_id AS user_id, u.username,
    u.first_name, u.last_name, d.method, d.path, d.rule, d.capability, FALSE AS allow, d.answers AS policies, d.input
    FROM cba_access_requests d JOIN cba_users u ON u.acc_id = d.subject_id WHERE TRUE";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum RequestStatus {
    Open,
    Granted,
    Declined,
}

stored_as!(RequestStatus, String, |text| serde_json::from_value(text.into()).ok(), |status| {
    serde_json::json!(status).as_str().unwrap_or_default().to_owned()
});

/// As those who may answer it see it.
#[derive(Clone, Debug, Serialize, ToSchema, sqlx::FromRow)]
#[serde(rename_all = "camelCase")]
pub struct AccessRequest {
    pub id: Uuid,
    pub refusal_code: RefusalCode,
    pub firm_id: i64,
    pub user_id: Uuid,
    pub username: String,
    pub first_name: Option<String>,
    pub last_name: Option<String>,
    pub method: String,
    pub path: String,
    /// Empty if the refused request had no rule.
    pub capability: String,
    /// The unit and the amount, as the policies were told them.
    #[schema(value_type = Object)]
    pub resource: Json<Resource>,
    pub note: Option<String>,
    /// The asker's, for the mail with the outcome.
    #[serde(skip)]
    language: Json<Language>,
    pub status: RequestStatus,
    pub created_at: Time,
    pub answered_at: Option<Time>,
    pub answered_by: Option<String>,
    pub answered_by_id: Option<Uuid>,
    /// For the asker to read.
    pub reply: Option<String>,
    /// The grant that was given in answer, which may have been revoked since.
    pub grant_id: Option<Uuid>,
}

#[derive(Clone, Debug, Default, Deserialize, IntoParams)]
#[serde(rename_all = "camelCase")]
#[into_params(parameter_in = Query)]
pub struct RequestFilter {
    pub firm_id: Option<i64>,
    #[param(inline)]
    pub status: Option<RequestStatus>,
}

impl AccessRequest {
    fn need(&self) -> Need<'_> {
        Need { capability: &self.capability, resource: &self.resource }
    }

    fn entry(&self, action: &'static str) -> Entry {
        Entry::on(action, "access-request", self.id, &self.username).firm(self.firm_id).account(self.user_id)
    }
}

/// Narrows a query to the requests of the same person for the same thing.
fn for_the_same(query: Sql, refusal: &Attempt) -> Result<Sql> {
    let query = query.push(" AND d.subject_id = ?", refusal.user_id).push(" AND d.firid = ?", refusal.firm_id);
    Ok(query.push(" AND d.digest = ?", digest(refusal)?))
}

/// Made only of what the person sent, or it would tell them which paths fall under one rule.
fn digest(refusal: &Attempt) -> Result<String> {
    let Resource { unit, amount, .. } = refusal.resource();
    Ok(sha256_hex(serde_json::to_vec(&(&refusal.method, &refusal.path, unit.map(|unit| unit.key), amount))?))
}
