//! Runs recorded inputs against a version, and reports who would gain or lose what if it were activated now.

use std::{collections::HashMap, sync::Arc};

use cba_directory::{
    Actor, Error, Result, Time,
    live::FirmModel,
    policies::{DecisionFilter, DecisionRecord, PolicyAnswer},
    text,
};
use cba_policy_sdk::Resource;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use uuid::Uuid;

use super::{Answer, Outcome, PolicySet, Version};
use crate::Gate;

const BATCH: i64 = 200;
const MAX_CASES: usize = 10_000;

#[derive(Clone, Debug, Default, Deserialize, IntoParams)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct ReplayOptions {
    pub firm_id: Option<i64>,
    pub from: Option<Time>,
    /// Excluded.
    pub to: Option<Time>,
    /// The `next` of an earlier answer.
    pub after: Option<i64>,
    /// The most log entries to read. Absent means all.
    #[param(minimum = 1)]
    pub limit: Option<u32>,
}

#[derive(Clone, Debug, Default, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct ReplayReport {
    pub policy: String,
    pub version: i64,
    /// The entries that the version was asked about.
    pub replayed: usize,
    pub newly_allowed: usize,
    /// Those that the version fails on count too.
    pub newly_denied: usize,
    /// Allowed either way, but for other rows or amounts.
    pub obligations_changed: usize,
    /// The entries that the version fails on.
    pub failed: usize,
    pub cases: Vec<ReplayCase>,
    /// Whether there are more cases than the 10,000 that one answer lists. Use `limit` to get them all.
    pub truncated: bool,
    /// The log entries read for this answer, and all those that match the filter.
    pub scanned: i64,
    pub total: i64,
    /// Where to go on from; `null` at the end of the log.
    pub next: Option<i64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub enum Effect {
    Lost,
    Gained,
    ObligationsChanged,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct ReplayCase {
    pub decision_id: i64,
    pub at: Time,
    pub effect: Effect,
    pub firm_id: i64,
    pub user_id: Uuid,
    pub username: String,
    pub method: String,
    pub path: String,
    pub rule: String,
    pub capability: String,
    /// Why the request would end as it would.
    pub reason: String,
    /// The same, for the console to word.
    #[serde(skip)]
    pub answers: Vec<PolicyAnswer>,
}

impl Gate {
    pub async fn replay(
        &self,
        actor: &Actor,
        name: &str,
        version: i64,
        options: &ReplayOptions,
    ) -> Result<ReplayReport> {
        let policy = self.directory.policy(actor, name).await?;
        if options.limit == Some(0) {
            return Err(Error::invalid("limit", text!("out-of-range", min = 1, max = u32::MAX)));
        }
        let (candidate, active) = (self.policies.candidate(&policy, version).await?, self.policies.current().await?);
        let ReplayOptions { firm_id, from, to, .. } = *options;
        let filter = DecisionFilter { firm_id, from, to, once_per_request: true, ..Default::default() };
        let total = self.directory.count_decisions(actor, &filter).await?;
        let mut report =
            ReplayReport { policy: policy.name, version, total, next: options.after.or(Some(0)), ..Default::default() };
        // Without a limit, one more than there are now: enough to see the end, and a bound under live traffic.
        let limit = options.limit.map_or(total + 1, i64::from);

        while let Some(after) = report.next.filter(|_| report.scanned < limit) {
            let wanted = BATCH.min(limit - report.scanned);
            let mut records = self.directory.decisions_after(actor, &filter, after, wanted).await?;
            report.scanned += records.len() as i64;
            report.next = records.last().map(|record| record.id).filter(|_| records.len() as i64 == wanted);
            // An entry without answers never reached a policy.
            records.retain(|DecisionRecord { decision: d, .. }| {
                !d.policies.is_empty() && candidate.policy.is_bound_to(d.firm_id)
            });
            let mut models = HashMap::new();
            for record in &records {
                models.insert(record.decision.firm_id, self.directory.firm_model(record.decision.firm_id).await?);
            }
            let (candidate, active) = (candidate.clone(), active.clone());
            let batch = move || {
                records
                    .into_iter()
                    .try_for_each(|record| report.add(record, &candidate, &active, &models))
                    .map(|()| report)
            };
            report = tokio::task::spawn_blocking(batch).await??;
        }
        Ok(report)
    }
}

impl ReplayReport {
    /// Compares with what the active versions say now, not with what was recorded: other changes since then are
    /// not this version's doing.
    fn add(
        &mut self,
        record: DecisionRecord,
        candidate: &Version,
        active: &PolicySet,
        models: &HashMap<i64, Arc<FirmModel>>,
    ) -> Result<()> {
        #[derive(Deserialize)]
        struct Recorded {
            resource: Resource,
        }
        let DecisionRecord { id, decision } = record;
        let input = decision.input.get().as_bytes();
        let applies_obligations = serde_json::from_slice::<Recorded>(input)?.resource.applies_obligations;
        let units = &models.get(&decision.firm_id).ok_or_else(Error::not_found)?.units;
        let answers = active.ask(decision.firm_id, input);
        let tried = candidate.ask_instead(input, &answers);
        let [before, after] = [&answers, &tried].map(|answers| Outcome::of(answers, applies_obligations, units));

        self.replayed += 1;
        self.failed += usize::from(tried.iter().any(|answer| answer.label.shadow && answer.decision.is_err()));
        let (effect, count) = match (before.is_allowed(), after.is_allowed()) {
            (true, false) => (Effect::Lost, &mut self.newly_denied),
            (false, true) => (Effect::Gained, &mut self.newly_allowed),
            (true, true) if before != after => (Effect::ObligationsChanged, &mut self.obligations_changed),
            _ => return Ok(()),
        };
        *count += 1;
        if self.cases.len() == MAX_CASES {
            self.truncated = true;
            return Ok(());
        }
        self.cases.push(ReplayCase {
            decision_id: id,
            at: decision.at,
            effect,
            firm_id: decision.firm_id,
            user_id: decision.user_id,
            username: decision.username,
            method: decision.method,
            path: decision.path,
            rule: decision.rule,
            capability: decision.capability,
            reason: after.reason(&tried),
            answers: tried.iter().map(Answer::record).collect(),
        });
        Ok(())
    }
}
