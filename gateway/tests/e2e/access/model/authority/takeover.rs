//! Someone sets a colleague's email, which lets them sign in as that colleague. Unlike a reset, it ends no session.

use fastrand::Rng;

use super::{
    cluster::{Cluster, MARKS},
    dice,
    reference::{Action, Firm, Grant, Holder, Terms},
};
use crate::harness::json;

impl Firm {
    /// Whether or not the person works here now, and whether or not a delegation's source is alive.
    fn stored_for(&self, person: usize) -> Vec<Terms> {
        let is_theirs = |grant: &&Grant| match grant.holder {
            Holder::Person(holder) => holder == person,
            Holder::MembersOf(unit) => self.members.contains(&(unit, person)),
        };
        let profile = self.profiles.get(&person).map(|&role| Terms { role, ..Terms::default() });
        self.grants.iter().filter(is_theirs).map(|grant| grant.terms).chain(profile).collect()
    }
}

impl Cluster {
    pub async fn take_over(&mut self, rng: &mut Rng) {
        let (firm, today) = (rng.usize(..2), self.today);
        let (model, elsewhere) = (&self.customers[firm].model, &self.customers[1 - firm].model);
        let (taker, person) = (dice::manager(rng, model, today), dice::person(rng, model));
        if !model.people.contains(&taker) {
            return;
        }
        let email = json!({ "email": format!("{}{person}.{}@example.com", MARKS[firm], rng.u32(..)) });
        let answer = self.customers[firm].sessions[taker]
            .admin
            .patch(&format!("/v1/users/{}", self.people[person]), email)
            .await;
        assert!(matches!(answer.status, 200 | 403), "{}", answer.text());

        let mut held = model.stored_for(person);
        held.retain(|terms| terms.last_day.is_none_or(|last| last >= today));
        let holds_more = held.iter().any(|terms| !model.beyond(taker, *terms, today).is_empty());
        let units = model.members.iter().filter(|member| member.1 == person).map(|member| Some(member.0));
        let places: Vec<_> = held.iter().map(|terms| terms.scope).chain(units).collect();
        let manages = |place: &Option<usize>| model.can_today(taker, Action::Accounts, *place, today);
        let is_in_scope = if places.is_empty() { manages(&None) } else { places.iter().all(manages) };
        let is_only_here = model.people.contains(&person) && elsewhere.stored_for(person).is_empty();
        if answer.status == 200 {
            assert!(
                taker != person && is_only_here && is_in_scope && !holds_more,
                "{taker} took {person} in {model:#?}"
            );
            *self.seen.entry("taking an account over").or_default() += 1;
        } else if taker != person && is_only_here && is_in_scope && holds_more {
            *self.seen.entry("an account that holds more").or_default() += 1;
        }
    }
}
