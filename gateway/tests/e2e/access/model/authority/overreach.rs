//! A manager tries what lies one step outside their rights. Chance alone seldom finds these.

use fastrand::Rng;

use super::{
    changes::{Actor, Attempt},
    cluster::Cluster,
    dice,
    reference::{Action, Holder, ROLES, Terms},
};
use crate::{access::grant_path, harness::json};

impl Cluster {
    /// Everything tried here is beyond them by the model, so the gateway must refuse it.
    pub async fn overreach(&mut self, rng: &mut Rng) {
        let firm = rng.usize(..2);
        let (customer, today) = (&self.customers[firm], self.today);
        let (model, person) = (&customer.model, dice::manager(rng, &customer.model, today));
        let others: Vec<_> = model.people.iter().copied().filter(|other| *other != person).collect();
        let Some(colleague) = rng.choice(others) else { return };
        let (attempt, api) = (Attempt { actor: Actor::Person(person), firm }, &customer.sessions[person].admin);
        let is_beyond = |terms: Terms| {
            model.can_today(person, Action::Manage, terms.scope, today)
                && !model.beyond(person, terms, today).is_empty()
        };

        let mut tried = Vec::new();
        let managing = model.own_terms(person).into_iter().filter(|own| ROLES[own.role].1.contains(&Action::Manage));
        let carrier = rng.choice(managing.collect::<Vec<_>>());
        let assignable = carrier.into_iter().flat_map(|own| (0..ROLES.len()).map(move |role| Terms { role, ..own }));
        for within in assignable.filter(|terms| !is_beyond(*terms)) {
            let wider = [
                ("shedding a limit", Terms { max: None, ..within }),
                ("shedding an end", Terms { last_day: None, ..within }),
            ];
            for (kind, terms) in wider.into_iter().filter(|(_, terms)| is_beyond(*terms)) {
                tried.push((kind, terms, self.post_grant(attempt, Holder::Person(colleague), terms, None).await));
            }
        }
        for grant in model.grants.iter().filter(|grant| grant.lent.is_none() && is_beyond(grant.terms)) {
            let kind = if model.inactive.contains(&grant.terms.role) {
                "touching an inactive role"
            } else {
                "touching a wider grant"
            };
            let call = match grant.holder {
                Holder::MembersOf(unit) => {
                    let members = format!("/v1/units/{}/members", customer.units[unit]);
                    api.post(&members, json!({ "userIds": [self.people[colleague]] }))
                }
                Holder::Person(_) => api.delete(&grant_path(&grant.id)),
            };
            tried.push((kind, grant.terms, call.await));
        }

        for (kind, terms, answer) in tried {
            let model = &self.customers[firm].model;
            assert!(
                matches!(answer.status, 403 | 422),
                "{kind} got {}: {attempt:?}, {terms:?} in {model:#?}",
                answer.status
            );
            *self.seen.entry(kind).or_default() += u32::from(answer.status == 403);
        }
    }
}
