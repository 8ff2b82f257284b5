//! A grant's scope in its form. A unit that was chosen stays chosen, whatever else changes, since the choice that
//! would take its place is the whole firm. Where it does not fit the roles, the form says so.

use cba_directory::{
    Error, Page, Result, Text,
    access::units::{Unit, UnitFilter},
    live::FirmModel,
    text,
};
use cba_policy_sdk::FIRM_LEVEL;
use cba_web::{
    kit::{Choice, Field, SignedInVisit, Tone},
    say,
};
use uuid::Uuid;

use crate::console::labels;

const NAME: &str = "scopeUnitId";

/// What a form holds, as far as it bears on the scope.
pub struct Chosen<'a> {
    pub model: &'a FirmModel,
    pub roles: &'a [String],
    pub capabilities: &'a [String],
    pub unit: Option<&'a String>,
}

pub fn radios(visit: &SignedInVisit, start: Option<Uuid>) -> Field<'_> {
    visit.radios(NAME, "grants-scope", []).value(start)
}

/// Lists the chosen unit, and then those of the `level` that the roles are given at. It adds no "whole firm".
pub async fn with_units<'a>(
    visit: &SignedInVisit,
    field: Field<'a>,
    firm_id: i64,
    level: Option<&str>,
) -> Result<Field<'a>> {
    let filter = UnitFilter { firm_id: Some(firm_id), kind: level.map(str::to_owned), ..Default::default() };
    let found = match level {
        Some(FIRM_LEVEL) => Page { items: Vec::new(), total: 0 },
        _ => visit.directory.units(&visit.actor, &filter, &visit.picker_paging(NAME)).await?,
    };
    let has_namesake = |unit: &Unit| found.items.iter().any(|other| other.name == unit.name && other.id != unit.id);
    let choice = |unit: &Unit| {
        let key = if has_namesake(unit) { format!(" · {}", unit.key) } else { String::new() };
        Choice::new(unit.id, &unit.name).detail(visit.term("kind", &unit.kind) + &key)
    };
    let mut choices: Vec<_> = found.items.iter().map(choice).collect();
    let model = visit.directory.firm_model(firm_id).await?;
    if let Some(id) = field.values().first().filter(|id| choices.iter().all(|choice| choice.value != **id)) {
        let kept = match id.parse().ok().and_then(|id| model.units.get(id)) {
            Some(unit) => Choice::new(id, &unit.name).detail(visit.term("kind", &unit.kind)),
            None => Choice::new(id, visit.say("grants-scope-gone")),
        };
        choices.insert(0, kept);
    }
    Ok(field.searchable(choices, found.total - found.items.len() as i64))
}

/// The picker, and beneath it what is wrong with the choice.
pub async fn fields<'a>(
    visit: &'a SignedInVisit,
    firm_id: i64,
    start: Option<Uuid>,
    (roles, capabilities): (&[String], &[String]),
) -> Result<[Field<'a>; 2]> {
    let (model, scope) = (visit.directory.firm_model(firm_id).await?, radios(visit, start).following("roles"));
    let chosen = Chosen { model: &model, roles, capabilities, unit: scope.values().first() };
    // Having yet to choose is no fault, and the hint says what to choose.
    let misfit = chosen.misfit(visit).filter(|_| chosen.unit.is_some() || roles.len() + capabilities.len() > 1);
    let misfit = misfit.map(|misfit| visit.notice(Tone::Warning, misfit.render(visit.language)));
    // A form that was sent has it as the field's own fault.
    let is_shown = misfit.is_some() && !scope.is_faulty();

    let level = roles.iter().find_map(|key| model.role(key)?.definition.level.as_deref());
    let scope = with_units(visit, scope, firm_id, level).await?;
    let scope = match level.filter(|level| *level != FIRM_LEVEL) {
        Some(kind) => scope.hint(say!(visit, "grants-level-hint", kind = visit.term("kind", kind))),
        None => scope.or_none("grants-whole-firm"),
    };
    Ok([scope, visit.output("misfit", "", misfit).following("roles capabilities scopeUnitId").when(is_shown)])
}

/// Refuses a posted form in the same words that it warned with.
pub async fn require_fit(visit: &SignedInVisit, firm_id: i64) -> Result<()> {
    let (model, unit) = (visit.directory.firm_model(firm_id).await?, visit.posted.optional(NAME));
    let (roles, capabilities) = (visit.posted.all("roles"), visit.posted.all("capabilities"));
    let chosen = Chosen { model: &model, roles: &roles, capabilities: &capabilities, unit: unit.as_ref() };
    chosen.misfit(visit).map_or(Ok(()), |misfit| Err(Error::invalid(NAME, misfit)))
}

impl Chosen<'_> {
    pub fn misfit(&self, visit: &SignedInVisit) -> Option<Text> {
        let unit = match self.unit.map(|id| id.parse().ok().and_then(|id| self.model.units.get(id))) {
            Some(None) => return Some(text!("scope-is-gone")),
            unit => unit.flatten(),
        };
        let level = unit.map_or(FIRM_LEVEL, |unit| &unit.kind);
        let roles = self.roles.iter().filter_map(|key| self.model.role(key)).map(|role| &role.definition);
        let mut bound = roles.filter_map(|role| Some((role.label(visit.language), role.level.as_deref()?)));
        if let Some((role, wanted)) = bound.next() {
            let kind = visit.term("kind", wanted);
            match (bound.find(|(_, other)| *other != wanted), unit) {
                (Some((other, _)), _) => return Some(text!("roles-at-two-levels", first = role, second = other)),
                _ if wanted == level => {}
                (_, None) => return Some(text!("role-needs-a-unit", role = role, kind = kind)),
                (_, Some(unit)) if wanted == FIRM_LEVEL => {
                    return Some(text!("role-is-firm-wide", role = role, unit = unit.name));
                }
                (_, Some(unit)) => {
                    return Some(text!("role-for-other-kind", role = role, kind = kind, unit = unit.name));
                }
            }
        }
        let mut singles = self.capabilities.iter().filter_map(|key| self.model.definitions.capabilities.get(key));
        let misplaced = singles.find(|capability| !capability.definition.allows_level(level))?;
        let kinds: Vec<_> = misplaced.definition.levels.iter().map(|kind| visit.term("kind", kind)).collect();
        let title = labels::capability_title(visit, &misplaced.id);
        Some(text!("capability-for-other-kind", capability = title, kinds = kinds.join(", ")))
    }
}
