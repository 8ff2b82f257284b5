//! Everyone in a firm, with their roles and where they work.

use cba_directory::{
    Kind, Result,
    people::{
        accounts::{Person, Status},
        firms::{FirmPerson, PeopleFilter},
    },
};
use cba_web::{
    cells,
    kit::{Html, Outcome, SignedInVisit, Tone, html},
};

use crate::console::{firms::InFirm, labels};

pub async fn show(visit: &SignedInVisit) -> Outcome {
    let firm = InFirm::named(visit).await?;
    let people = visit.directory.firm_people(&visit.actor, firm.id, &PeopleFilter::default(), &visit.paging()).await?;
    let mut rows = Vec::new();
    for FirmPerson { person, units, .. } in &people.items {
        let status = (person.status != Status::Active).then(|| labels::status(visit, person.status));
        let (teams, places): (Vec<_>, Vec<_>) = units.iter().partition(|unit| unit.kind == "team");
        let [places, teams] = [places, teams].map(|units| html::lines(units.iter().map(|unit| (&unit.name).into())));
        rows.push(cells![
            html::lines([html::several([labels::person(visit, person), status.into()]), html::quiet(&person.email)]),
            roles(visit, &firm, person).await?,
            places,
            teams,
            steps(visit, &firm, person).await?,
        ]);
    }
    let table = visit.table(&["users-user", "roles-title", "people-place", "grants-team", ""], rows);
    let may_add = firm.rights.manages_accounts;
    let has_group = may_add && visit.directory.groups_for_newcomer(&visit.actor, firm.id).await.is_ok();
    let import = visit.link("import-title", firm.at("/people/import")).icon("upload").when(has_group);
    let add = visit.add("people-new", firm.at("/people/new")).when(may_add);
    firm.page(visit)
        .with(html::toolbar(visit.filters("users-search", []), import.into_iter().chain(add)))
        .with(table.empty("firms-no-people").paged(people.total))
        .show()
}

async fn roles(visit: &SignedInVisit, firm: &InFirm, person: &Person) -> Result<Html> {
    let Some(principal) = visit.directory.principal(person.id, firm.id).await? else { return Ok(Html::default()) };
    let keys = visit.directory.role_keys_in_sight(&visit.actor, &principal).await?;
    let roles = keys.iter().filter_map(|key| principal.model.role(key));
    Ok(html::several(roles.map(|role| html::badge(Tone::Accent, role.definition.label(visit.language)))))
}

async fn steps(visit: &SignedInVisit, firm: &InFirm, person: &Person) -> Result<Html> {
    let is_self = person.id == visit.who.person.id;
    let may_give = firm.rights.administers || (firm.rights.manages_people && !is_self);
    let editable = firm.rights.manages_accounts && !is_self && is_editable(visit, person).await?;
    let (here, is_on) = (firm.at(format!("/people/{}", person.id)), person.status.keeps_sessions());
    let steps = [
        Some(visit.link("grants-title", firm.at(format!("/grants?assignedTo={}", person.id)))),
        visit
            .link("grants-give-role", firm.at(format!("/grants/new?userId={}", person.id)))
            .icon("plus")
            .when(may_give),
        visit.link("ui-edit", &here).when(editable),
        visit.link("users-unlock", format!("{here}/unlock")).when(editable && person.status == Status::Locked),
        visit.link("users-deactivate", format!("{here}/off")).when(editable && is_on),
        visit.link("users-activate", format!("{here}/on")).when(editable && !is_on),
    ];
    Ok(html::several(steps.map(Html::from)))
}

async fn is_editable(visit: &SignedInVisit, person: &Person) -> Result<bool> {
    match visit.directory.account(&visit.actor, person.id).await {
        Err(refusal) if matches!(refusal.kind, Kind::Forbidden | Kind::NotFound) => Ok(false),
        account => Ok(account?.editable),
    }
}
