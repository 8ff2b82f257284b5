//! Someone reads a random list, of their own firm or of the other, and must find nothing that is not theirs to see.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::{
    cluster::{Cluster, MARKS},
    dice::{self, one_in},
    reference::UNITS,
};
use crate::harness::json;

impl Cluster {
    pub async fn read(&mut self, rng: &mut Rng) {
        let home = rng.usize(..2);
        match rng.u8(..8) {
            0 => self.read_audit(home).await,
            1..3 => self.read_grants(rng, home).await,
            _ => self.read_names(rng, home).await,
        }
    }

    async fn read_names(&mut self, rng: &mut Rng, home: usize) {
        let (own, asked) = (&self.customers[home], &self.customers[if one_in(rng, 5) { 1 - home } else { home }]);
        let person =
            Some(dice::manager(rng, &own.model, self.today)).filter(|person| own.model.people.contains(person));
        let api = person.filter(|_| !one_in(rng, 3)).map_or(&own.cga, |person| &own.sessions[person].admin);
        let (firm, unit) = (asked.id, &asked.units[rng.usize(..UNITS)]);
        let list = match rng.u8(..12) {
            0..4 => format!("/v1/units/{unit}/members?"),
            4..6 => format!("/v1/grant-assignments?firmId={firm}"),
            6 => "/v1/grant-assignments?".to_owned(),
            7 => format!("/v1/firms/{firm}/users?"),
            8 => format!("/v1/firms/{firm}/mappings?"),
            9 => format!("/v1/units?firmId={firm}"),
            10 => format!("/v1/roles?firmId={firm}"),
            _ => "/v1/users?".to_owned(),
        };
        let foreign = MARKS[1 - home];
        let answer = api.get(&list).await;
        assert!(matches!(answer.status, 200 | 403 | 404), "{list} answered {}", answer.text());
        assert!(!answer.text().contains(foreign), "another customer's name in {list}: {}", answer.text());
        if answer.text().contains("(hidden)") {
            let found = api.get(&format!("{list}&q={foreign}")).await.expect(200);
            assert_eq!(found["total"], 0, "another customer's name is found by a search of {list}");
            *self.seen.entry("a hidden name").or_default() += 1;
        }
    }

    async fn read_grants(&self, rng: &mut Rng, home: usize) {
        let (customer, model) = (&self.customers[home], &self.customers[home].model);
        let person = dice::person(rng, model);
        let answer = customer.sessions[person].admin.get("/v1/grant-assignments").await.expect(200);
        let here = answer["items"].as_array().unwrap().iter().filter(|grant| grant["firmId"] == customer.id);
        let listed: BTreeSet<_> = here.map(|grant| grant["id"].as_str().unwrap()).collect();
        let seen = model.grants.iter().filter(|grant| model.sees(person, grant, self.today));
        let seen: BTreeSet<_> = seen.map(|grant| grant.id.as_str()).collect();
        assert!(listed == seen, "the grants in sight of {person} are {seen:?}, not {listed:?}, in {model:#?}");
    }

    /// By ids, not by marks: an account's own history, former names included, goes with it to a new customer.
    async fn read_audit(&self, home: usize) {
        let customer = &self.customers[home];
        let people = customer.model.people.iter().map(|person| &self.people[*person]);
        let accounts: Vec<_> = people.chain([&customer.cga_id]).map(|id| json!(id)).collect();
        let trail = customer.cga.get("/v1/audit?pageSize=30").await.expect(200);
        for row in trail["items"].as_array().unwrap() {
            let is_own = (row["firmId"].is_null() || row["firmId"] == customer.id)
                && (row["groupId"].is_null() || row["groupId"] == customer.group)
                && (row["userId"].is_null() || accounts.contains(&row["userId"]))
                && (row["actorId"].is_null() || row["actor"] == "admin" || accounts.contains(&row["actorId"]));
            assert!(is_own, "another customer's audit row: {row}");
        }
    }
}
