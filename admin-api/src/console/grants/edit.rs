//! Giving and changing a grant. The form asks for a scope, a team or a limit as the chosen roles need them.

use cba_directory::{
    Error, Result,
    grants::{Assignee, Basis, Grant, GrantPatch},
    roles::RoleDefinition,
};
use cba_policy_sdk::{FIRM_LEVEL, Visibility, pattern_covers};
use cba_web::{
    kit::{Choice, Desk, Field, Outcome, Reply},
    say,
};

use super::{address, named, terms};
use crate::console::{firms::InFirm, labels, pickers::Source, roles};

const HOLDERS: [(&str, &str); 3] =
    [("userId", "users-user"), ("unitId", "grants-to-unit"), ("serviceKeyId", "keys-key")];

/// Which of [`HOLDERS`] the grant is for.
fn holder_kind(d: &Desk) -> &'static str {
    let is_chosen = |name: &&str| if d.is_posted() { d.posted.raw("holder") == *name } else { d.query.has(name) };
    HOLDERS.map(|(name, _)| name).into_iter().find(is_chosen).unwrap_or("userId")
}

async fn holder_fields<'a>(d: &'a Desk, firm: &InFirm) -> Result<[Field<'a>; 2]> {
    let kind = holder_kind(d);
    let (source, label) = match kind {
        "unitId" => (Source::Units(firm.id, None), "units-unit"),
        "serviceKeyId" => (Source::Keys(firm.id), "keys-key"),
        _ => (Source::People(firm.id), "users-user"),
    };
    let kinds = HOLDERS.into_iter().filter(|(name, _)| firm.rights.administers || *name != "serviceKeyId");
    Ok([
        d.select("holder", "grants-holder", kinds.map(|(name, label)| Choice::new(name, d.say(label)))).value([kind]),
        source
            .pick(d, d.radios("assignedTo", label, []).value(d.query.optional(kind)).following("holder"))
            .await?
            .brief(d.query.has(kind)),
    ])
}

async fn fields<'a>(d: &'a Desk, firm: &InFirm, grant: Option<&Grant>) -> Result<Vec<Field<'a>>> {
    let model = d.directory.firm_model(firm.id).await?;
    let mut offered = d.directory.grantable_roles(&d.actor, firm.id).await?;
    let held = grant.iter().flat_map(|grant| grant.roles.iter());
    let held: Vec<_> = held.filter(|key| !offered.iter().any(|role| role.definition.key == **key)).collect();
    offered.extend(held.into_iter().filter_map(|key| model.role(key)).cloned());
    let roles = d.checkboxes("roles", "roles-title", []).value(grant.iter().flat_map(|grant| grant.roles.iter()));
    let roles = roles.among(terms::role_choices(d, firm.id, &offered))?;

    let singles = grant.iter().flat_map(|grant| grant.capabilities.iter());
    let capabilities =
        d.checkboxes("capabilities", "grants-capabilities", []).value(singles).hint("grants-capabilities-hint");
    let usual = roles::catalog_of(d, firm.id);
    let mut known = roles::all_capabilities(d)?;
    known.sort_by_key(|capability| capability.catalog != usual);
    let wildcards = capabilities.values().iter().filter(|key| key.contains('*'));
    let choices = wildcards.chain(known.iter().map(|capability| &capability.id));
    let choices = choices.map(|key| Choice::new(key, labels::capability_title(d, key)).detail(key)).collect();
    let capabilities = capabilities.among(choices)?.brief(true);

    let chosen: Vec<&RoleDefinition> =
        roles.values().iter().filter_map(|key| Some(&model.role(key)?.definition)).collect();
    let level = chosen.iter().find_map(|role| role.level.as_deref());
    let scope = d
        .radios("scopeUnitId", "grants-scope", [])
        .value(grant.and_then(|grant| grant.scope_unit_id))
        .following("roles");
    let scope = match level {
        Some(FIRM_LEVEL) => scope.or_none("grants-whole-firm"),
        Some(kind) => Source::Units(firm.id, Some(kind)).pick(d, scope).await?.hint(say!(
            d,
            "grants-level-hint",
            kind = d.term("kind", kind)
        )),
        None => Source::Units(firm.id, None).pick(d, scope).await?.or_none("grants-whole-firm"),
    };
    let sees_team = chosen.iter().any(|role| role.visibility.values().any(|rows| *rows == Visibility::Team));
    let team = d.radios("teamId", "grants-team", []).hint("grants-team-hint").following("roles holder");
    let team = Source::Units(firm.id, Some("team")).pick(d, team).await?.or_none("grants-no-team");
    let team = team.when(sees_team && grant.is_none() && holder_kind(d) == "userId");

    let patterns: Vec<_> = chosen.iter().flat_map(|role| &role.capabilities).chain(capabilities.values()).collect();
    let mut monetary = known.iter().filter(|capability| capability.definition.monetary);
    let needs_limit =
        monetary.any(|c| c.definition.default || patterns.iter().any(|pattern| pattern_covers(pattern, &c.id)));
    let bases = [Basis::Appointment, Basis::Promotion, Basis::TemporaryAuthorization, Basis::Delegation];

    let mut fields = vec![roles, scope, team, capabilities, d.refresh_button(), d.heading("grants-period")];
    fields.extend(terms::period(d, grant));
    fields.push(
        d.select("basis", "grants-basis", d.terms("basis", bases))
            .variant(grant.map(|grant| grant.basis).unwrap_or_default())
            .half(),
    );
    fields.push(d.text("basedOn", "grants-based-on").value(grant.and_then(|grant| grant.based_on.as_ref())).half());
    let has_limit =
        grant.is_some_and(|grant| grant.limit.is_some()) || d.posted.has("limit.min") || d.posted.has("limit.max");
    fields.extend(
        terms::limit(d, grant).map(|field| field.following("roles capabilities").when(needs_limit || has_limit)),
    );
    Ok(fields)
}

pub async fn new_form(d: &Desk) -> Outcome {
    let firm = InFirm::named(d).await?;
    if !firm.rights.manages_people {
        return Err(Error::forbidden());
    }
    let fields = holder_fields(d, &firm).await?.into_iter().chain(fields(d, &firm, None).await?);
    d.form("grants-give", fields).page(say!(d, "grants-new-in", firm = firm.name), firm.at("/grants"))
}

pub async fn create(d: &Desk) -> Outcome {
    let (firm, id) = (InFirm::named(d).await?, d.posted.require("assignedTo")?);
    let assignee = match holder_kind(d) {
        "unitId" => Assignee::Unit(id),
        "serviceKeyId" => Assignee::ServiceKey(id),
        _ => Assignee::Account(id),
    };
    let team = d.posted.parse("teamId")?;
    d.directory.create_grant_in_team(&d.actor, terms::posted(d, firm.id, assignee)?, team).await?;
    Reply::done(firm.at("/grants"), "granted")
}

pub async fn form(d: &Desk) -> Outcome {
    let (firm, grant) = named(d).await?;
    d.form("ui-save", fields(d, &firm, Some(&grant)).await?)
        .page(say!(d, "grants-of", name = grant.assignee_name), address(&grant))
}

pub async fn save(d: &Desk) -> Outcome {
    let (firm, grant) = named(d).await?;
    let new = terms::posted(d, firm.id, grant.assigned_to)?;
    let patch = GrantPatch {
        roles: Some(d.posted.all_after("roles", &grant.roles)),
        capabilities: Some(d.posted.all_after("capabilities", &grant.capabilities)),
        scope_unit_id: Some(new.scope_unit_id),
        effective_date: Some(new.effective_date),
        expiry_date: Some(new.expiry_date),
        limit: Some(new.limit),
        basis: new.basis,
        based_on: Some(new.based_on),
    };
    Reply::done(address(&d.directory.update_grant(&d.actor, grant.id, patch).await?), "saved")
}
