//! What a grant's form asks: a scope, a team or a limit only as the chosen roles need them.

use cba_directory::{
    Result,
    access::{
        capabilities::Capability,
        grants::{Basis, Grant},
        roles::{Role, RoleDefinition},
    },
    live::FirmModel,
};
use cba_policy_sdk::{FIRM_LEVEL, Visibility, pattern_covers};
use cba_web::{
    kit::{Choice, Field, SignedInVisit},
    say,
};

use super::terms;
use crate::console::{firms::InFirm, labels, pickers::Source, roles};

#[derive(Clone, Copy)]
pub enum Purpose<'a> {
    GiveToPerson,
    /// A unit or a service key.
    GiveToOther,
    Change(&'a Grant),
}

pub async fn fields<'a>(visit: &'a SignedInVisit, firm: &InFirm, purpose: Purpose<'_>) -> Result<Vec<Field<'a>>> {
    let grant = if let Purpose::Change(grant) = purpose { Some(grant) } else { None };
    let model = visit.directory.firm_model(firm.id).await?;
    let known = roles::all_capabilities(visit)?;
    let held = grant.iter().flat_map(|grant| grant.roles.iter()).filter_map(|key| model.role(key)).cloned().collect();

    let roles = role_picker(visit, firm, grant, held).await?;
    let capabilities = capability_picker(visit, firm, grant, &known)?;
    let chosen: Vec<_> = roles.values().iter().filter_map(|key| Some(&model.role(key)?.definition)).collect();
    let scope = scope_picker(visit, firm, grant, &chosen).await?;
    let team = team_picker(visit, firm).await?.when(matches!(purpose, Purpose::GiveToPerson) && sees_team(&chosen));
    let asks_limit = has_limit(visit, grant) || is_monetary(&model, roles.values(), capabilities.values(), &known);

    let mut fields = vec![roles, scope, team, capabilities, visit.refresh_button(), visit.heading("grants-period")];
    fields.extend(terms::period(visit, grant));
    fields.extend(grounds(visit, grant));
    fields.extend(terms::limit(visit, grant).map(|field| field.following("roles capabilities").when(asks_limit)));
    Ok(fields)
}

/// Also lists the `held` roles that the actor could not give, or saving would drop them.
async fn role_picker<'a>(
    visit: &'a SignedInVisit,
    firm: &InFirm,
    grant: Option<&Grant>,
    mut held: Vec<Role>,
) -> Result<Field<'a>> {
    let offered = visit.directory.grantable_roles(&visit.actor, firm.id).await?;
    held.retain(|role| !offered.iter().any(|other| other.definition.key == role.definition.key));
    let roles = visit.checkboxes("roles", "roles-title", []).value(grant.iter().flat_map(|grant| grant.roles.iter()));
    roles.among(terms::role_choices(visit, firm.id, offered.iter().chain(&held)))
}

fn capability_picker<'a>(
    visit: &'a SignedInVisit,
    firm: &InFirm,
    grant: Option<&Grant>,
    known: &[Capability],
) -> Result<Field<'a>> {
    let held = grant.iter().flat_map(|grant| grant.capabilities.iter());
    let field =
        visit.checkboxes("capabilities", "grants-capabilities", []).value(held).hint("grants-capabilities-hint");
    let usual = roles::catalog_of(visit, firm.id);
    let (own, foreign): (Vec<_>, Vec<_>) = known.iter().partition(|capability| capability.catalog == usual);
    let wildcards = field.values().iter().filter(|key| key.contains('*'));
    let keys = wildcards.chain(own.into_iter().chain(foreign).map(|capability| &capability.id));
    let choices = keys.map(|key| Choice::new(key, labels::capability_title(visit, key)).detail(key)).collect();
    Ok(field.among(choices)?.brief(true))
}

async fn scope_picker<'a>(
    visit: &'a SignedInVisit,
    firm: &InFirm,
    grant: Option<&Grant>,
    chosen: &[&RoleDefinition],
) -> Result<Field<'a>> {
    let scope = visit
        .radios("scopeUnitId", "grants-scope", [])
        .value(grant.and_then(|grant| grant.scope_unit_id))
        .following("roles");
    let level = chosen.iter().find_map(|role| role.level.as_deref());
    Ok(match level {
        Some(FIRM_LEVEL) => scope.or_none("grants-whole-firm"),
        Some(kind) => {
            let hint = say!(visit, "grants-level-hint", kind = visit.term("kind", kind));
            Source::Units(firm.id, Some(kind)).pick(visit, scope).await?.hint(hint)
        }
        None => Source::Units(firm.id, None).pick(visit, scope).await?.or_none("grants-whole-firm"),
    })
}

async fn team_picker<'a>(visit: &'a SignedInVisit, firm: &InFirm) -> Result<Field<'a>> {
    let team = visit.radios("teamId", "grants-team", []).hint("grants-team-hint").following("roles holder");
    Ok(Source::Units(firm.id, Some("team")).pick(visit, team).await?.or_none("grants-no-team"))
}

fn grounds<'a>(visit: &'a SignedInVisit, grant: Option<&Grant>) -> [Field<'a>; 2] {
    let bases = [Basis::Appointment, Basis::Promotion, Basis::TemporaryAuthorization, Basis::Delegation];
    let basis = grant.map(|grant| grant.basis).unwrap_or_default();
    [
        visit.select("basis", "grants-basis", visit.terms("basis", bases)).variant(basis).half(),
        visit.text("basedOn", "grants-based-on").value(grant.and_then(|grant| grant.based_on.as_ref())).half(),
    ]
}

fn sees_team(roles: &[&RoleDefinition]) -> bool {
    roles.iter().any(|role| role.visibility.values().any(|rows| *rows == Visibility::Team))
}

fn has_limit(visit: &SignedInVisit, grant: Option<&Grant>) -> bool {
    grant.is_some_and(|grant| grant.limit.is_some()) || visit.posted.has("limit.min") || visit.posted.has("limit.max")
}

/// Whether the roles and the single capabilities give anything that an amount can limit.
fn is_monetary(model: &FirmModel, roles: &[String], singles: &[String], known: &[Capability]) -> bool {
    let is_given = |key: &str| {
        singles.iter().any(|pattern| pattern_covers(pattern, key))
            || roles.iter().filter_map(|role| model.role(role)).any(|role| model.role_has(role, key))
    };
    known.iter().any(|capability| capability.definition.monetary && is_given(&capability.id))
}
