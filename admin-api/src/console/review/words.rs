//! The words that a review's page and its spreadsheet share.

use std::sync::Arc;

use cba_directory::{
    Day, Error, Result,
    access::{review::Holder, routes::MEMBERS_TABLE},
    live::{Conferral, Entitlement, FirmModel, HeldCapability, LiveFirm},
};
use cba_gate::host::Review;
use cba_policy_sdk::{UnitRef, Visibility};
use cba_web::{
    kit::{SignedInVisit, Tone},
    say,
};

use crate::console::{differences::Wording, labels};

const MAX_COVERED: usize = 20;

pub struct Words<'a> {
    pub visit: &'a SignedInVisit,
    firm: Arc<LiveFirm>,
    model: Arc<FirmModel>,
}

impl<'a> Words<'a> {
    pub async fn of(visit: &'a SignedInVisit, firm_id: i64) -> Result<Self> {
        let firm = visit.directory.cluster().firms.get(&firm_id).cloned().ok_or_else(Error::not_found)?;
        Ok(Self { visit, firm, model: visit.directory.firm_model(firm_id).await? })
    }

    /// Whatever makes the gateway decide otherwise than the list says, or keeps people off it.
    pub fn caveats(&self, review: &Review) -> Vec<(Tone, String)> {
        let (visit, further) = (self.visit, review.further_policies());
        let table = match self.firm.record.route_table.as_deref() {
            None => Some(visit.say("firms-no-table")),
            Some(MEMBERS_TABLE) => Some(visit.say("review-members-table")),
            Some(_) => None,
        };
        let policies = match further.is_empty() {
            true => None,
            false if visit.actor.is_csa() => Some(say!(visit, "review-policies-named", names = further.join(", "))),
            false => Some(visit.say("review-policies")),
        };
        let unlisted = match (visit.actor.is_csa(), visit.actor.is_cga()) {
            (true, _) => None,
            (_, true) => Some(visit.say("review-own-groups")),
            _ => Some(visit.say("review-no-csas")),
        };
        let warnings = [table, policies].into_iter().flatten().map(|caveat| (Tone::Warning, caveat));
        warnings.chain(unlisted.map(|caveat| (Tone::Plain, caveat))).collect()
    }

    pub fn today(&self, review: &Review) -> Day {
        review.now.day(&self.firm.zone)
    }

    pub fn no_access(&self, holder: &Holder) -> String {
        match holder {
            Holder::Person(person) if !person.status.keeps_sessions() => {
                say!(self.visit, "review-no-access-as", status = self.visit.term("status", person.status))
            }
            _ if !self.firm.record.active => self.visit.say("checklist-inactive"),
            _ => self.visit.say("review-no-access"),
        }
    }

    pub fn roles(&self, given: &Entitlement) -> Vec<String> {
        given.roles.iter().map(|key| Wording { visit: self.visit, model: Some(&self.model) }.role(key)).collect()
    }

    pub fn scope(&self, given: &Entitlement) -> String {
        match &given.scope {
            Some(unit) => format!("{}: {}", self.visit.term("kind", &unit.kind), unit.name),
            None => self.visit.term("kind", "firm"),
        }
    }

    /// The other units that its scope covers.
    pub fn covered(&self, given: &Entitlement) -> Option<String> {
        let (scope, units) = (given.scope.as_ref()?, &self.model.units);
        let covered = units.covers([&scope.reference()]);
        let covered = covered
            .into_iter()
            .flat_map(|(kind, keys)| keys.into_iter().map(move |key| UnitRef { kind: kind.clone(), key }));
        let others = covered.filter_map(|unit| units.find(&unit)).filter(|unit| unit.id != scope.id);
        let names: Vec<_> = others.map(|unit| unit.name.clone()).collect();
        (!names.is_empty()).then(|| labels::listed(self.visit, names, MAX_COVERED))
    }

    pub fn period(&self, given: &Entitlement) -> Option<String> {
        Some(match [given.first_day, given.last_day].map(|day| day.map(|day| self.visit.day(day))) {
            [Some(first), Some(last)] => format!("{first} – {last}"),
            [Some(first), None] => say!(self.visit, "review-from", day = first),
            [None, last] => say!(self.visit, "review-until", day = last?),
        })
    }

    pub fn conferral(&self, given: &Entitlement) -> String {
        let visit = self.visit;
        match &given.conferral {
            Conferral::Membership => visit.say("review-by-membership"),
            Conferral::ClusterAdministration => visit.say("review-as-csa"),
            Conferral::Grant => visit.say("review-by-grant"),
            Conferral::Unit(name) => say!(visit, "review-by-unit", name = name),
            Conferral::Delegation(giver) => say!(visit, "review-by-delegation", name = labels::name(visit, giver)),
            Conferral::Profile(number) => say!(visit, "review-profile", number = number),
            Conferral::Policy => visit.say("review-by-policy"),
        }
    }

    pub fn capability(&self, held: &HeldCapability) -> String {
        let rows = (held.visibility != Visibility::All).then(|| self.visit.term("visibility", held.visibility));
        let amounts = held.limit.as_ref().map(|limit| labels::amounts(self.visit, limit));
        let (title, bounds) = (labels::capability_title(self.visit, &held.key), rows.into_iter().chain(amounts));
        bounds.fold(title, |text, bound| format!("{text} ({bound})"))
    }
}
