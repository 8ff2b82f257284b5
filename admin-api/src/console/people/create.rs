//! One form that makes a person: names, password, role, and where they work.

use cba_directory::{
    Result,
    access::{grants::Limit, newcomers::Newcomer, roles::Role},
    live::FirmModel,
    people::accounts::CreatedAccount,
};
use cba_policy_sdk::FIRM_LEVEL;
use cba_web::{
    kit::{Choice, Field, Outcome, Reply, SignedInVisit, Tone},
    say,
};

use crate::console::{
    firms::InFirm,
    roles,
    users::{create::preview, edit::contact_fields, handover},
};

pub async fn form(visit: &SignedInVisit) -> Outcome {
    let firm = InFirm::named(visit).await?;
    let (title, back) = (say!(visit, "people-new-in", firm = firm.name), firm.at("/people"));
    let (usual, groups) = match visit.directory.groups_for_newcomer(&visit.actor, firm.id).await {
        Err(refusal) if firm.rights.manages_accounts => {
            let why = visit.notice(Tone::Warning, refusal.detail.render(visit.language));
            return visit.page(title).back(visit.link("firms-people", back)).with(why).show();
        }
        groups => groups?,
    };
    let choices = groups.iter().map(|group| Choice::new(group.id, &group.name));
    let group = visit.radios("groupId", "groups-group", choices).value(usual).hint("users-groups-hint");
    let chosen = group.values().first().and_then(|id| id.parse().ok()).or(usual);
    let prefix =
        groups.iter().find(|group| Some(group.id) == chosen).and_then(|group| group.username_prefix.as_deref());

    let mut fields = Vec::from(contact_fields(visit, None));
    fields.extend([
        group.searched_when_long()?.when(groups.len() > 1),
        visit.text("username", "users-username").attribute("autocomplete", "off").required().half(),
        visit.output("finalName", "users-final-name", preview(visit, prefix)).following("username groupId").half(),
        visit
            .input("password", "password", "people-password")
            .attribute("autocomplete", "new-password")
            .hint("people-password-hint"),
    ]);
    fields.extend(placement(visit, &firm).await?);
    visit.form("users-create", fields).page(title, back)
}

async fn placement<'a>(visit: &'a SignedInVisit, firm: &InFirm) -> Result<Vec<Field<'a>>> {
    let model = visit.directory.firm_model(firm.id).await?;
    let role = visit.select("role", "roles-role", role_choices(visit, firm).await?).searched_when_long()?;
    let chosen = role.values().first().and_then(|key| model.role(key));
    let level = chosen.and_then(|role| role.definition.level.as_deref());
    let hint = match (chosen, level) {
        (None, _) => visit.say("people-place-hint"),
        (_, None) => visit.say("people-place-narrows"),
        (_, Some(FIRM_LEVEL)) => visit.say("people-place-only-names"),
        (_, Some(kind)) => say!(visit, "people-place-needed", kind = visit.term("kind", kind)),
    };
    // What was chosen stays listed whatever the role, so that a change of role never drops it unseen.
    let units = model.units.all().filter(|unit| !model.units.is_stopped(unit.id));
    let (mut teams, mut places): (Vec<_>, Vec<_>) = units.partition(|unit| unit.kind == "team");
    places.sort_by_key(|unit| (Some(unit.kind.as_str()) != level, unit.kind != "location", &unit.name));
    let places = places.iter().map(|unit| Choice::new(unit.id, &unit.name).detail(visit.term("kind", &unit.kind)));
    let place = visit.radios("unitId", "people-place", []).among(places.collect())?;
    teams.sort_by_key(|team| &team.name);
    let team = visit
        .radios("teamId", "grants-team", [])
        .among(teams.iter().map(|team| Choice::new(team.id, &team.name)).collect())?;
    let asks_limit = visit.posted.has("limit.max") || chosen.is_some_and(|role| is_monetary(&model, role));
    let limit = [
        visit.text("limit.max", "grants-max").attribute("inputmode", "decimal").hint("people-limit-hint"),
        visit.text("limit.currency", "grants-currency").attribute("placeholder", "RSD, EUR"),
    ];
    let mut fields = vec![
        visit.heading("people-work"),
        role.or_none("people-no-role").half(),
        visit.input("date", "expiryDate", "grants-until").hint("grants-until-hint").half(),
        place.or_none("people-no-place").hint(hint).following("role"),
        team.or_none("people-no-team").when(!teams.is_empty()),
    ];
    fields.extend(limit.map(|field| field.half().following("role").when(asks_limit)));
    fields.push(visit.refresh_button());
    Ok(fields)
}

/// Those of other catalogues than the firm's are left to the grant form.
async fn role_choices(visit: &SignedInVisit, firm: &InFirm) -> Result<Vec<Choice>> {
    let mut offered = visit.directory.grantable_roles(&visit.actor, firm.id).await?;
    let usual = roles::catalog_of(visit, firm.id);
    if usual.is_some() && offered.iter().any(|role| role.catalog == usual) {
        offered.retain(|role| role.catalog.is_none() || role.catalog == usual);
    }
    let model = visit.directory.firm_model(firm.id).await?;
    // Each unit names its own roles, so two may have one name.
    let choice = |role: &Role| {
        let (key, label) = (&role.definition.key, role.definition.label(visit.language));
        match role.unit_id.and_then(|id| model.units.get(id)) {
            Some(unit) => Choice::new(key, format!("{label} ({})", unit.name)),
            None => Choice::new(key, label),
        }
    };
    let mut choices: Vec<_> = offered.iter().map(choice).collect();
    choices.sort_by(|a, b| a.label.cmp(&b.label));
    Ok(choices)
}

fn is_monetary(model: &FirmModel, role: &Role) -> bool {
    model.definitions.capabilities.values().any(|known| known.definition.monetary && model.role_has(role, &known.id))
}

pub async fn create(visit: &SignedInVisit) -> Outcome {
    let (firm, posted) = (InFirm::named(visit).await?, &visit.posted);
    let limit = |max| Limit { min: None, max: Some(max), currency: posted.text("limit.currency") };
    let new = Newcomer {
        username: posted.text("username"),
        email: posted.text("email"),
        first_name: posted.optional("firstName"),
        last_name: posted.optional("lastName"),
        phone: posted.optional("phone"),
        password: posted.has("password").then(|| posted.raw("password").to_owned()),
        group_id: posted.parse("groupId")?,
        role: posted.optional("role"),
        unit_id: posted.parse("unitId")?,
        team_id: posted.parse("teamId")?,
        expiry_date: posted.parse("expiryDate")?,
        limit: posted.amount("limit.max")?.map(limit),
    };
    let CreatedAccount { account, temporary_password } =
        visit.directory.create_newcomer(&visit.actor, firm.id, new).await?;
    let Some(password) = temporary_password else { return Reply::done(firm.at("/people"), "person-created") };
    visit
        .page("users-created")
        .action(visit.link("users-another", firm.at("/people/new")).icon("plus"))
        .action(visit.link("ui-continue", firm.at("/people")).primary())
        .with(handover::passwords(visit, [(account.username, password)]))
        .show()
}
