//! One of a firm's people: their details, their password, and switching them off and on.

use cba_directory::{
    Actor,
    people::accounts::{AccountPatch, Status},
};
use cba_web::{
    kit::{Outcome, Reply, SignedInVisit},
    say,
};

use super::named;
use crate::console::{
    editing::{Record, editor, version},
    users::{edit, handover},
};

pub async fn form(visit: &SignedInVisit) -> Outcome {
    let (firm, account) = named(visit).await?;
    let reset = visit.link("users-reset", firm.at(format!("/people/{}/reset-password", account.id))).icon("key");
    let has_factors = !visit.directory.factors_of_account(&visit.actor, account.id).await?.is_empty();
    let reset_factors = visit.link("enrolment-reset", firm.at(format!("/people/{}/reset-factors", account.id)));
    visit
        .page(say!(visit, "ui-editing", name = account.username))
        .back(visit.link("firms-people", firm.at("/people")))
        .action(reset)
        .action(reset_factors.when(has_factors && account.editable))
        .with(edit::details_form(visit, &account).cancel(firm.at("/people")))
        .show()
}

pub async fn save(visit: &SignedInVisit) -> Outcome {
    let editor = editor(visit, Record::Account(visit.parameter("user")?));
    change(visit, &editor, edit::posted_details(visit)).await
}

pub async fn reset_form(visit: &SignedInVisit) -> Outcome {
    confirm(visit, "users-reset", "users-reset-question").await
}

pub async fn reset(visit: &SignedInVisit) -> Outcome {
    let (firm, account) = named(visit).await?;
    let password = visit.directory.reset_password(&visit.actor, account.id).await?.temporary_password;
    let passwords = handover::passwords(visit, [(account.username, password)]);
    visit
        .page("users-reset-done")
        .action(visit.link("ui-continue", firm.at("/people")).primary())
        .with(passwords)
        .show()
}

pub async fn reset_factors_form(visit: &SignedInVisit) -> Outcome {
    confirm(visit, "enrolment-reset", "enrolment-reset-question").await
}

pub async fn reset_factors(visit: &SignedInVisit) -> Outcome {
    let (firm, account) = named(visit).await?;
    visit.directory.reset_factors(&visit.actor, account.id).await?;
    Reply::done(firm.at("/people"), "factors-reset")
}

pub async fn unlock_form(visit: &SignedInVisit) -> Outcome {
    confirm(visit, "users-unlock", "users-unlock-question").await
}

pub async fn unlock(visit: &SignedInVisit) -> Outcome {
    let (firm, account) = named(visit).await?;
    visit.directory.unlock_account(&visit.actor, account.id).await?;
    Reply::done(firm.at("/people"), "unlocked")
}

pub async fn off_form(visit: &SignedInVisit) -> Outcome {
    confirm(visit, "users-deactivate", "users-deactivate-question").await
}

pub async fn off(visit: &SignedInVisit) -> Outcome {
    change(visit, &visit.actor, AccountPatch { status: Some(Status::Inactive), ..AccountPatch::default() }).await
}

pub async fn on_form(visit: &SignedInVisit) -> Outcome {
    let (firm, account) = named(visit).await?;
    let question = visit.ask("users-activate", say!(visit, "users-activate-question", name = account.username));
    question.editing(version(&account)).page("users-activate", firm.at("/people"))
}

/// It must not lift a suspension that came after the question was asked.
pub async fn on(visit: &SignedInVisit) -> Outcome {
    let editor = editor(visit, Record::Account(visit.parameter("user")?));
    change(visit, &editor, AccountPatch { status: Some(Status::Active), ..AccountPatch::default() }).await
}

async fn confirm(visit: &SignedInVisit, step: &'static str, question: &'static str) -> Outcome {
    let (firm, account) = named(visit).await?;
    visit.confirm(step, say!(visit, question, name = account.username), firm.at("/people"))
}

async fn change(visit: &SignedInVisit, actor: &Actor, patch: AccountPatch) -> Outcome {
    let (firm, account) = named(visit).await?;
    visit.directory.update_account(actor, account.id, patch).await?;
    Reply::done(firm.at("/people"), "saved")
}
