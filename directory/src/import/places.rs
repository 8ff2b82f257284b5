//! Finds a row's role, location and team by their names. Whether they may be given is decided as for one new person.

use std::collections::BTreeSet;

use super::{
    Candidate,
    reader::{Column, Row, fold},
};
use crate::{
    Actor, FieldError, Kind, Result, Text, Time,
    access::{
        newcomers::{Employer, Placement},
        roles::Role,
        units::UnitSummary,
    },
    base::fields::Faults,
    people::accounts::normalise,
    store::Conn,
};

/// As the cells have them.
#[derive(Default, PartialEq)]
pub struct PlaceNames {
    role: Option<String>,
    location: Option<String>,
    team: Option<String>,
}

impl Candidate {
    /// `firms` are those that the row's groups lead to. A firm's own administrator is checked for every row.
    pub(super) fn settle_firm(&mut self, actor: &Actor, chosen: Option<i64>, firms: &BTreeSet<i64>) {
        let names_nothing = self.places == PlaceNames::default() && actor.require_admin().is_ok();
        if names_nothing || self.account.group_ids.is_empty() {
            return;
        }
        let only = firms.first().copied().filter(|_| firms.len() == 1);
        self.firm_id = chosen.or(only).filter(|firm| firms.contains(firm));
        if self.firm_id.is_none() {
            let message = match chosen {
                Some(firm) => text!("firm-not-in-groups", firm = firm),
                None => text!("places-need-firm", count = firms.len()),
            };
            self.faults.push(FieldError { field: "role".to_owned(), message });
        }
    }
}

impl PlaceNames {
    pub fn of(row: &Row) -> Self {
        // People write a dash where they mean nothing.
        let name = |column| row.cells.get(&column).filter(|cell| !fold(cell).is_empty()).cloned();
        Self { role: name(Column::Role), location: name(Column::Location), team: name(Column::Team) }
    }

    pub fn find(&self, employer: &Employer, faults: &mut Faults) -> Placement {
        let role = self.role.as_ref().and_then(|name| faults.take("role", find_role(employer, name)));
        let level = role.and_then(|role| role.definition.level.as_deref());
        let mut find_unit = |field, name: &Option<String>, is_fit: &dyn Fn(&UnitSummary) -> bool| {
            let name = name.as_ref()?;
            let units = employer.model.units.all().filter(|unit| is_fit(unit));
            let mut found = best_named(name, units, |unit| vec![unit.name.as_str(), unit.key.as_str()]);
            prefer(&mut found, |unit| !employer.model.units.is_stopped(unit.id));
            prefer(&mut found, |unit| Some(unit.kind.as_str()) == level);
            faults.take(field, only(found, name, text!("no-such-unit", name = name))).map(|unit| unit.id)
        };
        Placement {
            role: role.map(|role| role.definition.key.clone()),
            unit_id: find_unit("location", &self.location, &|unit| unit.kind != "team"),
            team_id: find_unit("team", &self.team, &|unit| unit.kind == "team"),
            ..Placement::default()
        }
    }
}

fn find_role<'a>(employer: &'a Employer, name: &str) -> Result<&'a Role, Text> {
    let mut found = best_named(name, employer.model.roles(), |role| {
        let role = &role.definition;
        [Some(&role.key), Some(&role.name), role.labels.sr.as_ref(), role.labels.en.as_ref()]
            .into_iter()
            .flatten()
            .map(String::as_str)
            .collect()
    });
    prefer(&mut found, |role| role.definition.active);
    prefer(&mut found, |role| role.catalog.is_none() || role.catalog == employer.firm.record.route_table);
    only(found, name, text!("no-such-role", name = name))
}

/// Those that are spelt exactly so, or else those that differ only in script, diacritics or spacing.
pub fn best_named<'a, T>(
    name: &str,
    all: impl Iterator<Item = &'a T>,
    names: impl Fn(&'a T) -> Vec<&'a str>,
) -> Vec<&'a T> {
    let (folded, exact) = (fold(name), normalise(name));
    let mut found: Vec<_> = all.filter(|item| names(item).into_iter().any(|own| fold(own) == folded)).collect();
    prefer(&mut found, |item| names(item).into_iter().any(|own| normalise(own) == exact));
    found
}

pub fn only<'a, T>(found: Vec<&'a T>, name: &str, unknown: Text) -> Result<&'a T, Text> {
    match found.as_slice() {
        [] => Err(unknown),
        [one] => Ok(*one),
        _ => Err(text!("several-so-named", name = name)),
    }
}

fn prefer<'a, T>(found: &mut Vec<&'a T>, is_better: impl Fn(&'a T) -> bool) {
    if found.iter().any(|item| is_better(item)) {
        found.retain(|item| is_better(item));
    }
}

/// Returns what the role is given for, or `None` for the whole firm.
pub async fn check<'a>(
    conn: &mut Conn,
    employer: &'a Employer,
    wanted: &Placement,
    now: Time,
    faults: &mut Faults,
) -> Result<Option<&'a UnitSummary>> {
    if faults.all.iter().any(|fault| matches!(fault.field.as_str(), "role" | "location" | "team")) {
        return Ok(None);
    }
    let refusal = match employer.check(conn, wanted, now).await {
        Ok(plan) => return Ok(plan.scope),
        Err(refusal) if refusal.fields.is_empty() => return Err(refusal),
        Err(refusal) => refusal,
    };
    for FieldError { field, message } in refusal.fields {
        match field.as_str() {
            "unitId" => faults.add("location", message),
            "teamId" => faults.add("team", message),
            _ if refusal.kind == Kind::Forbidden => faults.add("role", text!("role-not-yours")),
            _ => faults.add("role", message),
        }
    }
    Ok(None)
}

/// Whether a role that could be given for one unit is given for the whole firm.
pub fn is_unnarrowed(employer: &Employer, placement: &Placement) -> bool {
    let role = placement.role.as_ref().and_then(|key| employer.model.role(key));
    placement.unit_id.is_none() && role.is_some_and(|role| role.definition.level.is_none())
}
