//! What a grant's form asks: a scope, a team or a limit only as the chosen roles need them.

use cba_directory::{
    Result,
    access::{
        capabilities::Capability,
        grants::{Basis, NewGrant},
        roles::RoleDefinition,
    },
    live::FirmModel,
};
use cba_policy_sdk::{Visibility, pattern_gives};
use cba_web::kit::{Choice, Field, SignedInVisit};

use super::{scope, terms};
use crate::console::{firms::InFirm, labels, pickers::Source, roles};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    GiveToPerson,
    /// A unit or a service key.
    GiveToOther,
    Change,
}

/// `start` is what they hold until the form is posted.
pub async fn fields<'a>(
    visit: &'a SignedInVisit,
    firm: &InFirm,
    purpose: Purpose,
    start: Option<&NewGrant>,
) -> Result<Vec<Field<'a>>> {
    let model = visit.directory.firm_model(firm.id).await?;
    let known = roles::all_capabilities(visit)?;

    let [roles, other_roles] = role_picker(visit, firm, &model, start).await?;
    let capabilities = capability_picker(visit, firm, start, &known)?;
    let chosen: Vec<_> = roles.values().iter().filter_map(|key| Some(&model.role(key)?.definition)).collect();
    let contents = (roles.values(), capabilities.values());
    let [scope, misfit] = scope::fields(visit, firm.id, start.and_then(|grant| grant.scope_unit_id), contents).await?;
    let team = team_picker(visit, firm).await?.when(purpose == Purpose::GiveToPerson && sees_team(&chosen));
    let asks_limit = has_limit(visit, start) || is_monetary(&model, roles.values(), capabilities.values(), &known);

    let mut fields = vec![roles, other_roles, scope, misfit, team, capabilities];
    fields.extend([visit.refresh_button(), visit.heading("grants-period")]);
    fields.extend(terms::period(visit, start));
    fields.extend(grounds(visit, start));
    fields.extend(terms::limit(visit, start).map(|field| field.following("roles capabilities").when(asks_limit)));
    Ok(fields)
}

/// The roles, and the switch that adds those of the catalogues that the firm does not use.
async fn role_picker<'a>(
    visit: &'a SignedInVisit,
    firm: &InFirm,
    model: &FirmModel,
    start: Option<&NewGrant>,
) -> Result<[Field<'a>; 2]> {
    let held = start.map(|grant| grant.roles.as_slice()).unwrap_or_default();
    let roles = visit.checkboxes("roles", "roles-title", []).value(held).following("otherRoles");
    let others = visit.toggle("otherRoles", "grants-other-roles", false);
    let mut offered = visit.directory.grantable_roles(&visit.actor, firm.id).await?;
    let has_foreign = offered.iter().any(|role| model.is_foreign(role));
    offered.retain(|role| {
        let key = &role.definition.key;
        !held.contains(key) && (!model.is_foreign(role) || !others.values().is_empty() || roles.values().contains(key))
    });
    // Those that it holds are listed even if the actor could not give them, or saving would drop them.
    let listed = offered.iter().chain(held.iter().filter_map(|key| model.role(key)));
    Ok([roles.among(terms::role_choices(visit, firm.id, listed))?, others.when(has_foreign)])
}

fn capability_picker<'a>(
    visit: &'a SignedInVisit,
    firm: &InFirm,
    start: Option<&NewGrant>,
    known: &[Capability],
) -> Result<Field<'a>> {
    let held = start.iter().flat_map(|grant| grant.capabilities.iter());
    let field =
        visit.checkboxes("capabilities", "grants-capabilities", []).value(held).hint("grants-capabilities-hint");
    let usual = roles::catalog_of(visit, firm.id);
    let (own, foreign): (Vec<_>, Vec<_>) = known.iter().partition(|capability| capability.catalog == usual);
    let wildcards = field.values().iter().filter(|key| key.contains('*'));
    let wildcards = wildcards.map(|key| Choice::new(key, labels::capability_title(visit, key)));
    let singles = own.into_iter().chain(foreign).map(|Capability { id, definition, .. }| {
        Choice::new(id, &definition.title).detail(definition.group.clone().unwrap_or_default())
    });
    let choices = wildcards.chain(singles).collect();
    Ok(field.among(choices)?.brief(true))
}

async fn team_picker<'a>(visit: &'a SignedInVisit, firm: &InFirm) -> Result<Field<'a>> {
    let team = visit.radios("teamId", "grants-team", []).hint("grants-team-hint").following("roles holder");
    Ok(Source::Units(firm.id, Some("team")).pick(visit, team).await?.or_none("grants-no-team"))
}

fn grounds<'a>(visit: &'a SignedInVisit, grant: Option<&NewGrant>) -> [Field<'a>; 2] {
    let bases = [Basis::Appointment, Basis::Promotion, Basis::TemporaryAuthorization, Basis::Delegation];
    let basis = grant.and_then(|grant| grant.basis).unwrap_or_default();
    [
        visit.select("basis", "grants-basis", visit.terms("basis", bases)).variant(basis).half(),
        visit.text("basedOn", "grants-based-on").value(grant.and_then(|grant| grant.based_on.as_ref())).half(),
    ]
}

fn sees_team(roles: &[&RoleDefinition]) -> bool {
    roles.iter().any(|role| role.visibility.values().any(|rows| *rows == Visibility::Team))
}

fn has_limit(visit: &SignedInVisit, grant: Option<&NewGrant>) -> bool {
    grant.is_some_and(|grant| grant.limit.is_some()) || visit.posted.has("limit.min") || visit.posted.has("limit.max")
}

/// Whether the roles and the single capabilities give anything that an amount can limit.
fn is_monetary(model: &FirmModel, roles: &[String], singles: &[String], known: &[Capability]) -> bool {
    let is_given = |key: &str| {
        singles.iter().any(|pattern| pattern_gives(pattern, key))
            || roles.iter().filter_map(|role| model.role(role)).any(|role| model.role_has(role, key))
    };
    known.iter().any(|capability| capability.definition.monetary && is_given(&capability.id))
}
