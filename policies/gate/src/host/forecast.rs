//! Who would gain and who would lose by a change, judged by the requests in the decision log.

use std::{collections::BTreeMap, sync::Arc};

use cba_directory::{
    Actor, Directory, Result,
    access::{
        roles::Role,
        routes::{Router, Rule},
    },
    live::Principal,
    policies::{Attempt, Policy, SampleFilter},
};
use serde::Serialize;
use uuid::Uuid;

use super::{
    Effect, Ending, Outcome, PolicySet, Version,
    rehearsal::{Hour, Rehearsal, is_in_path},
};
use crate::{Gate, route::router_of};

const BATCH: usize = 200;

/// A change that has not been made.
#[derive(Clone, Serialize)]
pub enum Proposal {
    /// In the place of the role that has its key.
    Role(Box<Role>),
    /// All the rules of a table.
    Rules { table: String, rules: Vec<Rule> },
    /// Another table for a firm, or none.
    FirmTable { firm_id: i64, table: Option<String> },
    /// With the active version and the firms that it would have.
    Policy(Policy),
}

#[derive(Default)]
pub struct Forecast {
    /// The logged requests that the change was tried on.
    pub tried: usize,
    /// Those for which a rule would read something that the log did not keep.
    pub unknown: usize,
    /// Whether the log has more that the change bears on.
    pub is_partial: bool,
    pub shifts: BTreeMap<Shift, BTreeMap<Uuid, Affected>>,
    /// How many of the tried requests have each effect.
    pub counts: BTreeMap<Effect, usize>,
}

/// An account, or a service key.
pub struct Affected {
    pub username: String,
    pub first_name: Option<String>,
    pub last_name: Option<String>,
}

/// What happens to some people.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Shift {
    pub effect: Effect,
    pub firm_id: i64,
    pub capability: String,
}

/// A proposal, with what must be compiled for it.
struct Trial {
    directory: Directory,
    policies: Arc<PolicySet>,
    proposal: Proposal,
    router: Option<Router>,
    candidate: Option<Arc<Version>>,
}

/// One side of a comparison: the capability that the request calls for, and what comes of it.
type Side = Result<(String, Outcome), Ending>;

impl Gate {
    /// It names only people whom the actor may know of, and changes nothing.
    pub async fn forecast(&self, actor: &Actor, proposal: &Proposal) -> Result<Forecast> {
        let actor = &match proposal {
            Proposal::Role(role) => self.directory.log_reader_for(actor, role).await?,
            _ => actor.require_csa().map(|()| actor.clone())?,
        };
        let sample = self.directory.sample_attempts(actor, &self.bearing_on(proposal).await?).await?;
        let trial = Arc::new(self.prepare(proposal).await?);
        let mut forecast = Forecast { is_partial: sample.is_partial, ..Forecast::default() };
        for ids in sample.ids.chunks(BATCH) {
            let mut batch = Vec::new();
            for attempt in self.directory.attempts(actor, ids).await? {
                // Someone who has left gains and loses nothing.
                let principal = self.directory.principal(attempt.user_id, attempt.firm_id).await?;
                batch.extend(principal.map(|principal| (attempt, principal)));
            }
            let trial = trial.clone();
            let compare = move || {
                for (attempt, principal) in batch {
                    if let Some(sides) = trial.compare(&attempt, &principal) {
                        forecast.add(attempt, sides);
                    }
                }
                forecast
            };
            forecast = tokio::task::spawn_blocking(compare).await?;
        }
        Ok(forecast)
    }

    async fn bearing_on(&self, proposal: &Proposal) -> Result<SampleFilter> {
        let mut filter = SampleFilter::default();
        match proposal {
            Proposal::Role(role) => {
                (filter.role, filter.firm_ids) = (Some(role.definition.key.clone()), role.firm_id.map(|id| vec![id]));
            }
            Proposal::Rules { table, .. } => filter.route_table = Some(table.clone()),
            Proposal::FirmTable { firm_id, .. } => filter.firm_ids = Some(vec![*firm_id]),
            Proposal::Policy(policy) => {
                let stored = self.directory.policy(&Actor::system(), &policy.name).await?;
                let present =
                    if stored.active_version.is_some() { stored.firm_ids.map(|ids| ids.0) } else { Some(Vec::new()) };
                filter.firm_ids = present.zip(policy.firm_ids.as_deref()).map(|(old, new)| [&old[..], new].concat());
            }
        }
        Ok(filter)
    }

    async fn prepare(&self, proposal: &Proposal) -> Result<Trial> {
        let (router, candidate) = match proposal {
            Proposal::Rules { rules, .. } => (Some(Router::new(rules)?), None),
            Proposal::Policy(policy @ Policy { active_version: Some(number), .. }) => {
                (None, Some(self.policies.candidate(policy, *number).await?))
            }
            _ => (None, None),
        };
        let (directory, policies) = (self.directory.clone(), self.policies.current().await?);
        Ok(Trial { directory, policies, proposal: proposal.clone(), router, candidate })
    }
}

impl Trial {
    /// Before and after. `None` for a request that the change has nothing to do with.
    fn compare(&self, attempt: &Attempt, principal: &Arc<Principal>) -> Option<[Side; 2]> {
        let rehearse = |router| Rehearsal::new(&self.directory, principal, router, attempt, Hour::AsLogged);
        let decide = |rehearsal: &Rehearsal, subject| {
            (rehearsal.question.capability.clone(), rehearsal.ask(&self.policies, subject).0)
        };
        let other_router = match &self.proposal {
            Proposal::Policy(policy) => return self.compare_policies(policy, attempt, principal),
            Proposal::Role(role) => {
                let (subject, rehearsal) = (principal.with_role(role)?, rehearse(router_of(principal)).ok()?);
                let before = decide(&rehearsal, None);
                return Some([Ok(before.clone()), Ok((before.0, rehearsal.ask(&self.policies, Some(&subject)).0))]);
            }
            Proposal::Rules { .. } => self.router.as_ref(),
            Proposal::FirmTable { table, .. } => principal.model.definitions.router(table.as_deref()),
        };
        let (before, mut after) = (rehearse(router_of(principal)), rehearse(other_router));
        let [old, new] = [&before, &after].map(|side| side.as_ref().ok().and_then(|side| side.rule.clone()));
        if old == new {
            return None;
        }
        if new.is_some_and(|new| reads_anew(old.as_ref(), &new)) {
            after = Err(Ending::Unknown);
        }
        Some([before, after].map(|side| side.map(|rehearsal| decide(&rehearsal, None))))
    }

    /// On the input as it was logged, as a replay does: a policy may read anything in it.
    fn compare_policies(&self, policy: &Policy, attempt: &Attempt, principal: &Principal) -> Option<[Side; 2]> {
        // An entry without answers never reached a policy.
        attempt.policies.first()?;
        let (input, applies_obligations) = (attempt.input.get().as_bytes(), attempt.resource().applies_obligations);
        let before = self.policies.ask(attempt.firm_id, input);
        let mut after: Vec<_> = before.iter().filter(|answer| answer.label.name != policy.name).cloned().collect();
        if let Some(candidate) = self.candidate.as_ref().filter(|_| policy.is_bound_to(attempt.firm_id)) {
            after = candidate.ask_instead(input, &before);
        }
        Some([before, after].map(|answers| {
            Ok((attempt.capability.clone(), Outcome::of(&answers, applies_obligations, &principal.model.units)))
        }))
    }
}

/// Whether the new rule looks into a part of the query or the body that the old one did not.
fn reads_anew(old: Option<&Rule>, new: &Rule) -> bool {
    let (read, wanted) = (old.map(sources).unwrap_or_default(), sources(new));
    wanted.iter().any(|source| !is_in_path(source) && !read.contains(source))
}

fn sources(rule: &Rule) -> Vec<&String> {
    let of_amount = rule.amount.iter().flat_map(|amount| [Some(&amount.from), amount.currency_from.as_ref()]);
    rule.unit.iter().map(|unit| &unit.from).chain(of_amount.flatten()).collect()
}

impl Forecast {
    fn add(&mut self, attempt: Attempt, sides: [Side; 2]) {
        if sides.iter().any(|side| matches!(side, Err(Ending::Unknown))) {
            self.unknown += 1;
            return;
        }
        self.tried += 1;
        let (effect, capability) = match sides.map(|side| side.ok().filter(|(_, outcome)| outcome.is_allowed())) {
            [Some((capability, _)), None] => (Effect::Lost, capability),
            [None, Some((capability, _))] => (Effect::Gained, capability),
            [Some((_, before)), Some((capability, after))] if before != after => {
                (Effect::ObligationsChanged, capability)
            }
            _ => return,
        };
        *self.counts.entry(effect).or_default() += 1;
        let people = self.shifts.entry(Shift { effect, firm_id: attempt.firm_id, capability }).or_default();
        let Attempt { user_id, username, first_name, last_name, .. } = attempt;
        people.insert(user_id, Affected { username, first_name, last_name });
    }
}
