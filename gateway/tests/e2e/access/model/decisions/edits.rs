//! Makes the same random edit in the gateway and in the reference model.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::{
    Subject,
    reference::{Action, Grant, Holder, PEOPLE, UNITS},
};
use crate::{
    access::{grant_path, model::toggle, up_to},
    harness::{Value, json},
};

fn capability(action: Action) -> &'static str {
    if action == Action::Read { "orders:read" } else { "orders:approve" }
}

impl Subject {
    pub async fn edit(&mut self, rng: &mut Rng) {
        let (firm, person, unit, other) = (rng.usize(..2), rng.usize(..PEOPLE), rng.usize(..UNITS), rng.usize(..UNITS));
        let (admin, model, units) = (self.office.world.admin.clone(), &mut self.model.firms[firm], &self.units[firm]);
        let (user, unit_path) = (&self.people[person], format!("/v1/units/{}", units[unit]));
        let targets = |links: &BTreeSet<(usize, usize)>| {
            links.iter().filter(|link| link.0 == unit).map(|link| json!(units[link.1])).collect::<Value>()
        };
        match rng.u8(..16) {
            0..4 => self.give(rng, firm, None).await,
            4..6 if !model.grants.is_empty() => {
                let old = model.grants.swap_remove(rng.usize(..model.grants.len()));
                if rng.bool() {
                    admin.delete(&grant_path(&old.id)).await.expect(204);
                } else {
                    self.give(rng, firm, Some(old)).await;
                }
            }
            6..8 => {
                let mut links = model.part_of.clone();
                let is_cycle = toggle(&mut links, (unit, other)) && model.is_beneath(other, unit);
                admin.patch(&unit_path, json!({ "parentIds": targets(&links) })).await.expect(if is_cycle {
                    422
                } else {
                    200
                });
                if !is_cycle {
                    model.part_of = links;
                }
            }
            8 => {
                toggle(&mut model.related, (unit, other));
                admin.patch(&unit_path, json!({ "relatedIds": targets(&model.related) })).await.expect(200);
            }
            9..11 if !model.left.contains(&person) => {
                if toggle(&mut model.members, (unit, person)) {
                    self.office.world.join(&units[unit], user).await;
                } else {
                    admin.delete(&format!("{unit_path}/members/{user}")).await.expect(204);
                }
            }
            11 => {
                let (members, person) =
                    (format!("/v1/groups/{}/users", self.groups[firm]), model.left.first().copied().unwrap_or(person));
                if toggle(&mut model.left, person) {
                    admin.delete(&format!("{members}/{}", self.people[person])).await.expect(204);
                } else {
                    admin.post(&members, json!({ "userIds": [self.people[person]] })).await.expect(200);
                }
            }
            12 => {
                toggle(&mut self.model.role, if rng.bool() { Action::Read } else { Action::Approve });
                let capabilities: Vec<_> = self.model.role.iter().copied().map(capability).collect();
                admin.patch("/v1/roles/approver", json!({ "capabilities": capabilities })).await.expect(200);
            }
            _ => {
                // The last second of a day, then the first of the next: too short a step for any cache to expire.
                let to_midnight = self.office.world.clock.now().seconds() % 60 == 59;
                self.model.day = if to_midnight { self.model.day % 28 + 1 } else { self.model.day };
                self.office.travel_to(&format!(
                    "2030-01-{:02}T{}+01:00",
                    self.model.day,
                    if to_midnight { "00:00:00" } else { "23:59:59" }
                ));
            }
        }
    }

    /// A new grant, or new terms for `old`.
    async fn give(&mut self, rng: &mut Rng, firm: usize, old: Option<Grant>) {
        let (model, units, admin) = (&mut self.model.firms[firm], &self.units[firm], &self.office.world.admin);
        let anyone =
            if rng.u8(..4) == 0 { Holder::MembersOf(rng.usize(..UNITS)) } else { Holder::Person(rng.usize(..PEOPLE)) };
        let holder = old.as_ref().map_or(anyone, |old| old.holder);
        if matches!(holder, Holder::Person(person) if model.left.contains(&person)) {
            return model.grants.extend(old);
        }
        let action = [None, Some(Action::Read), Some(Action::Approve), Some(Action::Approve)][rng.usize(..4)];
        let is_monetary = action.map_or(self.model.role.contains(&Action::Approve), |action| action == Action::Approve);
        let first_day = (self.model.day + rng.u32(..4)).saturating_sub(2).clamp(1, 28);
        let days = (first_day, (first_day + rng.u32(..8)).min(28));
        let (scope, max) = (
            (rng.u8(..6) > 0).then(|| rng.usize(..UNITS)),
            (is_monetary && rng.u8(..4) > 0).then(|| 100 * rng.u32(1..4)),
        );
        let mut terms = json!({
            "roles": Vec::from_iter(action.is_none().then_some("approver")), "capabilities": Vec::from_iter(action.map(capability)),
            "scopeUnitId": scope.map(|unit| &units[unit]), "limit": max.map(|max| up_to(&max.to_string())),
            "effectiveDate": format!("2030-01-{:02}", days.0), "expiryDate": format!("2030-01-{:02}", days.1),
        });
        let saved = match old {
            Some(old) => admin.patch(&grant_path(&old.id), terms).await.expect(200),
            None => {
                terms["firmId"] = json!(201 + firm);
                terms["assignedTo"] = match holder {
                    Holder::Person(person) => json!({ "userId": self.people[person] }),
                    Holder::MembersOf(unit) => json!({ "unitId": units[unit] }),
                };
                admin.post("/v1/grant-assignments", terms).await.expect(201)
            }
        };
        model.grants.push(Grant { id: saved.string("/id"), holder, action, scope, days, max });
    }
}
