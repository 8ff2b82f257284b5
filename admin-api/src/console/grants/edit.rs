//! Giving and changing a grant. The form asks for a scope, a team or a limit as the chosen roles need them.

use cba_directory::{
    Error, Result,
    access::{
        grants::{Assignee, Basis, Grant, GrantPatch},
        roles::RoleDefinition,
    },
};
use cba_policy_sdk::{FIRM_LEVEL, Visibility, pattern_covers};
use cba_web::{
    kit::{Choice, Field, Outcome, Reply, SignedInVisit},
    say,
};

use super::{address, named, terms};
use crate::console::{firms::InFirm, labels, pickers::Source, roles};

const HOLDERS: [(&str, &str); 3] =
    [("userId", "users-user"), ("unitId", "grants-to-unit"), ("serviceKeyId", "keys-key")];

/// Which of [`HOLDERS`] the grant is for.
fn holder_kind(visit: &SignedInVisit) -> &'static str {
    let is_chosen =
        |name: &&str| if visit.is_posted() { visit.posted.raw("holder") == *name } else { visit.query.has(name) };
    HOLDERS.map(|(name, _)| name).into_iter().find(is_chosen).unwrap_or("userId")
}

async fn holder_fields<'a>(visit: &'a SignedInVisit, firm: &InFirm) -> Result<[Field<'a>; 2]> {
    let kind = holder_kind(visit);
    let (source, label) = match kind {
        "unitId" => (Source::Units(firm.id, None), "units-unit"),
        "serviceKeyId" => (Source::Keys(firm.id), "keys-key"),
        _ => (Source::People(firm.id), "users-user"),
    };
    let kinds = HOLDERS.into_iter().filter(|(name, _)| firm.rights.administers || *name != "serviceKeyId");
    Ok([
        visit
            .select("holder", "grants-holder", kinds.map(|(name, label)| Choice::new(name, visit.say(label))))
            .value([kind]),
        source
            .pick(visit, visit.radios("assignedTo", label, []).value(visit.query.optional(kind)).following("holder"))
            .await?
            .brief(visit.query.has(kind)),
    ])
}

async fn fields<'a>(visit: &'a SignedInVisit, firm: &InFirm, grant: Option<&Grant>) -> Result<Vec<Field<'a>>> {
    let model = visit.directory.firm_model(firm.id).await?;
    let mut offered = visit.directory.grantable_roles(&visit.actor, firm.id).await?;
    let held = grant.iter().flat_map(|grant| grant.roles.iter());
    let held: Vec<_> = held.filter(|key| !offered.iter().any(|role| role.definition.key == **key)).collect();
    offered.extend(held.into_iter().filter_map(|key| model.role(key)).cloned());
    let roles = visit.checkboxes("roles", "roles-title", []).value(grant.iter().flat_map(|grant| grant.roles.iter()));
    let roles = roles.among(terms::role_choices(visit, firm.id, &offered))?;

    let singles = grant.iter().flat_map(|grant| grant.capabilities.iter());
    let capabilities =
        visit.checkboxes("capabilities", "grants-capabilities", []).value(singles).hint("grants-capabilities-hint");
    let usual = roles::catalog_of(visit, firm.id);
    let mut known = roles::all_capabilities(visit)?;
    known.sort_by_key(|capability| capability.catalog != usual);
    let wildcards = capabilities.values().iter().filter(|key| key.contains('*'));
    let choices = wildcards.chain(known.iter().map(|capability| &capability.id));
    let choices = choices.map(|key| Choice::new(key, labels::capability_title(visit, key)).detail(key)).collect();
    let capabilities = capabilities.among(choices)?.brief(true);

    let chosen: Vec<&RoleDefinition> =
        roles.values().iter().filter_map(|key| Some(&model.role(key)?.definition)).collect();
    let level = chosen.iter().find_map(|role| role.level.as_deref());
    let scope = visit
        .radios("scopeUnitId", "grants-scope", [])
        .value(grant.and_then(|grant| grant.scope_unit_id))
        .following("roles");
    let scope = match level {
        Some(FIRM_LEVEL) => scope.or_none("grants-whole-firm"),
        Some(kind) => Source::Units(firm.id, Some(kind)).pick(visit, scope).await?.hint(say!(
            visit,
            "grants-level-hint",
            kind = visit.term("kind", kind)
        )),
        None => Source::Units(firm.id, None).pick(visit, scope).await?.or_none("grants-whole-firm"),
    };
    let sees_team = chosen.iter().any(|role| role.visibility.values().any(|rows| *rows == Visibility::Team));
    let team = visit.radios("teamId", "grants-team", []).hint("grants-team-hint").following("roles holder");
    let team = Source::Units(firm.id, Some("team")).pick(visit, team).await?.or_none("grants-no-team");
    let team = team.when(sees_team && grant.is_none() && holder_kind(visit) == "userId");

    let patterns: Vec<_> = chosen.iter().flat_map(|role| &role.capabilities).chain(capabilities.values()).collect();
    let mut monetary = known.iter().filter(|capability| capability.definition.monetary);
    let needs_limit =
        monetary.any(|c| c.definition.default || patterns.iter().any(|pattern| pattern_covers(pattern, &c.id)));
    let bases = [Basis::Appointment, Basis::Promotion, Basis::TemporaryAuthorization, Basis::Delegation];

    let mut fields = vec![roles, scope, team, capabilities, visit.refresh_button(), visit.heading("grants-period")];
    fields.extend(terms::period(visit, grant));
    fields.push(
        visit
            .select("basis", "grants-basis", visit.terms("basis", bases))
            .variant(grant.map(|grant| grant.basis).unwrap_or_default())
            .half(),
    );
    fields.push(visit.text("basedOn", "grants-based-on").value(grant.and_then(|grant| grant.based_on.as_ref())).half());
    let has_limit = grant.is_some_and(|grant| grant.limit.is_some())
        || visit.posted.has("limit.min")
        || visit.posted.has("limit.max");
    fields.extend(
        terms::limit(visit, grant).map(|field| field.following("roles capabilities").when(needs_limit || has_limit)),
    );
    Ok(fields)
}

pub async fn new_form(visit: &SignedInVisit) -> Outcome {
    let firm = InFirm::named(visit).await?;
    if !firm.rights.manages_people {
        return Err(Error::forbidden());
    }
    let fields = holder_fields(visit, &firm).await?.into_iter().chain(fields(visit, &firm, None).await?);
    visit.form("grants-give", fields).page(say!(visit, "grants-new-in", firm = firm.name), firm.at("/grants"))
}

pub async fn create(visit: &SignedInVisit) -> Outcome {
    let (firm, id) = (InFirm::named(visit).await?, visit.posted.require("assignedTo")?);
    let assignee = match holder_kind(visit) {
        "unitId" => Assignee::Unit(id),
        "serviceKeyId" => Assignee::ServiceKey(id),
        _ => Assignee::Account(id),
    };
    let team = visit.posted.parse("teamId")?;
    visit.directory.create_grant_in_team(&visit.actor, terms::posted(visit, firm.id, assignee)?, team).await?;
    Reply::done(firm.at("/grants"), "granted")
}

pub async fn form(visit: &SignedInVisit) -> Outcome {
    let (firm, grant) = named(visit).await?;
    visit
        .form("ui-save", fields(visit, &firm, Some(&grant)).await?)
        .page(say!(visit, "grants-of", name = grant.assignee_name), address(&grant))
}

pub async fn save(visit: &SignedInVisit) -> Outcome {
    let (firm, grant) = named(visit).await?;
    let new = terms::posted(visit, firm.id, grant.assigned_to)?;
    let patch = GrantPatch {
        roles: Some(visit.posted.all_after("roles", &grant.roles)),
        capabilities: Some(visit.posted.all_after("capabilities", &grant.capabilities)),
        scope_unit_id: Some(new.scope_unit_id),
        effective_date: Some(new.effective_date),
        expiry_date: Some(new.expiry_date),
        limit: Some(new.limit),
        basis: new.basis,
        based_on: Some(new.based_on),
    };
    Reply::done(address(&visit.directory.update_grant(&visit.actor, grant.id, patch).await?), "saved")
}
