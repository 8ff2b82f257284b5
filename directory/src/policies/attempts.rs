//! Logged requests, read in order to explain them or to try a change on them.

use cba_policy_sdk::Resource;
use serde::Deserialize;
use serde_json::value::RawValue;
use uuid::Uuid;

use super::{DecisionFilter, NewDecision, PolicyAnswer, decisions::matching};
use crate::{
    Actor, Directory, RefusalCode, Result, Time,
    store::{Json, Sql},
};

/// A sample is drawn from this many of the newest entries that match.
const NEWEST: i64 = 100_000;
const SAMPLE_SIZE: i64 = 2000;

pub(crate) const SELECT: &str = "SELECT d.code, d.at, d.firid AS firm_id, d.subject_id AS user_id, d.username,
    u.first_name, u.last_name, d.method, d.path, d.rule, d.capability, d.allow, d.answers AS policies, d.input
    FROM cba_decisions d LEFT JOIN cba_users u ON u.acc_id = d.subject_id WHERE TRUE";

/// One request, and what was decided about it at the time.
#[derive(Clone, Debug, sqlx::FromRow)]
pub struct Attempt {
    pub code: Option<RefusalCode>,
    pub at: Time,
    pub firm_id: i64,
    /// An account, or a service key.
    pub user_id: Uuid,
    pub username: String,
    pub first_name: Option<String>,
    pub last_name: Option<String>,
    /// Empty for a service's question.
    pub method: String,
    pub path: String,
    pub rule: String,
    /// Empty for a request that had no rule.
    pub capability: String,
    pub allow: bool,
    pub policies: Json<Vec<PolicyAnswer>>,
    pub input: Json<Box<RawValue>>,
}

/// The entries that a change could bear on. A part that is absent narrows nothing.
#[derive(Default)]
pub struct SampleFilter {
    pub firm_ids: Option<Vec<i64>>,
    /// The firms that use this table.
    pub route_table: Option<String>,
    /// Those who may hold the role with this key.
    pub role: Option<String>,
}

#[derive(Default)]
pub struct Sample {
    pub ids: Vec<i64>,
    /// Whether more entries match than were drawn.
    pub is_partial: bool,
}

/// Without the person's name, which an entry does not hold.
impl From<&NewDecision> for Attempt {
    fn from(entry: &NewDecision) -> Self {
        let NewDecision {
            at, firm_id, user_id, username, method, path, rule, capability, allow, policies, input, ..
        } = entry.clone();
        let (code, first_name, last_name) = (entry.refusal_code, None, None);
        Self {
            code,
            at,
            firm_id,
            user_id,
            username,
            first_name,
            last_name,
            method,
            path,
            rule,
            capability,
            allow,
            policies,
            input,
        }
    }
}

impl Attempt {
    pub fn resource(&self) -> Resource {
        #[derive(Deserialize)]
        struct Logged {
            resource: Resource,
        }
        serde_json::from_str::<Logged>(self.input.get()).map(|logged| logged.resource).unwrap_or_default()
    }
}

impl Directory {
    /// The entries of the decision log with these ids, as far as the actor may read them.
    pub async fn attempts(&self, actor: &Actor, ids: &[i64]) -> Result<Vec<Attempt>> {
        let visible = matching(actor, &DecisionFilter::default())?.then(" AND id IN ").list(ids);
        let query = sql!(SELECT).then(" AND d.id IN (SELECT id FROM (").nest(visible).then(") visible) ORDER BY d.id");
        query.all(&mut self.read().await?).await
    }

    /// Takes each person's newest entry under each rule, then each one's second, and so on, so that one busy person
    /// cannot crowd out the rest.
    pub async fn sample_attempts(&self, actor: &Actor, filter: &SampleFilter) -> Result<Sample> {
        let once = DecisionFilter { once_per_request: true, ..Default::default() };
        let newest = filter.narrow(matching(actor, &once)?).push(" ORDER BY id DESC LIMIT ?", NEWEST);
        let ranked = sql!(
            "SELECT id FROM (SELECT id, ROW_NUMBER() OVER (PARTITION BY firm_id, user_id, rule, allow ORDER BY id DESC)
             AS turn FROM ("
        );
        let drawn = ranked.nest(newest).push(") newest) ranked ORDER BY turn, id DESC LIMIT ?", SAMPLE_SIZE + 1);
        let mut ids: Vec<i64> = drawn.values(&mut self.read().await?).await?;
        let is_partial = ids.len() as i64 > SAMPLE_SIZE;
        ids.truncate(SAMPLE_SIZE as usize);
        Ok(Sample { ids, is_partial })
    }
}

impl SampleFilter {
    fn narrow(&self, mut query: Sql) -> Sql {
        if let Some(ids) = &self.firm_ids {
            query = query.then(" AND firid IN ").list(ids);
        }
        if let Some(key) = &self.role {
            // A delegation may lend a part of the role without naming it.
            let by_grant = " AND subject_id IN (SELECT COALESCE(m.acc_id, g.assignee_id)
                FROM cba_grants g LEFT JOIN cba_unit_members m ON m.unit_id = g.assignee_id
                WHERE REPLACE(g.roles, ?, '') <> g.roles OR g.delegated_from IS NOT NULL";
            let by_profile = " UNION SELECT m.acc_id FROM cba_mappings m
                JOIN cba_profiles p ON p.firid = m.firid AND p.profile_id = m.profile_id WHERE p.role_key = ?)";
            query = query.push(by_grant, Json(key)).push(by_profile, key);
        }
        query.filter("firid IN (SELECT f.firid FROM cba_firms f WHERE f.route_table = ?)", self.route_table.as_ref())
    }
}
