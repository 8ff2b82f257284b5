//! Someone tries a random change. The gateway may refuse it; what it accepts, its maker must have been entitled to.

use fastrand::Rng;

use super::{
    cluster::Cluster,
    dice::{self, one_in},
    reference::{Action, Grant, Holder, PEOPLE, ROLES, Terms, UNITS},
};
use crate::{
    access::{grant_path, model::toggle},
    harness::{Answer, Api, json},
};

/// Past this many in a firm, its CGA revokes one, or soon everyone would hold everything.
const CROWDED: usize = 9;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Actor {
    CgaOf(usize),
    Person(usize),
}

#[derive(Clone, Copy, Debug)]
pub struct Attempt {
    pub actor: Actor,
    pub firm: usize,
}

fn is_accepted(answer: &Answer) -> bool {
    assert!(matches!(answer.status, 200 | 201 | 204 | 403 | 404 | 422), "{} answered {}", answer.url, answer.text());
    answer.status < 300
}

impl Cluster {
    pub async fn change(&mut self, rng: &mut Rng) {
        let firm = rng.usize(..2);
        let model = &self.customers[firm].model;
        if model.grants.len() > CROWDED {
            return self.revoke(rng, Attempt { actor: Actor::CgaOf(firm), firm }).await;
        }
        let actor = match rng.u8(..20) {
            0 => Actor::CgaOf(1 - firm),
            1..6 => Actor::CgaOf(firm),
            _ => Actor::Person(dice::manager(rng, model, self.today)),
        };
        let attempt = Attempt { actor, firm };
        match rng.u8(..40) {
            0..13 => self.give(rng, attempt).await,
            13..18 => self.alter(rng, attempt).await,
            18..22 => self.revoke(rng, attempt).await,
            22..29 => self.move_member(rng, attempt).await,
            29..33 => self.delegate(rng, firm).await,
            33..37 => self.edit_role(rng, firm).await,
            37 => self.set_profile(rng, attempt).await,
            38 => self.employ(rng.usize(..PEOPLE), firm).await,
            _ => self.next_day(),
        }
    }

    fn api(&self, actor: Actor) -> &Api {
        match actor {
            Actor::CgaOf(firm) => &self.customers[firm].cga,
            Actor::Person(person) => &self.customers[0].sessions[person].admin,
        }
    }

    /// Whether the gateway made the change, which gives or takes away all of `moved` in each of `places`.
    fn judge(
        &mut self,
        kind: &'static str,
        attempt: Attempt,
        answer: &Answer,
        places: &[Option<usize>],
        moved: &[Terms],
    ) -> bool {
        let (model, accepted) = (&self.customers[attempt.firm].model, is_accepted(answer));
        let Actor::Person(person) = attempt.actor else {
            assert!(!accepted || attempt.actor == Actor::CgaOf(attempt.firm), "another customer's CGA: {kind}");
            return accepted;
        };
        let manages = places.iter().all(|place| model.can_today(person, Action::Manage, *place, self.today));
        let beyond = moved.iter().flat_map(|terms| model.beyond(person, *terms, self.today)).next();
        if accepted {
            assert!(manages, "{kind} by someone who does not manage there: {attempt:?}, {moved:?} in {model:#?}");
            assert!(
                beyond.is_none(),
                "{kind} beyond its maker's rights: {beyond:?}, {attempt:?}, {moved:?} in {model:#?}"
            );
            *self.seen.entry(kind).or_default() += 1;
        }
        accepted
    }

    pub async fn post_grant(&self, attempt: Attempt, holder: Holder, terms: Terms, source: Option<&str>) -> Answer {
        let customer = &self.customers[attempt.firm];
        let mut fields = customer.fields(terms);
        (fields["firmId"], fields["delegatedFrom"]) = (json!(customer.id), json!(source));
        fields["assignedTo"] = match holder {
            Holder::Person(person) => json!({ "userId": self.people[person] }),
            Holder::MembersOf(unit) => json!({ "unitId": customer.units[unit] }),
        };
        self.api(attempt.actor).post("/v1/grant-assignments", fields).await
    }

    async fn give(&mut self, rng: &mut Rng, attempt: Attempt) {
        let model = &self.customers[attempt.firm].model;
        let (holder, mut terms) = (dice::holder(rng, model), dice::terms(rng, self.today));
        if let Actor::Person(person) = attempt.actor
            && let Some(own) = rng.choice(model.own_terms(person))
        {
            terms = dice::near(rng, Terms { role: terms.role, ..own }, self.today);
        }
        let answer = self.post_grant(attempt, holder, terms, None).await;
        if self.judge("giving", attempt, &answer, &[terms.scope], &[terms]) {
            let (model, grant) = (
                &mut self.customers[attempt.firm].model,
                Grant { id: answer.string("/id"), holder, terms, lent: None },
            );
            assert!(!matches!(attempt.actor, Actor::Person(giver) if model.holds(giver, &grant)), "given to its giver");
            model.grants.push(grant);
        }
    }

    /// With its index. For a person, mostly one that they could have given.
    fn some_grant(&self, rng: &mut Rng, attempt: Attempt) -> Option<(usize, Grant)> {
        let model = &self.customers[attempt.firm].model;
        let mut grants: Vec<_> = model.grants.iter().cloned().enumerate().collect();
        if let Actor::Person(person) = attempt.actor
            && !one_in(rng, 4)
        {
            grants.retain(|(_, grant)| {
                !model.holds(person, grant) && model.beyond(person, grant.terms, self.today).is_empty()
            });
        }
        rng.choice(grants)
    }

    async fn alter(&mut self, rng: &mut Rng, attempt: Attempt) {
        let customer = &self.customers[attempt.firm];
        let Some((index, grant)) = self.some_grant(rng, attempt).filter(|(_, grant)| grant.lent.is_none()) else {
            return;
        };
        let (old, new) = (grant.terms, dice::near(rng, grant.terms, self.today));
        let answer = self.api(attempt.actor).patch(&grant_path(&grant.id), customer.fields(new)).await;
        if self.judge("changing", attempt, &answer, &[old.scope, new.scope], &[old, new]) {
            self.customers[attempt.firm].model.grants[index].terms = new;
        }
    }

    async fn revoke(&mut self, rng: &mut Rng, attempt: Attempt) {
        let Some((_, grant)) = self.some_grant(rng, attempt) else { return };
        let answer = self.api(attempt.actor).delete(&grant_path(&grant.id)).await;
        assert!(attempt.actor != Actor::CgaOf(attempt.firm) || answer.status == 204, "a CGA cannot clear {grant:?}");
        let revoked = match &grant.lent {
            Some((_, lender)) if attempt.actor == Actor::Person(*lender) => is_accepted(&answer),
            _ => self.judge("revoking", attempt, &answer, &[grant.terms.scope], &[grant.terms]),
        };
        if revoked {
            let goes =
                |other: &Grant| other.id == grant.id || other.lent.as_ref().is_some_and(|lent| lent.0 == grant.id);
            self.customers[attempt.firm].model.grants.retain(|other| !goes(other));
        }
    }

    async fn move_member(&mut self, rng: &mut Rng, attempt: Attempt) {
        let (customer, api) = (&self.customers[attempt.firm], self.api(attempt.actor));
        let member = rng.choice(&customer.model.members).copied().filter(|_| rng.bool());
        let (unit, person) = member.unwrap_or_else(|| (rng.usize(..UNITS), dice::person(rng, &customer.model)));
        let (members, id) = (format!("/v1/units/{}/members", customer.units[unit]), &self.people[person]);
        let answer = if customer.model.members.contains(&(unit, person)) {
            api.delete(&format!("{members}/{id}")).await
        } else {
            api.post(&members, json!({ "userIds": [id] })).await
        };
        let held = customer.model.grants.iter().filter(|grant| grant.holder == Holder::MembersOf(unit));
        let moved: Vec<_> = held.map(|grant| grant.terms).collect();
        if self.judge("moving a member", attempt, &answer, &[Some(unit)], &moved) {
            toggle(&mut self.customers[attempt.firm].model.members, (unit, person));
        }
    }

    /// Needs no entitlement beyond holding the source: the model cuts a delegation to its source at each decision.
    async fn delegate(&mut self, rng: &mut Rng, firm: usize) {
        let model = &self.customers[firm].model;
        let Some(source) = rng.choice(&model.grants) else { return };
        let holder = (0..PEOPLE).find(|person| model.holds(*person, source)).filter(|_| !one_in(rng, 6));
        let (lender, receiver) =
            (holder.unwrap_or_else(|| rng.usize(..PEOPLE)), Holder::Person(dice::person(rng, model)));
        let terms = dice::near(rng, source.terms, self.today);
        let terms = Terms { last_day: terms.last_day.or(Some(self.today + 2)), ..terms };
        let answer =
            self.post_grant(Attempt { actor: Actor::Person(lender), firm }, receiver, terms, Some(&source.id)).await;
        if is_accepted(&answer) {
            assert!(source.lent.is_none() && model.holds(lender, source), "{lender} lent {source:?} in {model:#?}");
            let grant =
                Grant { id: answer.string("/id"), holder: receiver, terms, lent: Some((source.id.clone(), lender)) };
            self.customers[firm].model.grants.push(grant);
            *self.seen.entry("delegating").or_default() += 1;
        }
    }

    async fn edit_role(&mut self, rng: &mut Rng, firm: usize) {
        let (customer, mut role) = (&mut self.customers[firm], rng.usize(..ROLES.len()));
        if rng.bool() {
            role = rng.usize(..2);
            toggle(&mut customer.model.may_assign, (role, rng.usize(..ROLES.len())));
        } else {
            // One at a time, or little could be given.
            role = customer.model.inactive.first().copied().unwrap_or(role);
            toggle(&mut customer.model.inactive, role);
        }
        customer.save_role(role).await;
    }

    async fn set_profile(&mut self, rng: &mut Rng, attempt: Attempt) {
        let customer = &self.customers[attempt.firm];
        let person = dice::person(rng, &customer.model);
        let role = (!customer.model.profiles.contains_key(&person)).then(|| rng.usize(..ROLES.len()));
        let path = format!("/v1/firms/{}/mappings/{}", customer.id, self.people[person]);
        if is_accepted(&self.api(attempt.actor).put(&path, json!({ "profileId": role })).await) {
            assert_eq!(attempt.actor, Actor::CgaOf(attempt.firm), "only the firm's CGA sets a profile");
            let profiles = &mut self.customers[attempt.firm].model.profiles;
            profiles.remove(&person);
            profiles.extend(role.map(|role| (person, role)));
        }
    }
}
