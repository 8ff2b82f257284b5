//! Who has no second factor yet, and resetting a lost one.

use cba_directory::{Result, identity::factors::UnenrolledFilter, people::accounts::Account};
use cba_web::{
    cells,
    kit::{Html, Outcome, Reply, Screen, SignedInVisit, Tone, html},
    say, screens,
};

use super::labels;

pub fn screens() -> Vec<Screen> {
    screens!(SignedInVisit:
        "/second-factors" => administrators;
        "/users/{user}/reset-factors" => reset_form, reset;
    )
}

async fn administrators(visit: &SignedInVisit) -> Outcome {
    visit.actor.require_csa()?;
    let state = match visit.directory.settings().login.require_second_factor_for_admins {
        true => visit.notice(Tone::Good, "enrolment-admins-required"),
        false => visit.notice(Tone::Warning, "enrolment-admins-optional"),
    };
    visit
        .page("factors-title")
        .lead(visit.say("enrolment-admins-lead"))
        .action(visit.link("enrolment-own", "/factors").icon("shield"))
        .with(state)
        .with(unenrolled(visit, &UnenrolledFilter { group_id: None, admins: true }).await?)
        .show()
}

pub async fn unenrolled(visit: &SignedInVisit, filter: &UnenrolledFilter) -> Result<Html> {
    let people = visit.directory.unenrolled(&visit.actor, filter, &visit.paging()).await?;
    let rows = people
        .items
        .iter()
        .map(|person| cells![labels::person(visit, person), &person.email, visit.term("role-type", person.role_type)]);
    let table = visit.table(&["users-user", "users-email", "users-type"], rows).empty("enrolment-everyone");
    Ok(visit.card("enrolment-missing", None, table.paged(people.total)))
}

/// For an account's page.
pub async fn card(visit: &SignedInVisit, account: &Account) -> Result<Html> {
    let factors = visit.directory.factors_of_account(&visit.actor, account.id).await?;
    let rows = factors.items.iter().map(|factor| {
        let kind = html::titled(visit.term("factor", factor.kind), factor.name.as_ref());
        cells![kind, visit.time(factor.created_at), visit.time(factor.last_used_at)]
    });
    let table = visit.table(&["factors-title", "ui-created", "factors-last-used"], rows).empty("enrolment-none");
    let reset = visit.link("enrolment-reset", format!("/users/{}/reset-factors", account.id)).danger();
    Ok(visit.card("factors-title", reset.when(account.editable && !factors.is_empty()), table))
}

async fn reset_form(visit: &SignedInVisit) -> Outcome {
    let account = visit.directory.account(&visit.actor, visit.parameter("user")?).await?;
    let question = say!(visit, "enrolment-reset-question", name = account.username);
    visit.confirm("enrolment-reset", question, format!("/users/{}", account.id))
}

async fn reset(visit: &SignedInVisit) -> Outcome {
    let id = visit.parameter("user")?;
    visit.directory.reset_factors(&visit.actor, id).await?;
    Reply::done(format!("/users/{id}"), "factors-reset")
}
